"""Decide once whether a table holds points, a matrix or pairs. If two fit, it is refused."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from itertools import combinations

import numpy as np

from cspbench.errors import unknown_name
from cspbench.reading.cells.header import Headed, find_header
from cspbench.reading.cells.table import Table
from cspbench.reading.graph import Graph
from cspbench.reading.headings import is_cost, label_rank, layer_of
from cspbench.reading.labels import check_labels, labels_of
from cspbench.reading.links import Known, Links
from cspbench.reading.numbers import NOT_LISTED, is_number
from cspbench.reading.source import position_of, quote
from cspbench.reading.tables.axes import AXIS_ROLES, has_axes, is_axis
from cspbench.reading.tables.edges import MatrixFinder
from cspbench.reading.tables.matrix import has_a_diagonal, is_named, read_cost_matrix
from cspbench.reading.tables.pair_columns import Ends, are_pairs, find_ends
from cspbench.reading.tables.pairs import read_cost_pairs
from cspbench.reading.tables.points import find_bare_points, has_ids, heads_points, read_points

_LARGEST_DOUBTFUL_MATRIX = 3
_MATRIX_OR_POINTS = (
    "this may be a matrix or points; for a matrix, have only a row and a column for each label, "
    "and for points, put a header above them and name x and y with --column"
)


def read_graph(table: Table) -> Graph:
    if reader := find_graph(table):
        return reader()
    source = table.source
    if not table.head:
        raise source.error("there are no vertices")
    cells = [cell for _, row in table.head[:10] for cell in row[:99]]
    for role in (*AXIS_ROLES, "from", "to"):
        if role in source.columns and position_of(source.columns[role], cells) is None:
            raise source.error(unknown_name("column", str(source.columns[role]), cells))
    line, header = table.head[0]
    if axis := next(filter(is_axis, header[:99]), None):
        raise source.error(f"beside {quote(axis)}, the other coordinate has no column", line)
    if source.layer == "homes":
        raise source.error("the homes need coordinates, under x and y or lat and lon", line)
    raise source.error(
        "expected a TSPLIB file, or points under a header with x and y or lat and lon, or pairs "
        "under from, to and cost, or a square matrix; --column names columns with other headings",
        line,
    )


def find_graph(table: Table) -> Callable[[], Graph] | None:
    """Return what reads an instance's own table in the one shape that fits it."""
    source = table.source

    def has_ends(cells: list[str]) -> bool:
        return len(cells) > 2 and find_ends(source, cells) is not None

    def is_header(cells: list[str]) -> bool:
        return heads_points(source, cells) or has_ends(cells)

    named = any(source.named(cells, *AXIS_ROLES, "from", "to") for _, cells in table.head[:20])
    layout = None if named else MatrixFinder(table, None, is_square=True).layout()
    layout = layout if layout and (is_named(layout) or has_a_diagonal(layout)) else None
    is_sure = layout and (is_named(layout) or layout.width > _LARGEST_DOUBTFUL_MATRIX)
    headed = None if is_sure else find_header(table, is_header)
    if layout and not (headed and layout.width == 2):
        points = headed if headed or is_sure else find_bare_points(table)
        if points and heads_points(source, points.headings) and (headed or has_ids(points)):
            raise source.error(_MATRIX_OR_POINTS, layout.body[0].number)
        return lambda: _graph_of(read_cost_matrix(layout, is_square=True))
    if headed:
        ends = find_ends(source, headed.headings) if has_ends(headed.headings) else None
        wants_pairs = bool(source.named(headed.headings, "from", "to", "cost"))
        if ends is None or (not wants_pairs and _are_points(headed, ends, is_named=named)):
            if not named:
                _refuse_costs_as_points(headed)
            return partial(read_points, headed)
        return lambda: _graph_of(read_cost_pairs(headed, ends))
    if pairs := _find_bare_pairs(table, None):
        return lambda: _graph_of(read_cost_pairs(pairs, (0, 1)))
    points = find_bare_points(table)
    return partial(read_points, points) if points and points.head else None


