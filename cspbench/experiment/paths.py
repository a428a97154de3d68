"""The files that a config's word for an instance stands for."""

import glob
import os
from collections.abc import Iterable
from pathlib import Path

from cspbench.bundled import INSTANCES
from cspbench.errors import InputError, unknown_name
from cspbench.instance.load import bundled_names


def find_files(text: str, folder: Path, known: Iterable[str] = ()) -> list[Path]:
    """Return what a path, a bundled name or a glob stands for, tried in that order."""
    spellings = [os.path.expanduser(path) for path in (text, text.replace("\\", "/"))]  # noqa: PTH111
    for spelling in spellings:
        if is_file(folder / spelling):
            return [folder / spelling]
    for name in bundled_names():
        if name.casefold() == text.casefold():
            return [INSTANCES / f"{name}.tsp"]
    if any(sign in text for sign in "*?["):
        matches = glob.glob(spellings[-1], root_dir=folder, recursive=True)  # noqa: PTH207
        if paths := sorted(folder / match for match in matches if is_file(folder / match)):
            return paths
        raise InputError(f"no file matches {str(folder / text)!r}")
    raise InputError(_not_found(spellings[-1], folder, known))


def is_file(path: Path) -> bool:
    """Like `Path.is_file`, but a name that is too long is only not a file."""
    return os.path.isfile(path)  # noqa: PTH113


def _not_found(text: str, folder: Path, known: Iterable[str]) -> str:
    pattern = str(Path(glob.escape(text)).parent / "*")
    beside = glob.glob(pattern, root_dir=folder)  # noqa: PTH207
    names = [name for name in beside if is_file(folder / name)]
    if "/" not in text:
        names += [*bundled_names(), *known]
    return unknown_name("instance", text, names) if names else f"no file {str(folder / text)!r}"
