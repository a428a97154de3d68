"""Numbers as people write them: with a decimal point or comma, and thousands grouped or not."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.formats.times import doubtful_time, seconds_in
from cspbench.reading.labels import FAULT, FAULTY_CELL
from cspbench.reading.source import Source, quote

Cell = tuple[int, str]
"""A line number and a piece of that line."""

NOT_LISTED = frozenset(
    ["", *"-–—.xX∞", "--", "\\N", "NA", "N/A", "NaN", "nan", "NULL", "null", "None", "inf", "Inf"]
)
"""What stands in a table of costs where there is none."""

_UNUSUAL = {mark: re.compile(f"[^0-9{mark}eE+\0 -]") for mark in ".,"}
_ZERO = re.compile("0(?:[.,]0*)?")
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
    """A length of time counts as one."""
    return _is_decimal(text) or seconds_in(text) is not None


def read_numbers(
    source: Source, cells: Sequence[Cell], usual_mark: str = ".", *, times: bool = False
) -> Floats:
    """Read numbers that share one decimal mark or, if `times` may be among them, seconds.

    1.234 and 1,234 can each be read in two ways. If no other cell settles it, `usual_mark` is a
    decimal mark, and the other is refused.
    """
    if times and any(seconds_in(text) is not None for _, text in cells):
        return _read_times(source, cells)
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


class ManyNumbers:
    """Reads millions of numbers by the rules of `read_numbers`, a batch at a time.

    A cell that is `NOT_LISTED` becomes NaN. Each batch is kept as one string, because a string for
    each cell would take many times the size of the file.

    Attributes:
        unit: "s" once the cells have been read as lengths of time.
    """

    def __init__(self, source: Source, usual_mark: str) -> None:
        self._source, self._usual_mark = source, usual_mark
        self.unit = ""
        self._batches: list[tuple[Sequence[int], str | None]] = []

    def add(self, lines: Sequence[int], texts: Sequence[str]) -> None:
        """Add cells, with the line of each or the one line of all."""
        self._batches.append((lines, "\0".join(texts) if texts else None))

    def read(self) -> list[Floats]:
        other = "," if self._usual_mark == "." else "."
        usual = self._read(self._usual_mark)
        if isinstance(usual, list) and not any(other in (text or "") for _, text in self._batches):
            return usual
        if isinstance(usual, tuple) and seconds_in(usual[1]) is not None:
            self.unit = "s"
            return [_read_times(self._source, self._cells(*batch)) for batch in self._batches]
        unusual = self._read(other)
        if isinstance(usual, list) and isinstance(unusual, list):
            for batch in self._batches:
                _refuse_ambiguous(self._source, list(self._cells(*batch)), self._usual_mark)
        for outcome in (usual, unusual):
            if isinstance(outcome, list):
                return outcome
        misfits = sorted(outcome for outcome in (usual, unusual) if isinstance(outcome, tuple))
        raise _unreadable(self._source, misfits, misfits)

    def _read(self, mark: str) -> list[Floats] | Cell:
        """Return the numbers, or the first cell that does not fit this decimal mark."""
        numbers = []
        for lines, text in self._batches:
            if text is not None and not _UNUSUAL[mark].search(text):
                with suppress(ValueError):
                    cells = text.replace(mark, ".").split("\0")
                    filled = cells if all(cells) else [cell or "nan" for cell in cells]
                    numbers.append(np.fromiter(map(float, filled), np.float64, len(cells)))
                    continue
            values = []
            for line, cell in self._cells(lines, text):
                if cell in NOT_LISTED:
                    values.append(np.nan)
                elif _PATTERNS[mark].fullmatch(cell):
                    values.append(float(cell.translate(_TO_PYTHON[mark])))
                else:
                    return line, cell
            numbers.append(np.array(values, np.float64))
        return numbers

    @staticmethod
    def _cells(lines: Sequence[int], text: str | None) -> Iterator[Cell]:
        return zip(cycle(lines), map(str.strip, () if text is None else text.split("\0")))


def _is_decimal(text: str) -> bool:
    return any(pattern.fullmatch(text) for pattern in _PATTERNS.values())


def _read_times(source: Source, cells: Iterable[Cell]) -> Floats:
    """A bare number among times could be of any unit, unless it is 0."""
    values = []
    for line, text in cells:
        value = np.nan if text in NOT_LISTED else seconds_in(text)
        if value is None and not _ZERO.fullmatch(text):
            raise source.error(_complaint(text, "a time as h:mm:ss, as others are"), line)
        values.append(value or 0.0)
    return np.array(values, np.float64)


def _complaint(text: str, expected: str) -> str:
    if not text:
        return "a number is missing"
    cause = f"{quote(text)} is not {expected}" + f": {FAULT}" * (text == FAULTY_CELL)
    return doubtful_time(text) or cause


def _unreadable(source: Source, cells: Sequence[Cell], misfits: list[Cell]) -> Exception:
    for line, text in cells:
        if not _is_decimal(text):
            return source.error(_complaint(text, "a finite number"), line)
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
