"""Where the labels and the entries of a matrix are, and which sizes its rows allow."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from cspbench.reading.formats.numbers import NOT_LISTED, is_number
from cspbench.reading.formats.tables.table import Table, cell_at
from cspbench.reading.labels import counts_up

# What tools write for the cost from a vertex to itself.
_TO_ITSELF = re.compile(
    r"-?0*[.,]?0*(?:[eE][-+]?\d+)?|9{3,}(?:[.,][09]*)?|10{5,}(?:\.0*)?|2147483647|0?0:00:00"
)


class Outline(NamedTuple):
    """A row: its width, its first two filled columns, and its cells if it is near the top."""

    line: int
    width: int
    lead: int
    second: int
    first_cell: str
    cells: list[str]


@dataclass(frozen=True)
class MatrixLayout:
    """Where a matrix is.

    Attributes:
        names: Of the vertices, or nothing if they are only counted.
        rows, columns: The vertex of each row and of each column.
        offset: How many cells of a row precede its entries.
        is_slanted: The rows of an upper triangle are pushed to the left.
        is_named: Rows and columns have the same labels, which no table of points has.
    """

    table: Table
    body: list[Outline]
    has_header: bool
    names: list[str]
    rows: list[int]
    columns: list[int]
    offset: int
    is_slanted: bool
    is_named: bool = False
    corner: str = ""

    @property
    def n(self) -> int:
        return max(*self.rows, *self.columns) + 1

    def start(self, row: Outline) -> int:
        """Return the column of a row's first entry."""
        return len(self.columns) - (row.width - self.offset) if self.is_slanted else 0

    def diagonal(self, step: int = 0) -> list[str]:
        """Return the cells near the top that are on the diagonal, or this far to its right."""
        places = (
            (row, vertex + step - self.start(row))
            for row, vertex in zip(self.body, self.rows, strict=True)
        )
        return [cell_at(row.cells, self.offset + at) for row, at in places if at >= 0]


def by_position(
    table: Table, body: list[Outline], header: list[str] | None, *, labelled: bool
) -> MatrixLayout | None:
    """Without labels that match, only its size and its diagonal show that a table is a matrix."""
    m, margin = len(body), min(row.lead for row in body)
    names = [row.first_cell for row in body] if labelled else header or []
    if labelled and header and counts_up(names) and not re.fullmatch(r"[VX]?\d+", header[0]):
        names = header
    if len(set(names)) < len(names) or (labelled and any(row.lead != margin for row in body)):
        return None
    for n, shift, offset in _sizes(body, margin, labelled=labelled):
        if n < 2 or (header is not None and len(header) != n):
            continue
        rows, columns = list(range(shift, m + shift)), list(range(n))
        layout = MatrixLayout(
            table, body, header is not None, names, rows, columns, offset, slants(body, offset)
        )
        is_numbers = all(is_entries(row.cells, offset) for row in body[:3] if row.width > offset)
        if is_numbers and all(map(_is_to_itself, layout.diagonal())) and _has_costs(layout):
            return layout
    return None


def slants(body: list[Outline], offset: int) -> bool:
    return len(body) > 1 and all(
        row.width == body[0].width - index
        and (row.width == offset or offset in (row.lead, row.second))
        for index, row in enumerate(body)
    )


def is_entries(cells: list[str], offset: int) -> bool:
    some = cells[offset : offset + 20]
    return all(map(is_entry, some)) and any(map(is_number, cells[:20] + cells[-1:]))


def is_entry(cell: str) -> bool:
    return is_number(cell) or cell in NOT_LISTED


def _is_to_itself(cell: str) -> bool:
    return cell in NOT_LISTED or _TO_ITSELF.fullmatch(cell) is not None


def _sizes(body: list[Outline], margin: int, *, labelled: bool) -> Iterator[tuple[int, int, int]]:
    """Yield the sizes that the rows' widths allow, with the first row's vertex and the offset."""
    m, offset = len(body), margin + labelled
    widths = [row.width - offset for row in body]
    if max(widths) == m:
        yield m, 0, offset
    elif labelled and m > 2 and sorted(widths) == list(range(m)):
        names = [row.first_cell for row in body]
        if counts_up(names) or not all(map(is_number, names)):
            yield m, 0, offset
    # A triangle with neither labels nor a diagonal has a row too few.
    if not labelled and m > 2:
        if widths == list(range(1, m + 1)):
            yield m + 1, 1, offset
        elif widths == list(range(m, 0, -1)) and all(row.lead == margin for row in body):
            yield m + 1, 0, offset
        elif (
            margin
            and all(row.lead == margin + i for i, row in enumerate(body))
            and max(widths) == m
        ):
            yield m + 1, 0, offset - 1


def _has_costs(layout: MatrixLayout) -> bool:
    """Zeros beside the diagonal show that it is elsewhere, or that a few points begin at 0."""
    if layout.n > 3:
        return not all(map(_is_to_itself, layout.diagonal(-1) + layout.diagonal(1)))
    cells = [cell for step in (-2, -1, 1, 2) for cell in layout.diagonal(step)]
    listed = [cell for cell in cells if cell not in NOT_LISTED]
    return bool(listed) and not any(_is_to_itself(cell) or cell[0] == "-" for cell in listed)
