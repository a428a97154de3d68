"""How numbers and names are written for a reader, in any format."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal

from cspbench.printable import printable
from cspbench.result import Result

MISSING = "-"
_SOLVER_NAMES = {"scip": "SCIP", "gurobi": "Gurobi", "highs": "HiGHS"}
NO_SOLVER = ("command", "function")  # what a record of a config's own method has in its place
OUTCOMES = {
    "optimal": "proved",
    "feasible": "not proved",
    "time_limit": "time limit",
    "memory_limit": "memory limit",
    "interrupted": "interrupted",
    "error": "error",
}
ENDINGS = {
    "optimal": "proved optimal",
    "feasible": "not proved",
    "time_limit": "stopped by the time limit",
    "memory_limit": "stopped by the memory limit",
    "interrupted": "interrupted",
    "error": "ended in an error",
}


def exact(value: float | None) -> str:
    """Write a number in full, with no exponent and no needless zeros."""
    return MISSING if value is None else format(Decimal(str(value)).normalize(), "f")


def rounded(value: float | None, decimals: int = 2) -> str:
    """Round, but keep one significant digit: only zero may look like zero."""
    if value is None:
        return MISSING
    if value != 0 and round(value, decimals) == 0:
        decimals = -math.floor(math.log10(abs(value)))
    return f"{value:.{decimals}f}"


def duration(seconds: float | None) -> str:
    """Write seconds to about three digits."""
    if seconds is None:
        return MISSING
    return f"{seconds:.{2 if seconds < 9.995 else 1 if seconds < 99.95 else 0}f}"


def p_value(p: float | None) -> str:
    return "<0.001" if p is not None and p < 0.001 else rounded(p, 3)


def limit(seconds: float | None) -> str:
    return "none" if seconds is None else f"{exact(seconds)} s"


def amount(value: float, unit: str = "") -> str:
    """Write a number in full, with its thousands set apart and any unit after it."""
    return f"{Decimal(str(value)).normalize():,f} {printable(unit)}".strip()


def day(date: str) -> str:
    return printable(date[: len("YYYY-MM-DD")])


def has_walks(result: Result) -> bool:
    """Say whether its values are those of a drive and of walks, and so no lengths."""
    return result.objective == "cost_and_walks"


def measure(result: Result) -> str:
    return "cost" if has_walks(result) else "length"


def solver_name(solver: str) -> str:
    return _SOLVER_NAMES.get(solver.casefold(), printable(solver))


def instance_name(name: str, k: int | None) -> str:
    return printable(name) if k is None else f"{printable(name)}, k = {k}"


def run_name(result: Result) -> str:
    solver = "" if result.solver in NO_SOLVER else f"{solver_name(result.solver)}, "
    return f"{printable(result.method)} ({solver}seed {result.seed})"


def natural_order(text: str) -> list[tuple[int, str]]:
    """A sort key that ignores letter case and puts 9 before 10."""
    parts = re.split("([0-9]+)", text.casefold())
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(parts)]


def listed(items: Iterable[str], conjunction: str = "and") -> str:
    """Join as in a sentence: a, b and c."""
    *rest, last = items
    return f"{', '.join(rest)} {conjunction} {last}" if rest else last


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def footnoted(texts: Iterable[str], footnotes: dict[str, int]) -> str:
    """Return the marks of these footnotes, as in " [1,3]". New ones get the next numbers."""
    marks = sorted(footnotes.setdefault(text, len(footnotes) + 1) for text in texts)
    return f" [{','.join(map(str, marks))}]" if marks else ""
