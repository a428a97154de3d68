"""A row for each pair, whose two ends may be places of different kinds."""

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.reading.formats.costs.table import CostTable, Side, Wanted, measure_of
from cspbench.reading.formats.numbers import NOT_LISTED, is_number
from cspbench.reading.formats.shapes.axes import has_axes
from cspbench.reading.formats.shapes.pair_columns import find_cost, find_ends, is_cost
from cspbench.reading.formats.shapes.pairs import read_rows
from cspbench.reading.formats.tables.header import Headed, find_header
from cspbench.reading.formats.tables.records import position_of, words_of
from cspbench.reading.formats.tables.table import Table, cell_at
from cspbench.reading.graph import Reading

_LAYERS = {
    "homes": "home|house|household|address|customer|client|resident|tract|building|demand",
    "stops": "(?:bus)?stop|station|facility|facilities|store|candidate|site|hub",
}
_SUFFIX = "(?:e?s)?(?:points?)?(?:id|name|label|code|no|number|index)?"


class PairColumns(NamedTuple):
    """The columns of the two ends, and whether the user said that they are a home and a stop."""

    headed: Headed
    ends: tuple[int, int]
    is_home_first: bool = False


def layer_headed(heading: str) -> str | None:
    """Return "homes" or "stops" for the like of home or to_stop_id."""
    name = "".join(words_of(heading))
    matching = (
        k for k, w in _LAYERS.items() if re.fullmatch(f"(?:from|to)?(?:{w}){_SUFFIX}", name)
    )
    return next(matching, None)


def find_headed_pairs(tables: Sequence[Table], wanted: Wanted) -> PairColumns | None:
    """Find the ends by their headings, or else as the two columns that hold known labels."""

    def says_ends(cells: list[str]) -> bool:
        return len(cells) > 2 and _ends_by_heading(cells, wanted.columns) is not None

    if headed := find_header(tables, says_ends):
        named = _positions(headed.headings, wanted.columns, "home", "stop")
        ends = _ends_by_heading(headed.headings, wanted.columns)
        assert ends is not None
        return PairColumns(headed, ends, is_home_first=named is not None)
    headed = find_header(tables, lambda cells: _may_head(cells, wanted))
    # A table of points has two columns of labels too: its ids and its names.
    if headed and not has_axes(headed.headings, {}) and (ends := _ends_by_content(headed, wanted)):
        return PairColumns(headed, ends)
    return None


def find_bare_pairs(tables: Sequence[Table], wanted: Wanted) -> PairColumns | None:
    for table in tables:
        if table.head and max(len(cells) for _, cells in table.head) == 3:
            # pandas heads a stacked matrix with nothing but the name of its values.
            line, cells = table.head[0]
            headed = Headed(table, line - any(cells[:2]), ["", "", ""])
            pairs = [tuple(cells[:2]) for _, cells in headed.head]
            if pairs and all(wanted.count_known(pair) == 2 for pair in pairs):
                return PairColumns(headed, (0, 1))
    return None


def read_pair_table(found: PairColumns, wanted: Wanted) -> CostTable:
    headed, (start, end) = found.headed, found.ends
    headings, cost = headed.headings, _cost_column(found, wanted)
    pairs = read_rows(headed, (start, end, cost))
    kept = ~np.isnan(pairs.costs)
    blanks = [code for code, name in enumerate(pairs.names) if not name.strip()]
    for line in pairs.lines[kept & (np.isin(pairs.starts, blanks) | np.isin(pairs.ends, blanks))]:
        raise headed.table.source.error("expected a label at each end", int(line))
    holds = [layer_headed(headings[column]) for column in found.ends]
    if found.is_home_first:
        holds = ["homes", "stops"]
    elif holds[0] == holds[1]:
        holds = [None, None]

    def side(codes: Ints, kind: str | None) -> tuple[Side, Ints]:
        used = np.flatnonzero(np.bincount(codes))
        place = np.zeros(len(pairs.names), np.int64)
        place[used] = range(len(used))
        return Side(len(used), [pairs.names[code].strip() for code in used], kind), place[codes]

    (rows, starts), (columns, ends) = map(side, (pairs.starts, pairs.ends), holds)
    used = {"from": start, "to": end, "cost": cost}
    reading = Reading.of_columns(f"pairs in {headed.table.format}", headings, used, pairs.unit)
    entries = starts[kept], ends[kept], pairs.costs[kept], pairs.lines[kept]
    return CostTable(headed.table.source, reading, rows, columns, *entries)


def _positions(
    headings: list[str], columns: Mapping[str, str], first: str, second: str
) -> tuple[int, int] | None:
    one, other = (
        position_of(columns[r], headings) if r in columns else None for r in (first, second)
    )
    return None if one is None or other is None else (one, other)


def _ends_by_heading(headings: list[str], columns: Mapping[str, str]) -> tuple[int, int] | None:
    for roles in (("home", "stop"), ("from", "to")):
        if named := _positions(headings, columns, *roles):
            return named
    layers = [*map(layer_headed, headings[:100])]
    if ends := find_ends(headings, {}):
        return ends
    # A column headed demand is more often a quantity, so its content must show otherwise.
    homes = [
        c for c, kind in enumerate(layers) if kind == "homes" and headings[c].lower() != "demand"
    ]
    return (homes[0], layers.index("stops")) if homes and "stops" in layers else None


def _may_head(cells: list[str], wanted: Wanted) -> bool:
    return len(cells) > 2 and not any(map(is_number, cells)) and not wanted.count_known(cells[:2])


def _ends_by_content(headed: Headed, wanted: Wanted) -> tuple[int, int] | None:
    def holds_labels(column: int) -> bool:
        cells = list({cell_at(row, column) for _, row in headed.head})
        return 2 * wanted.count_known(cells) > len(cells)

    headings = headed.headings
    found = [c for c, one in enumerate(headings) if one and not is_cost(one) and holds_labels(c)]
    return (found[0], found[1]) if len(found) == 2 else None


def _cost_column(found: PairColumns, wanted: Wanted) -> int:
    headed, named = found.headed, wanted.columns
    if wanted.role in named:
        return find_cost(headed, found.ends, {"cost": named[wanted.role]})
    if "cost" in named and (column := position_of(named["cost"], headed.headings)) is not None:
        return column
    fitting = [
        column
        for column, heading in enumerate(headed.headings)
        if column not in found.ends
        and measure_of(heading) == wanted.measure
        and any(cell_at(cells, column) not in NOT_LISTED for _, cells in headed.head)
    ]
    is_sure = len(fitting) == 1 and not any("cost" in one.casefold() for one in headed.headings)
    if is_sure and not re.match("(?i)shape|start|end|depart|arriv", headed.headings[fitting[0]]):
        return fitting[0]
    return find_cost(headed, found.ends, {}, role=wanted.role)
