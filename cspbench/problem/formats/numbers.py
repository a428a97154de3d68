"""Numbers as people write them: with a decimal point or comma, and thousands grouped or not."""

import re
from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Floats
from cspbench.problem.source import Source, quote

Cell = tuple[int, str]
"""A line number and a piece of that line."""

_NAMES = {".": "point", ",": "comma"}
_SPACES = " \u00a0\u2009\u202f'’"


def _pattern(mark: str, grouping: str) -> re.Pattern[str]:
    whole = rf"\d+|[1-9]\d{{0,2}}(?:[{grouping}{_SPACES}]\d{{3}})+"
    return re.compile(rf"[-+−]?(?:(?:{whole})(?:[{mark}]\d*)?|[{mark}]\d+)(?:[eE][-+−]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
_TO_PYTHON = {
    ".": str.maketrans("−", "-", "," + _SPACES),
    ",": str.maketrans("−,", "-.", "." + _SPACES),
}


def is_number(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def read_numbers(source: Source, cells: Sequence[Cell], usual_mark: str = ".") -> Floats:
    """Read numbers that share one decimal mark.

    1.234 and 1,234 can each be read in two ways. If no other cell settles it, `usual_mark` is a
    decimal mark, and the other is refused.
    """
    misfits = {
        mark: next((cell for cell in cells if not pattern.fullmatch(cell[1])), None)
        for mark, pattern in _PATTERNS.items()
    }
    fitting = [mark for mark, misfit in misfits.items() if misfit is None]
    if not fitting:
        raise _unreadable(source, cells, [misfit for misfit in misfits.values() if misfit])
    if len(fitting) > 1:
        _refuse_ambiguous(source, cells, usual_mark)
    to_python = _TO_PYTHON[usual_mark if usual_mark in fitting else fitting[0]]
    return np.array([float(text.translate(to_python)) for _, text in cells])


def _unreadable(source: Source, cells: Sequence[Cell], misfits: list[Cell]) -> Exception:
    for line, text in cells:
        if not is_number(text):
            cause = f"{quote(text)} is not a finite number" if text else "a number is missing"
            return source.error(cause, line)
    (first_line, first), (line, second) = sorted(misfits)
    return source.error(
        f"{quote(second)} and {quote(first)} on line {first_line} have different decimal marks",
        line,
    )


def _refuse_ambiguous(source: Source, cells: Sequence[Cell], usual_mark: str) -> None:
    mark = "," if usual_mark == "." else "."
    for line, text in cells:
        if mark in text:
            raise source.error(
                f"the {_NAMES[mark]} in {quote(text)} may mark decimals or thousands; write "
                f"{text.replace(mark, usual_mark)} or {text.replace(mark, '')}, and so throughout",
                line,
            )
