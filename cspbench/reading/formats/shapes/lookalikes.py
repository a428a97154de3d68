"""Costs under headings that points have too, in a table that is no clean matrix."""

from itertools import combinations

from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.shapes.pair_columns import are_pairs, is_cost
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.records import column_option
from cspbench.reading.formats.tables.table import cell_at

_CORNER = 5


def refuse_costs_as_points(headed: Headed) -> None:
    source, headings = headed.table.source, headed.headings
    rows = [cells for _, cells in headed.head]
    if has_its_headings_as_labels(headings, rows) or _is_mirrored(rows):
        raise source.error(
            "this may be a matrix or points; for a matrix, keep only a row and a column for each "
            "label, and for points, name x and y with --column",
            headed.line,
        )
    if len(headings) == 3 and is_cost(headings[2]) and _is_every_pair(headed):
        fix = " ".join(map(column_option, ("from", "to"), headings))
        raise source.error(
            f"a row may be a point or a pair; for pairs give {fix}, "
            "and for points name their coordinates in that way",
            headed.line,
        )


def has_its_headings_as_labels(headings: list[str], rows: list[list[str]]) -> bool:
    names = {heading.casefold() for heading in headings if heading and not is_number(heading)}
    outer = (0, 1, 2, 3, len(headings) - 1)
    columns = ({cell_at(cells, column).casefold() for cells in rows} for column in outer)
    return any(len(names & cells) >= max(3, len(rows) / 2) for cells in columns)


def _is_mirrored(rows: list[list[str]]) -> bool:
    size = min(len(rows), _CORNER)
    for offset in range(4):
        corner = [[cell_at(cells, offset + c) for c in range(size)] for cells in rows[:size]]
        pairs = [(corner[i][j], corner[j][i]) for i, j in combinations(range(size), 2)]
        if len(set(pairs)) >= size > 3 and all(a == b and is_number(a) for a, b in pairs):
            return True
    return False


def _is_every_pair(headed: Headed) -> bool:
    """Points on a grid are pairs of the same numbers too, but nothing marks their diagonal."""
    rows = [cells for _, cells in headed.head if len(cells) == 3]
    to_itself = {cost.strip("0.,") for start, end, cost in rows if start == end}
    are_whole = all(cell.isdecimal() for cells in rows for cell in cells[:2])
    is_dense = len(rows) >= max(6, 2 * min(len({cells[c] for cells in rows}) for c in (0, 1)))
    return are_whole and is_dense and to_itself <= {""} and are_pairs(headed.head, 0, 1)