def read_links(table: Table, known: Known, measure: str) -> Links:
    if reader := find_links(table, known, measure, or_bare=True):
        return reader()
    if len(table.head) == 1:
        raise table.source.error("there are no rows under the header", table.head[0][0])
    ends = "from, to" if table.source.layer == "travel" else "home, stop"
    raise table.source.error(
        f"expected a matrix, or pairs under {ends} and a cost with the instance's labels, or a "
        "routing engine's table; --column names columns with other headings",
        next((line for line, _ in table.head), None),
    )


def find_links(
    table: Table, known: Known, measure: str, *, or_bare: bool = False
) -> Callable[[], Links] | None:
    """Return what reads the travel or the reach. Of many sheets, one with bare numbers is none."""
    source, is_square = table.source, table.source.layer == "travel"

    def heads_ends(cells: list[str]) -> Ends | None:
        has_no_labels = 2 * known.count_among(cells) < len([*filter(None, cells)]) - 1
        return find_ends(source, cells) if has_no_labels else None

    def is_words(cells: list[str]) -> bool:
        return len(cells) > 1 and not known.count_among(cells) and not any(map(is_number, cells))

    if (headed := find_header(table, heads_ends)) and (ends := find_ends(source, headed.headings)):
        return partial(read_cost_pairs, headed, ends, measure)
    headed = find_header(table, is_words)
    if headed and has_axes(source, headed.headings):
        return None  # Points have two columns of labels too: their ids and their names.
    if headed and (ends := _ends_by_content(headed, known)):
        return partial(read_cost_pairs, headed, ends, measure)
    if or_bare and (pairs := _find_bare_pairs(table, known)):
        return partial(read_cost_pairs, pairs, (0, 1), measure)
    layout = MatrixFinder(table, known, is_square).layout()
    if layout and (or_bare or known.count_among(layout.names) or has_a_diagonal(layout)):
        return partial(read_cost_matrix, layout, is_square=is_square)
    return None


def _graph_of(links: Links) -> Graph:
    """Make vertices of the places that the links of an instance's own table name."""
    source, rows, columns = links.source, links.rows, links.columns
    graph = Graph(source=source, labels=(), reading=links.reading, costs=links)
    if not rows.labels or not columns.labels:
        return replace(graph, labels=(*range(1, rows.size + 1),), is_numbered=True)
    named = labels_of([*rows.labels, *columns.labels])
    starts, ends = named[: rows.size], named[rows.size :]
    # The first vertex of a lower triangle has no row, and that of an upper one no column.
    is_by_columns = len(starts) > 1 and ends[0] not in starts and starts[-1] not in ends
    if links.shape == "matrix":
        is_by_columns = starts[0] in ends and {*starts} != {*ends}
    labels = tuple(dict.fromkeys(ends + starts if is_by_columns else starts + ends))
    if links.shape != "matrix" and all(isinstance(label, int) for label in labels):
        labels = tuple(sorted(labels))
    source.check_size(len(labels))
    check_labels(source, labels)
    vertices = {label: vertex for vertex, label in enumerate(labels)}
    at, to = (np.array([vertices[label] for label in some], np.int32) for some in (starts, ends))
    costs = replace(links, starts=at[links.starts], ends=to[links.ends])
    return replace(graph, labels=labels, costs=costs)


def _find_bare_pairs(table: Table, known: Known | None) -> Headed | None:
    """Find two columns that name the same vertices, and a third of costs."""
    line, first = next((row for row in table.head if len(row[1]) > 1), (0, []))
    # pandas heads a stacked matrix with nothing but the name of its values.
    has_header = len(first) == 3 and (not is_number(first[2]) or not any(first[:2]))
    headed = Headed(table, line, first) if has_header else Headed(table, line - 1, [""] * 3)
    labels, costs = headed.sample(0) + headed.sample(1), headed.sample(2)
    if not costs or max(len(cells) for _, cells in headed.head) != 3:
        return None
    if known is not None:
        is_text = not any(map(is_number, labels))
        return headed if known.count_among(labels) >= len(labels) / (1 + is_text) else None
    is_headed = has_header and (is_cost(first[2]) or not any(first[:2]))
    is_sure = is_headed or not is_number(labels[-1])
    are_costs = all(is_number(cost) or cost in NOT_LISTED for cost in costs[:3])
    return headed if is_sure and are_costs and are_pairs(headed, (0, 1)) else None


