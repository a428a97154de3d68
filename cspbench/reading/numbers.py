"""Numbers as people write them: with either decimal mark, grouped or not, or as times or flags."""

import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from itertools import cycle

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.labels import FAULT, FAULTY_CELL
from cspbench.reading.source import Source, quote

Cell = tuple[int, str]
"""A line number and a piece of that line."""

Batch = tuple[Sequence[int], str]
"""The line of each cell, or the one line of all, and the cells joined by NUL.

A string for each of millions of cells would take many times the size of the file.
"""

NOT_LISTED = frozenset(
    spelled
    for word in ("", *"-–—.x∞", "--", "\\N", "NA", "<NA>", "N/A", "NaN", "Null", "None", "Inf")
    for spelled in (word, word.lower(), word.upper())
)
"""What stands in a table where there is no value."""

_SPACES = " \u00a0\u2009\u202f'’"
_OTHER = {".": ",", ",": "."}
_PATTERNS = {
    mark: re.compile(
        rf"[-+−]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{other}{_SPACES}]\d{{3}})+)(?:[{mark}]\d*)?"
        rf"|[{mark}]\d+)(?:[eE][-+−]?\d+)?"
    )
    for mark, other in _OTHER.items()
}
_TO_PYTHON = {mark: str.maketrans(f"−{mark}", "-.", _OTHER[mark] + _SPACES) for mark in _OTHER}
_UNUSUAL = {mark: re.compile(f"[^0-9{mark}eE+\0 -]") for mark in _OTHER}
_NO_THOUSANDS = re.compile(r"[.,](?!\d{3}\b)|\b0[.,]")

# Python and pandas write days before the hours, and .NET does so with a point.
_CLOCK = re.compile(r"(?:(\d+)(?: days?,? |\.))?(\d+):([0-5]\d):([0-5]\d(?:[.,]\d+)?)", re.ASCII)
# ISO 8601's form is that of .ods files.
_ISO = re.compile(r"P(?:(\d+)D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:[.,]\d+)?)S)?", re.ASCII)
_TWO_PARTS = re.compile(r"\d+:[0-5]\d")
# Only a heading, such as mm:ss or h:mm, can say what the two parts of a time count.
_TWO_PARTS_CELL = re.compile(r"(?<![^\0]) *(\d+):([0-5]\d(?:[.,]\d+)?) *(?![^\0])")
_IN_MINUTES = re.compile(r"(?<![a-z:])(?:mm?|min)\]?:(?:ss?|sec)(?![a-z:])", re.I)
_IN_HOURS = re.compile(r"(?<![a-z:])(?:hh?|hr)\]?:(?:mm?|min)(?![a-z:])", re.I)
_ZERO = re.compile("0(?:[.,]0*)?")

_YES = re.compile(r"1(?:[.,]0+)?(?:e\+00)?|true|t|wahr|yes|y|ja|oui|s[ií]|x|✓|both", re.I)
_NO = re.compile(r"0(?:[.,]0+)?(?:e\+00)?|false|f|falsch|no|n|nein|nee|non|-|\.|forward|", re.I)


def is_number(text: str) -> bool:
    """A time counts as one, even one of two parts, which may be refused when it is read."""
    return any(form.fullmatch(text) for form in (*_PATTERNS.values(), _CLOCK, _ISO, _TWO_PARTS))


def flag(text: str) -> bool | None:
    return True if _YES.fullmatch(text) else False if _NO.fullmatch(text) else None


def seconds_in(text: str) -> float | None:
    if not (match := _CLOCK.fullmatch(text) or _ISO.fullmatch(text)):
        return None
    parts = (float(part.replace(",", ".")) for part in match.groups("0"))
    return sum(part * size for part, size in zip(parts, (86_400, 3_600, 60, 1), strict=True))


def read_numbers(source: Source, cells: Sequence[Cell], usual_mark: str = ".") -> Floats:
    """Read numbers that share one decimal mark.

    1.234 and 1,234 can each be read in two ways. If no other cell settles it, `usual_mark` is a
    decimal mark, and the other is refused.
    """
    batches: list[Batch] = [([line for line, _ in cells], "\0".join(text for _, text in cells))]
    return _decimals(source, batches, usual_mark, ())[0] if cells else np.zeros(0)


def read_costs(
    source: Source, batches: list[Batch], usual_mark: str, heading: str = ""
) -> tuple[list[Floats], str]:
    """Read numbers, or else times, whose unit is "s". A cell that is `NOT_LISTED` becomes NaN."""
    if is_in_minutes := _IN_MINUTES.search(heading):
        _refuse_minutes_as_hours(source, heading, batches)
    if is_in_minutes or _IN_HOURS.search(heading):
        in_iso = r"PT\1M\2S" if is_in_minutes else r"PT\1H\2M"
        batches = [(lines, _TWO_PARTS_CELL.sub(in_iso, text)) for lines, text in batches]
    timed = (batch for batch in batches if ":" in batch[1] or "P" in batch[1])
    if any(seconds_in(text) is not None for batch in timed for _, text in _cells(batch)):
        return [np.array([_time(source, *c) for c in _cells(batch)]) for batch in batches], "s"
    costs = _decimals(source, batches, usual_mark, NOT_LISTED)
    if any(usual_mark in text for _, text in batches) and _may_be_thousands(batches, costs):
        raise _doubt(source, next(c for b in batches for c in _cells(b) if usual_mark in c[1]))
    return costs, ""


