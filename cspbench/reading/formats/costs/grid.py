"""A matrix that need not be square, with labels above it, before it, both or neither."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.reading.formats.costs.pairs import layer_headed
from cspbench.reading.formats.costs.table import CostTable, Side, Wanted
from cspbench.reading.formats.numbers import NOT_LISTED, ManyNumbers, is_number
from cspbench.reading.formats.tables.records import unit_of
from cspbench.reading.formats.tables.table import BLANKS, GAPS, Table
from cspbench.reading.graph import Reading
from cspbench.reading.labels import counts_up

_MOST_TITLES = 6
_SAMPLE = 200


class Grid(NamedTuple):
    """Where a matrix is. `offset` counts the cells of a row that precede its costs."""

    table: Table
    first_line: int
    offset: int
    names: list[str]
    corner: str = ""


def find_headed_grid(tables: Sequence[Table], wanted: Wanted) -> Grid | None:
    """Find a row of the instance's labels, or of column numbers, above rows of costs."""
    for table in tables:
        for place, (_, cells) in enumerate(table.head[:-1][:_MOST_TITLES]):
            if grid := _under(table, place, wanted):
                return grid
            if sum(map(bool, cells)) > 2 and table.separator not in (BLANKS, GAPS):
                return None  # This is no title, but the header or the first row of something else.
    return None


def _under(table: Table, place: int, wanted: Wanted) -> Grid | None:
    (line, cells), below = table.head[place], [row for _, row in table.head[place + 1 :]]
    margin = min(_lead(cells), *map(_lead, below))
    corner, *names = cells[margin:]
    offset = margin + 1
    if corner and (is_number(corner) or wanted.count_known([corner])):
        # R has no cell in the corner, and nor has a table without labels for its rows.
        corner, names = "", cells[margin:]
        if max(map(len, below)) <= len(cells):
            if _are_costs(names[1:]) or not _are_costs([row[margin] for row in below]):
                return None
            offset = margin
    elif not all(row[margin] for row in below):
        return None  # These are no labels, but costs, some of which are missing.
    is_cut_otherwise = re.search(r"[;|\t]", corner)
    if is_cut_otherwise or not _are_labels(names, corner, wanted):
        return None
    return Grid(table, line + 1, offset, names, corner) if _are_costs(below[-1][offset:]) else None


def find_bare_grid(tables: Sequence[Table]) -> Grid | None:
    """Find rows of costs. Unknown labels above them stay labels, and are never passed over."""
    for table in tables:
        rows = [(line, cells) for line, cells in table.head if _is_a_row(cells)]
        if any(is_number(cell) for _, cells in rows for cell in cells[1:]):
            offset = int(not _are_costs([cells[0] for _, cells in rows]))
            width = max(len(cells) for _, cells in rows) - offset
            for line, cells in table.head:
                if line < rows[0][0] and sum(map(bool, cells)) >= max(2, width):
                    return Grid(table, line + 1, offset, cells[-width:])
            return Grid(table, rows[0][0], offset, [])
    return None


def read_grid(grid: Grid) -> CostTable:
    table, source, offset = grid.table, grid.table.source, grid.offset
    numbers = ManyNumbers(source, table.usual_mark)
    labels, lines, width = [], [], len(grid.names)
    for chunk in table.chunks(grid.first_line):
        for line, row in zip(*chunk, strict=True):
            # Without labels, a row of empty cells is a place that is near no other.
            if not "".join(row).strip() and (offset or len(row) < 2):
                continue
            costs = [cell.strip() for cell in row[offset:]]
            if grid.names and any(costs[width:]):
                raise source.error(f"expected {width} costs, not {len(costs)}", line)
            width = len(grid.names) or max(width, len(costs))
            numbers.add([line], costs[:width])
            labels += [cell.strip() for cell in row[:offset][-1:]]
            lines.append(line)
            source.check_size(len(lines), line)
    matrix = np.full((len(lines), width), np.nan)
    for entries, costs_read in zip(matrix, numbers.read(), strict=True):
        entries[: len(costs_read)] = costs_read
    holds = layer_headed(re.split(r"[\\/]", grid.corner)[0])
    sides = Side(len(lines), labels if any(labels) else (), holds), Side(width, grid.names)
    reading = Reading(f"a matrix in {table.format}", unit=numbers.unit or unit_of(grid.corner))
    return CostTable.of_matrix(source, reading, matrix, sides, lines)


def _are_labels(names: list[str], corner: str, wanted: Wanted) -> bool:
    if not names or not all(names) or len(set(names)) < len(names):
        return False
    if counts_up([name.lstrip("VX") for name in names]):
        return True
    some = names[:_SAMPLE]
    known = wanted.count_known(some)
    # With a word in the corner, this may be the header of pairs, and a label one of its words.
    return 2 * known > len(some) or known > 2 or (known > 0 and not corner)


def _lead(cells: list[str]) -> int:
    return next(column for column, cell in enumerate(cells) if cell)


def _is_a_row(cells: list[str]) -> bool:
    return _are_costs(cells[1:]) and (len(cells) > 1 or is_number(cells[0]))


def _is_cost(cell: str) -> bool:
    return is_number(cell) or cell in NOT_LISTED


def _are_costs(cells: list[str]) -> bool:
    return all(map(_is_cost, cells[:_SAMPLE]))
