"""After `mutmut run`: fail unless the mutants that no test kills are exactly those listed."""

import subprocess
import sys
from collections import Counter
from pathlib import Path

from mutmut.mutation.diff_apply import get_diff_for_mutant

HARMLESS = Path("tests/proof/harmless_mutants.txt")


def verdicts() -> dict[str, str]:
    command = [sys.executable, "-m", "mutmut", "results", "--all", "true"]
    output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return dict(line.strip().split(": ") for line in output.splitlines())


def describe(mutant: str) -> str:
    """Name a mutant by its function and its new code. Its number changes with every edit."""
    module, _, function = mutant.rpartition("__mutmut_")[0].rpartition(".")
    changes = get_diff_for_mutant(mutant, path=module.replace(".", "/") + ".py").splitlines()[2:]
    added = [line[1:].strip() for line in changes if line.startswith("+")]
    removed = [line[1:].strip() for line in changes if line.startswith("-")]
    name = function.removeprefix("x_").removeprefix("xǁ").replace("ǁ", ".")
    return f"{name}: {' '.join(added or ['without', *removed])}"


def main() -> None:
    found = verdicts()
    alive = Counter(describe(mutant) for mutant, verdict in found.items() if verdict != "killed")
    lines = HARMLESS.read_text(encoding="utf-8").splitlines()
    listed = Counter(line for line in lines if line and not line.startswith("#"))
    print(f"{len(found)} mutants: {len(found) - alive.total()} killed, {alive.total()} not")
    for title, odd in [
        (f"These need a test, or a reason in {HARMLESS}", alive - listed),
        (f"These are killed or gone, and must leave {HARMLESS}", listed - alive),
    ]:
        if odd:
            print(f"\n{title}:", *odd.elements(), sep="\n")
    sys.exit(alive != listed)


if __name__ == "__main__":
    main()