def read_flags(source: Source, batch: Batch, advice: str = "") -> Floats:
    meanings = {text: flag(text.strip()) for text in set(batch[1].split("\0"))}
    if None in meanings.values():
        line, text = next(cell for cell in _cells(batch) if flag(cell[1]) is None)
        raise source.error(f"expected 0 or 1, not {quote(text)}{advice}", line)
    return np.array([*map(meanings.get, batch[1].split("\0"))], float)


def _cells(batch: Batch) -> Iterator[Cell]:
    return zip(cycle(batch[0]), map(str.strip, batch[1].split("\0")))


def _decimals(
    source: Source, batches: list[Batch], usual_mark: str, empty: Collection[str]
) -> list[Floats]:
    mark, witness = _decimal_mark(source, batches, usual_mark)

    def number(line: int, text: str) -> float:
        if _PATTERNS[mark].fullmatch(text):
            return float(text.translate(_TO_PYTHON[mark]))
        if text in empty:
            return np.nan
        if witness and _PATTERNS[_OTHER[mark]].fullmatch(text):
            both = f"{quote(text)} and {quote(witness[1])} on {source.part} {witness[0]}"
            raise source.error(f"{both} have different decimal marks", line)
        raise source.error(_complaint(text, "a finite number"), line)

    def numbers(batch: Batch) -> Floats:
        if not _UNUSUAL[mark].search(batch[1]):
            with suppress(ValueError):  # Plain cells are many times faster to read.
                texts = batch[1].replace(mark, ".").split("\0")
                filled = [text or "nan" for text in texts] if empty and not all(texts) else texts
                return np.fromiter(map(float, filled), np.float64, len(texts))
        return np.array([number(*cell) for cell in _cells(batch)], np.float64)

    return [*map(numbers, batches)]


def _decimal_mark(source: Source, batches: list[Batch], usual: str) -> tuple[str, Cell | None]:
    """Return it with the first cell that shows it, if the file has the other mark at all."""
    other, doubtful = _OTHER[usual], None
    if any(other in text for _, text in batches):
        for cell in (cell for batch in batches for cell in _cells(batch)):
            fitting = [mark for mark, pattern in _PATTERNS.items() if pattern.fullmatch(cell[1])]
            if len(fitting) == 1:
                return fitting[0], cell
            doubtful = doubtful or (cell if fitting and other in cell[1] else None)
    if doubtful:
        raise _doubt(source, doubtful)
    return usual, None


def _may_be_thousands(batches: list[Batch], costs: list[Floats]) -> bool:
    """Among the like of 123 and 275, 1.068 is more likely to be over a thousand than near 1."""
    if any(_NO_THOUSANDS.search(text) for _, text in batches):
        return False
    values = np.nan_to_num(np.concatenate(costs), posinf=0)
    whole, others = values[(values % 1 == 0) & (values > 0)], values[values % 1 > 0]
    return bool(len(whole) and len(others) and others.max() * 10 < np.median(whole) < 1000)


def _doubt(source: Source, cell: Cell) -> Exception:
    line, text = cell
    name, mark = ("point", ".") if "." in text else ("comma", ",")
    return source.error(
        f"the {name} in {quote(text)} may mark decimals or thousands; "
        f"write {text}0 or {text.replace(mark, '')}, and so throughout",
        line,
    )


def _refuse_minutes_as_hours(source: Source, heading: str, batches: list[Batch]) -> None:
    """A spreadsheet turns 3:58, as it is typed, into 3:58:00."""
    times = [
        (cell, time) for one in batches for cell in _cells(one) if (time := seconds_in(cell[1]))
    ]
    if not any(time % 60 for _, time in times):
        for line, text in (cell for cell, time in times if time >= 3_600):
            cause = f"under {quote(heading)}, {quote(text)} may start with minutes or with hours"
            raise source.error(f"{cause}; write two parts, or put h:mm:ss in the heading", line)


def _time(source: Source, line: int, text: str) -> float:
    """A bare number among times could be of any unit, unless it is 0."""
    seconds = np.nan if text in NOT_LISTED else seconds_in(text)
    if seconds is None and not _ZERO.fullmatch(text):
        raise source.error(_complaint(text, "a time as h:mm:ss, as others are"), line)
    return seconds or 0.0


def _complaint(text: str, expected: str) -> str:
    if not text:
        return "a number is missing"
    if _TWO_PARTS.fullmatch(text):
        return f"{quote(text)} may be hours and minutes, or minutes and seconds; write h:mm:ss"
    return f"{quote(text)} is not {expected}" + f": {FAULT}" * (text == FAULTY_CELL)
