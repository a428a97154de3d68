"""Whether a table is a matrix, square or a triangle, below any titles and beside any index."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import dropwhile, pairwise

from cspbench.errors import InputError
from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.shapes.matrix_layout import (
    MatrixLayout,
    Outline,
    by_position,
    is_entries,
    is_entry,
    slants,
)
from cspbench.reading.formats.tables.records import label_rank
from cspbench.reading.formats.tables.table import Table, cell_at
from cspbench.reading.labels import counts_up, label_key, whole_number

_MOST_TITLES = 6


def find_matrix(table: Table) -> MatrixLayout | None:
    """Raise `InputError` if the table is a matrix in two ways."""
    if margin := _columns_before_labels(table):
        return _find(replace(table, margin=margin))
    return _find(table)


def _columns_before_labels(table: Table) -> int:
    """Count the columns, such as an index, before one whose cells head the columns after it."""
    head = [cells for _, cells in table.head]
    header, *rows = [*dropwhile(lambda cells: sum(map(bool, cells)) < 4, head)] or [[]]
    for column in (1, 2, 3):
        names = header[column + 1 : column + 6]
        below = rows[: len(names)]
        is_same = [cell_at(cells, column) for cells in below] == names
        if len(set(names)) > 2 and is_same and all(any(cells[:column]) for cells in below):
            # By symmetry, the first costs of a matrix are the same across and down too.
            is_a_cost = is_entry(header[column]) or (
                all(map(is_number, names)) and label_rank(header[column]) is None
            )
            return 0 if is_a_cost else column
    return 0


def _find(table: Table) -> MatrixLayout | None:
    head = [cells for _, cells in table.head[: 3 * _MOST_TITLES]]
    first = next((i for i, cells in enumerate(head) if _is_labelled_entries(cells)), None)
    if first is None:
        return None
    start = max(0, first - 3)
    if any(_is_no_title(*pair) for pair in pairwise(head[: start + 1])):
        return None
    outlines = _outlines(table, table.head[start][0])
    for top in range(min(_MOST_TITLES, len(outlines) - 1)):
        fits = list(_layouts(table, outlines[top:]))
        if len(fits) > 1 or (fits and _has_a_corner_of_zero(fits[0])):
            raise table.source.error(
                "the first column may be labels or costs; put a row of labels above the matrix "
                "and a column of them before it, with an empty corner",
                outlines[top].line,
            )
        if fits:
            return fits[0]
        if _is_no_title(outlines[top].cells, outlines[top + 1].cells):
            break
    return None


def _is_no_title(cells: list[str], following: list[str]) -> bool:
    is_like_the_next = len(cells) == len(following) and is_number(cells[-1])
    return len(cells) > 2 and (is_like_the_next or _is_labelled_entries(cells))


def _is_labelled_entries(cells: list[str]) -> bool:
    return is_entries(cells, 1 + next(column for column, cell in enumerate(cells) if cell))


def _outlines(table: Table, first_line: int) -> list[Outline]:
    """Go through all rows, unless there are soon too many for their width."""
    outlines: list[Outline] = []
    widest = 0
    try:
        for line, cells in table.rows(first_line):
            filled = (column for column, cell in enumerate(cells) if cell)
            lead, second = next(filled), next(filled, len(cells))
            kept = cells if len(outlines) < 50 else []
            outlines.append(Outline(line, len(cells), lead, second, cells[lead], kept))
            widest = max(widest, len(cells))
            if len(outlines) > widest + 2 * _MOST_TITLES:
                return []
    except InputError:
        return []  # With another separator, the quotes may well be closed.
    return outlines


def _layouts(table: Table, rows: list[Outline]) -> Iterator[MatrixLayout]:
    header, body = rows[0], rows[1:]
    if labelled := _under_header(table, header, body):
        yield labelled
        return
    names = header.cells[header.lead :]
    are_names = not any(map(is_number, names)) or counts_up(names) or len(names) == len(body)
    if are_names and all(names) and (layout := by_position(table, body, names, labelled=False)):
        yield layout
        return
    for is_labelled in (False, True):
        if layout := by_position(table, rows, None, labelled=is_labelled):
            yield layout


def _under_header(table: Table, header: Outline, body: list[Outline]) -> MatrixLayout | None:
    """Try labels both above and before the entries."""
    offset = body[0].lead + 1
    corner = cell_at(header.cells, offset - 1)
    keys = [label_key(row.first_cell) for row in body]
    # R and aligned text have no cell in the corner.
    is_cornerless = max(row.width for row in body) == header.width + 1 or (
        label_key(corner) in keys and not is_number(corner)
    )
    names = header.cells[offset - bool(corner and is_cornerless) :]
    if any(row.lead != offset - 1 for row in body) or (is_number(corner) and not is_cornerless):
        return None
    columns = [*map(label_key, names)]
    if _are_costs_for_labels(table, header, body, names):
        return None
    is_a_word = body[0].width == offset and not is_entry(body[0].first_cell)
    if is_a_word and keys[0] not in columns and len(body) > 2:
        body, keys = body[1:], keys[1:]  # pandas gives the name of the index a row of its own.
    shared = len(set(keys) & set(columns))
    if set(keys) != set(columns) and (layout := by_position(table, body, names, labelled=True)):
        # Names that are shared must not disagree about their place, unless one side only counts.
        agree = sum(key == column for key, column in zip(keys, columns, strict=True))
        if agree == shared or (counts_up(names) and all(layout.diagonal())):
            return layout
    is_sparse = 8 * sum(row.width for row in body) < len(body) * len(names)
    most_rows = len(names) + 2 * (len(names) > 3)
    are_costs = any(is_entries(row.cells, offset) for row in body[:3])
    if shared < max(2, len(body) - 2) or len(body) > most_rows or is_sparse or not are_costs:
        return None
    labels = [row.first_cell for row in body]
    if set(keys) != set(columns):
        lone = [name for name, key in zip(labels, keys, strict=True) if key not in columns]
        # The first vertex of an upper triangle heads no column.
        labels = names + lone if keys[0] in columns else lone + names
    for some, line in ((columns, header.line), (keys, None)):
        if len(set(some)) < len(some) or "" in some:
            twice = next(key for place, key in enumerate(some) if not key or key in some[:place])
            fault = f"has the label {twice!r} twice" if twice else "lacks a label"
            raise table.source.error(f"the matrix {fault}", line)
    vertices = {label_key(name): vertex for vertex, name in enumerate(labels)}
    places = [vertices[key] for key in keys], [vertices[key] for key in columns]
    is_slanted, corner = slants(body, offset), "" if is_cornerless else corner
    return MatrixLayout(table, body, True, labels, *places, offset, is_slanted, True, corner)


def _are_costs_for_labels(
    table: Table, header: Outline, body: list[Outline], names: list[str]
) -> bool:
    """With no number in its corner, a bare matrix's first row and column look like labels."""
    is_square = len(body) == len(names) and max(row.width for row in body) == header.width
    if not is_square or not all(map(is_number, names)):
        return False
    if all((len(a), a) < (len(b), b) for a, b in pairwise(names)):
        return False
    if None in map(whole_number, names):
        return True
    lead = body[0].lead
    corner = cell_at(header.cells, lead)
    diagonal = {cell_at(row.cells, lead + place) for place, row in enumerate(body[:20], 1)}
    if diagonal == {corner} == {""}:
        raise table.source.error(
            "the first row and column may be labels or costs; "
            "put id in the corner for labels, or 0 for costs",
            header.line,
        )
    return diagonal == {corner}


def _has_a_corner_of_zero(layout: MatrixLayout) -> bool:
    if layout.names or layout.n < 3:
        return False
    return counts_up(layout.body[0].cells) and counts_up([row.first_cell for row in layout.body])
