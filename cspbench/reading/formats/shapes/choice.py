"""Decide once whether a table holds points, a matrix or pairs."""

from collections.abc import Callable
from functools import partial

from cspbench.errors import unknown_name
from cspbench.instance.options import Options
from cspbench.reading.formats.shapes.axes import AXIS_ROLES
from cspbench.reading.formats.shapes.headerless import find_bare_pairs, find_bare_points
from cspbench.reading.formats.shapes.lookalikes import (
    has_its_headings_as_labels,
    refuse_costs_as_points,
)
from cspbench.reading.formats.shapes.matrix import read_matrix
from cspbench.reading.formats.shapes.matrix_search import find_matrix
from cspbench.reading.formats.shapes.pair_columns import are_pairs, find_cost, find_ends, is_cost
from cspbench.reading.formats.shapes.pairs import read_pairs
from cspbench.reading.formats.shapes.points import heads_points, read_points
from cspbench.reading.formats.tables.header import Headed, find_header
from cspbench.reading.formats.tables.opening import Tables
from cspbench.reading.formats.tables.records import column_option, label_rank, position_of
from cspbench.reading.formats.tables.table import Table
from cspbench.reading.formats.times import doubtful_time
from cspbench.reading.graph import Graph
from cspbench.reading.limits import MAX_COLUMNS

Reader = Callable[[], Graph]

_LARGEST_DOUBTFUL_MATRIX = 3


def read_table(tables: Tables, options: Options) -> Graph:
    if reader := find_reader(tables, options):
        return reader()
    source, lines = tables[0].source, tables[0].first_lines
    if not lines:
        raise source.error("there are no vertices")
    headings = [cell for table in tables for _, cells in table.head[:10] for cell in cells[:99]]
    for heading in _named(options):
        if position_of(heading, headings) is None:
            raise source.error(unknown_name("column", str(heading), headings))
    for line, cells in tables[0].head[:10]:
        if complaint := next(filter(None, map(doubtful_time, cells[1:99])), None):
            raise source.error(complaint, line)
    for (line, header), *rows in (table.head for table in tables if table.head):
        if has_its_headings_as_labels(header, [cells for _, cells in rows]):
            raise source.error("a matrix needs its labels first, and then only numbers", line)
    raise source.error(
        "expected a TSPLIB file, or points under a header with x and y or lat and lon, or pairs "
        "under from, to and cost, or a square matrix; --column names columns with other headings",
        next((line for line, _ in tables[0].head), None),
    )


def find_reader(tables: Tables, options: Options) -> Reader | None:
    """Return what reads the table in the one shape that fits it. Raise `InputError` if two do."""
    _check_width(tables[0])
    is_named = bool(_named(options))
    matrix = None if is_named else next(filter(None, map(find_matrix, tables)), None)
    if matrix and (matrix.is_named or matrix.n > _LARGEST_DOUBTFUL_MATRIX):
        return partial(read_matrix, matrix)
    headed = find_header(tables, lambda cells: any(_shapes(cells, options)))
    if matrix and not (headed and matrix.n == 2):
        if (headed and heads_points(headed.headings, options)) or _could_be_points(tables):
            raise tables[0].source.error(
                "this may be a matrix or points; for a matrix, give its rows and its columns the "
                "same labels, and for points, use the header id,x,y and name x and y with --column",
                matrix.body[0].line,
            )
        return partial(read_matrix, matrix)
    if headed:
        return _by_header(headed, options)
    if is_named:
        return None
    if pairs := find_bare_pairs(tables):
        return partial(read_pairs, pairs, 0, 1, 2)
    points = find_bare_points(tables)
    return partial(read_points, points, options) if points else None


def _check_width(table: Table) -> None:
    """Only a matrix with homes has any use for more columns than a spreadsheet holds."""
    for line, cells in table.head:
        if len(cells) > MAX_COLUMNS:
            table.source.check_size(len(cells) - 1, line)


def _named(options: Options) -> list[str]:
    columns = options.columns or {}
    return [columns[role] for role in (*AXIS_ROLES, "from", "to") if role in columns]


def _shapes(headings: list[str], options: Options) -> tuple[bool, tuple[int, int] | None]:
    """Say whether these may head points, and give the two ends if they may head pairs."""
    if len(headings) > MAX_COLUMNS:
        return False, None
    columns = options.columns or {}
    wants_points = any(role in columns for role in AXIS_ROLES)
    wants_pairs = any(role in columns for role in ("from", "to", "cost"))
    ends = None if wants_points or len(headings) < 3 else find_ends(headings, columns)
    return not wants_pairs and heads_points(headings, options), ends


def _could_be_points(tables: Tables) -> bool:
    try:
        return find_bare_points(tables) is not None
    except ValueError:
        return False


def _by_header(headed: Headed, options: Options) -> Reader:
    is_points, ends = _shapes(headed.headings, options)
    if is_points and not _named(options):
        refuse_costs_as_points(headed)
    if ends is None or (is_points and not are_pairs(headed.head, *ends)):
        return partial(read_points, headed, options)
    if is_points and _is_a_row_a_point(headed, ends):
        return partial(read_points, headed, options)
    return lambda: read_pairs(headed, *ends, find_cost(headed, ends, options.columns or {}))


def _is_a_row_a_point(headed: Headed, ends: tuple[int, int]) -> bool:
    """Opening hours are a from and a to as well, but unlike pairs they come more than once."""
    rows = [cells for _, cells in headed.head if len(cells) > max(ends)]
    pairs = {(cells[ends[0]], cells[ends[1]]) for cells in rows}
    if len(pairs) < len(rows):
        return True
    # Pairs with the coordinates of both ends, or with a line between them, are pairs.
    start, end = (headed.headings[column] for column in ends)
    others = [heading for column, heading in enumerate(headed.headings) if column not in ends]
    has_both = sum("lat" in heading.casefold() for heading in others) > 1
    are_labels = all(label_rank(heading) is not None for heading in (start, end))
    if has_both or (are_labels and any(map(is_cost, others))) or "LINESTRING" in str(rows[0]):
        return False
    raise headed.table.source.error(
        f"a row may be a point or a pair; for pairs give {column_option('from', start)} "
        f"{column_option('to', end)}, and for points name their coordinates in that way",
        headed.line,
    )