def _ends_by_content(headed: Headed, known: Known) -> Ends | None:
    """Find the two columns that hold known labels. Refuse what is plainly pairs that lack one."""
    headings = headed.headings

    def holds_labels(column: int) -> bool:
        cells = [*{*headed.sample(column)}]
        return not is_cost(headings[column]) and 2 * known.count_among(cells) > len(cells)

    found = [column for column, one in enumerate(headings[:100]) if one and holds_labels(column)]
    if len(found) == 1 and (layer := layer_of(headings[found[0]])) and any(map(is_cost, headings)):
        other = "homes" if layer == "stops" else "stops"
        cause = f"beside {quote(headings[found[0]])}, there is no column of {other}"
        raise headed.table.source.error(cause, headed.line)
    return (found[0], found[1]) if len(found) == 2 < len(headings) else None


def _are_points(headed: Headed, ends: Ends, *, is_named: bool) -> bool:
    """Opening hours are a from and a to as well, but unlike pairs they come more than once."""
    source, headings = headed.table.source, headed.headings
    if not heads_points(source, headings):
        return False
    pairs = [*zip(*map(headed.sample, ends), strict=True)]
    is_a_layer = all(layer_of(headings[column]) for column in ends)  # such as a home and its stop
    if is_named or is_a_layer or len({*pairs}) < len(pairs) or not are_pairs(headed, ends):
        return True
    # Pairs with the coordinates of both ends, or with a line between them, are pairs.
    start, end = (headings[column] for column in ends)
    others = [heading for column, heading in enumerate(headings) if column not in ends]
    has_both = sum("lat" in heading.casefold() for heading in others) > 1
    are_labels = label_rank(start) is not None and label_rank(end) is not None
    has_lines = "LINESTRING" in str(headed.head[0])
    if has_both or has_lines or (are_labels and any(map(is_cost, others))):
        return False
    raise _point_or_pair(headed, start, end)


def _refuse_costs_as_points(headed: Headed) -> None:
    """Costs may stand under headings that points have too, in a table that is no clean matrix."""
    headings, columns = headed.headings, [headed.sample(column) for column in range(9)]
    size, names = min(len(headed.head), 5), {*headings} - {""}
    for offset, cells in enumerate(columns[:4]):
        corner = columns[offset : offset + size]
        pairs = [(corner[j][i], corner[i][j]) for i, j in combinations(range(size), 2)]
        is_mirrored = len({*pairs}) >= size > 3 and all(a == b and is_number(a) for a, b in pairs)
        if is_mirrored or len(names & {*cells}) >= max(3, len(cells) / 2):
            raise headed.table.source.error(_MATRIX_OR_POINTS, headed.line)
    if len(headings) == 3 and is_cost(headings[2]) and are_pairs(headed, (0, 1)):
        # Points on a grid are pairs of the same numbers too, but nothing marks their diagonal.
        starts, ends, costs = columns[:3]
        to_itself = {c.strip("0.,") for a, b, c in zip(starts, ends, costs, strict=True) if a == b}
        is_dense = len(starts) >= max(6, 2 * min(len({*starts}), len({*ends})))
        if "".join(starts + ends).isdecimal() and is_dense and to_itself <= {""}:
            raise _point_or_pair(headed, *headings[:2])


def _point_or_pair(headed: Headed, start: str, end: str) -> Exception:
    fix = headed.table.source.naming(("from", start), ("to", end))
    cause = f"a row may be a point or a pair; for pairs give {fix}"
    return headed.table.source.error(f"{cause}, and for points name x and y so", headed.line)
