"""Print the lowest version that pyproject.toml admits of each library that users install."""

import re
import sys
import tomllib
from pathlib import Path

PYPROJECT = Path(__file__).resolve().parent.parent / "pyproject.toml"


def pinned(requirement: str) -> str:
    pin, floors = re.subn(">=", "==", requirement, count=1)
    if not floors:
        sys.exit(f"pyproject.toml: {requirement} names no lowest version")
    return pin


if __name__ == "__main__":
    project = tomllib.loads(PYPROJECT.read_text(encoding="utf-8"))["project"]
    extras = project["optional-dependencies"]
    for_users = (one for extra in ("cluster", "gis", "streets") for one in extras[extra])
    for requirement in (*project["dependencies"], *for_users):
        print(pinned(requirement))
