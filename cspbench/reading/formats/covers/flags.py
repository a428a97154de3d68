"""Cover sets as a matrix of 0 and 1, in which a row covers the columns that it marks."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from cspbench.reading.formats.covers.columns import REACH, names_the_covered
from cspbench.reading.formats.covers.sets import CoverSets
from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.tables.table import Row, Table
from cspbench.reading.labels import VertexFinder, counts_up
from cspbench.reading.source import quote

_YES = re.compile(r"1(?:[.,]0+)?(?:e\+00)?|true|t|wahr|yes|y|x|✓", re.IGNORECASE)
_NO = re.compile(r"0(?:[.,]0+)?(?:e\+00)?|false|f|falsch|no|n|-|\.|", re.IGNORECASE)
_MOST_TITLES = 10


class FlagMatrix(NamedTuple):
    """Where the flags are. `columns` has the vertices above them, if the file does."""

    table: Table
    first_line: int
    offset: int
    is_labelled: bool
    columns: list[int] | None = None
    corner: str = ""


def flag(cell: str) -> bool | None:
    return True if _YES.fullmatch(cell) else False if _NO.fullmatch(cell) else None


def find_flags(table: Table, finder: VertexFinder, n: int) -> FlagMatrix | None:
    for top, (line, cells) in enumerate(table.head[:_MOST_TITLES]):
        rows = table.head[top:]
        if len(rows) > 1 and (found := _under_header(table, finder, n, rows)):
            return found
        # In a list of three or more zeros and ones, some vertex would come twice.
        for offset in (0, 1):
            is_wide = all(len(row) == len(cells) >= max(3 + offset, offset * n) for _, row in rows)
            if is_wide and _are_flags(rows, offset) and len(rows) > 1:
                return FlagMatrix(table, line, offset, is_labelled=offset == 1)
        first = next(filter(None, cells))
        if finder.get(first) is not None or is_number(first):
            break
    return None


def read_flags(matrix: FlagMatrix, sets: CoverSets) -> None:
    source, finder = matrix.table.source, sets.finder(matrix.table.source)
    columns = matrix.columns or sets.file_order
    marks: dict[int, list[int]] = {}
    for index, (line, cells) in enumerate(matrix.table.rows(matrix.first_line)):
        flags = cells[matrix.offset :]
        is_short = matrix.columns is None and len(flags) < len(columns)
        if len(flags) > len(columns) or is_short or index == len(sets.labels):
            raise source.error(f"expected a matrix of 0 and 1 for {len(columns)} vertices", line)
        meanings = {cell: flag(cell) for cell in set(flags)}
        if odd := [cell for cell in flags if meanings[cell] is None]:
            raise source.error(f"a cover matrix holds 0 and 1, not {quote(odd[0])}; {REACH}", line)
        label = cells[matrix.offset - 1]
        vertex = finder.find(label, line) if matrix.is_labelled else columns[index % len(columns)]
        if vertex in marks:
            raise source.error(f"{quote(sets.labels[vertex])} has a row already", line)
        marks[vertex] = [v for v, cell in zip(columns, flags, strict=False) if meanings[cell]]
    if not matrix.is_labelled and len(marks) != len(columns):
        raise source.error(f"a matrix without labels needs {len(columns)} rows, not {len(marks)}")
    # Homes cover nothing, so if only the rows have any, it is the columns that cover.
    has_home_rows = max(marks) >= sets.stops > max(columns)
    is_covered = has_home_rows or names_the_covered(matrix.corner)
    for vertex, others in marks.items():
        sets.add(vertex, others, is_covered=is_covered)


def _under_header(table: Table, finder: VertexFinder, n: int, rows: list[Row]) -> FlagMatrix | None:
    (_, header), *body = rows
    first_line, widest = body[0][0], max(len(cells) for _, cells in body)
    if (columns := _vertices(finder, header)) and len(columns) == n > 2:
        # R writes no corner, and pandas may write no index.
        offset = widest - n
        is_full = all(len(cells) == widest for _, cells in body)
        if offset in (0, 1) and is_full and _are_flags(body, offset):
            return FlagMatrix(table, first_line, offset, offset == 1, columns)
    offset = 1 + min(next(c for c, cell in enumerate(cells) if cell) for _, cells in body)
    corner, names = "".join(header[:offset]), header[offset:]
    odd = [name for name in names if finder.get(name) is None]
    is_a_header = finder.get(corner.removesuffix(":")) is None
    if odd and len(names) - len(odd) == n > 2 and is_a_header:
        cause = f"{quote(odd[0])} is no vertex, but heads a column of the cover matrix"
        raise table.source.error(cause, rows[0][0])
    if len(names) < 2 or not (columns := _vertices(finder, names)) or corner.endswith(":"):
        return None
    # pandas heads the columns of a list 0, 1, 2, which are vertices too.
    may_be_a_list = finder.get(corner) is not None or is_number(corner)
    if len(names) < n and (may_be_a_list or (len(names) == 2 and counts_up(names))):
        return None
    if (len(names) < n or may_be_a_list) and not _are_flags(body, offset):
        return None
    return FlagMatrix(table, first_line, offset, True, columns, corner)


def _vertices(finder: VertexFinder, names: Sequence[str]) -> list[int]:
    """Return the vertices, or nothing unless the names are all different ones."""
    vertices = [vertex for vertex in map(finder.get, names) if vertex is not None]
    return vertices if len(set(vertices)) == len(names) else []


def _are_flags(rows: Sequence[Row], offset: int) -> bool:
    return all(flag(cell) is not None for cell in {c for _, cells in rows for c in cells[offset:]})
