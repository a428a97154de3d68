"""A table with a row for each visit: ours, or a planner's own."""

import re
from collections.abc import Sequence
from itertools import islice

from cspbench.reading.cells.table import Table
from cspbench.reading.headings import bare
from cspbench.reading.source import Source, quote
from cspbench.writing.read_back.stops import (
    MOST_ENTRIES,
    Entry,
    StopFinder,
    by_round,
    check_count,
    in_order,
    number_in,
)

_OURS = "label"
_STOP = re.compile(r"label|vertex|(bus)?stop(id|name|code|no|number)?|id|name|code|place")
_ROUND = re.compile(r"(round|route|tour|trip|run|vehicle|bus|day)(id|no|number|name)?")
_ORDER = re.compile(r"(stop|visit)?(order|seq|sequence)")
_SEPARATORS = re.compile(r"[,;|\t]")
_MOST_TITLE_LINES = 10


def header_in(text: str, finder: StopFinder) -> list[str] | None:
    lines = text.split("\n", _MOST_TITLE_LINES)[:_MOST_TITLE_LINES]
    rows = (_SEPARATORS.split(line[:10_000]) for line in lines)
    return next((cells for cells in rows if _is_header(cells, finder)), None)


def from_table(table: Table, finder: StopFinder) -> list[list[int]]:
    """In our own table an edit may have moved the rows or changed `order`, so both must agree."""
    source, filled = table.source, list(islice(table.rows(), MOST_ENTRIES + _MOST_TITLE_LINES + 1))
    check_count(source, len(filled) - _MOST_TITLE_LINES)
    start = next(
        (at for at, (_, row) in enumerate(filled[:_MOST_TITLE_LINES]) if _is_header(row, finder)),
        None,
    )
    if start is None:
        return [[finder.find(cell, line) for line, cells in filled for cell in cells if cell]]
    line, header = filled[start]
    headings = list(map(bare, header))
    named = [at for at, heading in enumerate(headings) if _STOP.fullmatch(heading)]
    named = [headings.index(_OURS)] if _OURS in headings else named
    round_at, order_at = (_only(source, line, header, kind) for kind in (_ROUND, _ORDER))
    entries = []
    for line, cells in filled[start + 1 :]:
        row: dict[int | None, str] = dict(enumerate(cells))
        name, order = row.get(round_at), number_in(row.get(order_at))
        if round_at is not None and not name:
            raise source.error("this stop has no round", line)
        if order_at is not None and order is None and _OURS not in headings:
            raise source.error(f"this stop's {quote(header[order_at])} is not a number", line)
        stop = _stop(source, line, [row.get(at, "") for at in named], finder)
        entries.append(Entry(name if (number := number_in(name)) is None else number, order, stop))
    rounds = by_round(entries)
    if order_at is not None and _OURS not in headings:
        return [in_order(source, some) for some in rounds]
    orders = ([entry.order for entry in some if entry.order is not None] for some in rounds)
    if any(order != sorted(order) for order in orders):
        raise source.error(
            f"the stops may go by the rows or by the column {quote(header[order_at or 0])}, which "
            "differ; sort the rows by that column, or remove it"
        )
    return [[entry.stop for entry in some] for some in rounds]


def _is_header(cells: Sequence[str], finder: StopFinder) -> bool:
    """A stop may itself be called Name."""
    words = [cell.strip('" \r') for cell in cells]
    return any(_STOP.fullmatch(bare(word)) and finder.get(word) is None for word in words)


def _only(source: Source, line: int, header: Sequence[str], kind: re.Pattern[str]) -> int | None:
    found = [at for at, heading in enumerate(header) if kind.fullmatch(bare(heading))]
    ours = [at for at in found if bare(header[at]) in ("round", "order")]
    if len(ours or found) > 1:
        one, other, *_ = (quote(header[at]) for at in ours or found)
        role = "round" if kind is _ROUND else "order"
        raise source.error(f"{one} and {other} may both be meant; call only one {role!r}", line)
    return next(iter(ours or found), None)


def _stop(source: Source, line: int, cells: Sequence[str], finder: StopFinder) -> int:
    """Several columns may name it, such as an id and a name. Those that can tell must agree."""
    found = {stop: cell for cell in cells if (stop := finder.get(cell)) is not None}
    if len(found) > 1:
        one, other, *_ = map(quote, found.values())
        raise source.error(f"{one} and {other} are two stops; call the right column 'label'", line)
    return next(iter(found)) if found else finder.find(next(filter(None, cells), ""), line)
