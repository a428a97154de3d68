"""Reading the rows of a `known` file."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from cspbench.instance.options import DECLARED
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.content import read_table
from cspbench.reading.numbers import NOT_LISTED, is_number, read_numbers
from cspbench.reading.source import Source, quote
from cspbench.reading.units import ratio

_FIGURES = ("ub", "lb", "served", "served_bound", "best", "mean", "seconds")
_TEXTS = ("instance", "method", "source")
_OPTIONS = frozenset({"n", *DECLARED})
_TOURS = frozenset({"ub", "served", "best"})  # "best" is whichever of the others a case has
_SPELLINGS = {"nc": "k", "time": "seconds", "score": "served", "avg": "mean", "average": "mean"}
_HEADING = re.compile(r"([^([]*)[([]?([^])]*)")  # a name, and any unit in brackets
_FLAGS = {"yes": "true", "no": "", "false": ""}


@dataclass(frozen=True, kw_only=True)
class KnownValue:
    """One row. An option that is empty here is one that the case does not have.

    Attributes:
        decimals: How many each figure was written with, trailing zeros included.
    """

    file: Source
    line: int
    instance: str
    options: Mapping[str, str]
    figures: Mapping[str, float]
    decimals: Mapping[str, int]
    method: str
    source: str


def read_known(path: Path) -> list[KnownValue]:
    """Return the rows, or raise `InputError`. Columns that say nothing to us are passed over."""
    source = Source(path)
    table, line, columns, seconds = _header(source)
    rows = [
        (at, {h: cell_at(cells, columns[h]) for h in columns}) for at, cells in _rows(table, line)
    ]
    numbers = [(at, h, row[h]) for at, row in rows for h in _FIGURES if _is_given(row.get(h, ""))]
    values = read_numbers(source, [(at, text) for at, _, text in numbers], table.usual_mark)
    figures: dict[int, dict[str, float]] = {at: {} for at, _ in rows}
    for (at, heading, text), value in zip(numbers, values.tolist(), strict=True):
        if not 0 <= value < 1e300:
            raise source.error(f"{heading} must be a number from 0 up, not {quote(text)}", at)
        value = round(value * seconds, 9) if heading == "seconds" else value
        figures[at][heading] = int(value) if value.is_integer() else value
    known = [
        KnownValue(
            file=source,
            line=at,
            instance=row["instance"],
            options={h: plain_option(row[h], table.usual_mark) for h in row if h in _OPTIONS},
            figures=figures[at],
            decimals={heading: _decimals(row[heading]) for heading in figures[at]},
            method=row.get("method", ""),
            source=row.get("source", ""),
        )
        for at, row in rows
    ]
    for value in known:
        check_figures(value)
    return [value for value in known if value.figures]


def _header(source: Source) -> tuple[Table, int, dict[str, int], float]:
    """Return the table, its header's line, our columns, and the seconds in its unit of time."""
    table = read_table(source)
    for line, cells in table.head:
        named = list(map(_heading, cells))
        headings = [name for name, _ in named]
        if "instance" in headings and {*_TOURS, "mean", "lb"} & set(headings):
            ours = [h for h in headings if h in (*_FIGURES, *_TEXTS, *_OPTIONS)]
            if twice := next((h for h in ours if ours.count(h) > 1), None):
                raise source.error(f"two columns are {quote(twice)}", line)
            unit = dict(named).get("seconds") or "s"
            if not unit.isalpha() or (seconds := ratio(unit, "s")) is None:
                raise source.error(f"{quote(unit)} is not a unit of time, such as s or min", line)
            return table, line, {h: headings.index(h) for h in ours}, float(seconds)
    raise source.error("known values need the columns 'instance', and 'ub' or 'served'")


def _rows(table: Table, header_line: int) -> Iterator[tuple[int, list[str]]]:
    rows = table.rows(header_line)
    _, headings = next(rows)
    for line, cells in rows:
        if len(cells) > len(headings):
            cause = f"{len(cells)} cells under {len(headings)} headings; quote any with a separator"
            raise table.source.error(cause, line)
        yield line, cells


def _heading(text: str) -> tuple[str, str]:
    """Return our name for a column, and its unit. One in per cent holds gaps, and has no name."""
    name, unit = (part.strip(" .\t") for part in _HEADING.findall(text.casefold())[0])
    name = "" if "%" in unit else re.sub(r"[ -]+", "_", name)
    return _SPELLINGS.get(name, name), unit


def _decimals(text: str) -> int:
    digits = re.search(r"[.,](\d+)$", text)
    return len(digits[1]) if digits else 0


def _is_given(text: str) -> bool:
    return text not in NOT_LISTED


def check_figures(value: KnownValue) -> None:
    figures = value.figures
    if figures and not value.instance:
        raise value.file.error("the instance is missing", value.line)
    if figures.keys() & {"mean", "seconds"} and not (value.method or figures.keys() & _TOURS):
        raise value.file.error("a row with no tour's value needs a method", value.line)
    for low, high in (("lb", "ub"), ("served", "served_bound")):
        if low in figures and high in figures and figures[low] > figures[high]:
            raise value.file.error(f"{low} is above {high}", value.line)


def plain_option(value: object, mark: str = ".") -> str:
    """Write an option's value so that equal ones are equal text: 100 and 100.0, yes and true."""
    if isinstance(value, list | tuple):
        return "+".join(map(plain_option, value))
    text = "" if value is None else str(value).strip().casefold()
    if is_number(number := text.replace(mark, ".")) and re.fullmatch(r"[\d.]+", number):
        return f"{float(number):.15g}"
    return "" if text == "-" else _FLAGS.get(text, text)
