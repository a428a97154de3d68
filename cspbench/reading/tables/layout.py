"""Where the labels and the entries of a matrix are, below any titles and beside any index."""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from cspbench.reading.cells.table import Row, Table, cell_at
from cspbench.reading.labels import counts_up, label_key, whole_number
from cspbench.reading.limits import MAX_STOPS_TIMES_VERTICES
from cspbench.reading.links import Known
from cspbench.reading.numbers import NOT_LISTED, is_number

# What tools write for the cost from a vertex to itself.
_TO_ITSELF = re.compile(
    r"-?0*[.,]?0*(?:[eE][-+]?\d+)?|9{3,}(?:[.,][09]*)?|10{5,}(?:\.0*)?|2147483647|0?0:00(?::00)?"
)
_MOST_TITLES = 12
_MOST_INDEXES = 3
_SAMPLE = 20


class Line(NamedTuple):
    """A row: its width, how many of its first cells are empty, and its cells joined by NUL."""

    number: int
    width: int
    lead: int
    text: str

    def cells(self, start: int, count: int) -> list[str]:
        return self.text.split("\0", start + count)[start : start + count]

    def cell(self, column: int) -> str:
        return "".join(self.cells(column, 1)) if column >= 0 else ""


@dataclass(frozen=True)
class Layout:
    """Where a matrix is.

    Attributes:
        names: The labels above the entries, if there are any.
        offset: How many cells of a row precede its entries. If `is_labelled`, the last is a label.
        width: How many columns the entries have.
        is_slanted: The rows of an upper triangle are pushed to the left.
        skipped: A triangle without labels or a diagonal lacks a row: the first or the last.
    """

    table: Table
    body: list[Line]
    names: list[str]
    corner: str
    offset: int
    is_labelled: bool
    width: int = 0
    is_slanted: bool = False
    skipped: str = ""

    @property
    def labels(self) -> list[str]:
        return [line.cell(self.offset - 1) for line in self.body] if self.is_labelled else []

    def start(self, line: Line) -> int:
        """Return the column of a row's first entry."""
        if self.is_slanted:
            return self.width - (line.width - self.offset)
        return int(self.skipped == "last")

    def diagonal(self, step: int = 0) -> list[str]:
        """Return the cells near the top that are on the diagonal, or this far to its right."""
        rows = enumerate(self.body[:_SAMPLE], step + (self.skipped == "first"))
        places = ((line, column - self.start(line)) for column, line in rows)
        return [line.cell(self.offset + at) for line, at in places if at >= 0]


def is_to_itself(cell: str) -> bool:
    return cell in NOT_LISTED or _TO_ITSELF.fullmatch(cell) is not None


def find_layout(
    table: Table,
    known: Known | None,
    *,
    is_square: bool,
    is_value: Callable[[str], bool] = is_number,
) -> Layout | None:
    """Only a matrix that `is_square` may be a triangle. `known` is for any other."""

    def is_word(cell: str) -> bool:
        return not is_value(cell) and cell not in NOT_LISTED

    if (found := _top(table, is_value, is_word, is_square=is_square)) is None:
        return None
    header, first_line = found
    if not (lines := _lines(table, first_line, known, is_square=is_square)):
        return None
    filled = [line for line in lines if line.width]
    top = header or filled[0].text.split("\0")
    body = filled if header else filled[1:]
    widest = max(line.width for line in filled)
    margin = min(_lead(top), *(line.lead for line in filled))
    column = _label_column(top, body, margin, is_word)
    if header is None:
        is_headed, is_labelled = _numeric_edges(
            top, body, column, margin, known, is_word, is_square
        )
        header, body = (top, body) if is_headed else (None, filled)
    elif column is not None or not top[margin] or len(top) < widest:
        is_labelled = True
    elif is_square or known is None:
        is_labelled = widest - margin == len(body) + 1
    else:
        is_labelled = known.get(top[margin]) is None
    if not body:
        return None
    if is_labelled:
        column = min(line.lead for line in body) if column is None else column
    elif not is_square:
        # Without labels, a row of empty cells is a place that is near no other.
        is_short = known is not None and len(body) not in known.sizes
        body = [line for line in lines if line.number >= body[0].number] if is_short else body
        margin = margin if header else 0
    offset = column + 1 if is_labelled and column is not None else margin
    names, corner = _split(header or [], offset, body, is_labelled)
    layout = Layout(table, body, names, corner, offset, is_labelled)
    entries = max(line.width for line in body) - offset
    return (
        _as_square(layout, entries) if is_square else replace(layout, width=len(names) or entries)
    )


def _is_text(cell: str) -> bool:
    return not is_number(cell) and cell not in NOT_LISTED


def _lead(cells: list[str]) -> int:
    return next((column for column, cell in enumerate(cells) if cell), len(cells))


def _top(
    table: Table,
    is_value: Callable[[str], bool],
    is_word: Callable[[str], bool],
    *,
    is_square: bool,
) -> tuple[list[str] | None, int] | None:
    """Return a header of words, if there is one, and the line at which the rows start."""

    def is_data(cells: list[str]) -> bool:
        some = [*filter(None, cells)][:_SAMPLE]
        rest = some[1:] or some
        return any(map(is_value, rest)) and 2 * sum(map(is_word, rest)) <= len(rest) - (
            not is_value(rest[-1])
        )

    def is_title(cells: list[str], following: list[str]) -> bool:
        """A count, or the like of "May 2024", is narrower than the rows of even a triangle."""
        is_short = is_square and len(cells) <= 1 + bool(table.spaced)
        is_short = is_short and (len(following) > len(cells) + 1 or not is_data(following))
        return is_short or not is_data(cells)

    head: list[Row] = table.head[: _MOST_TITLES + 2]
    pairs = enumerate(pairwise([*head, *head[-1:]]))
    start = next((at for at, (row, after) in pairs if not is_title(row[1], after[1])), None)
    if start is None:
        return None
    first = head[start][1]
    above = [row for row in head[:start] if len(row[1]) > _lead(first) + 1 or _lead(row[1])]
    header = above[-1] if above and len(above[-1][1]) >= len(first) - 1 else None
    between = [row for row in head[:start] if not header or row[0] > header[0]]
    if header:
        # A label with no entries is a row. A word that heads no column is pandas' name for them.
        rows = [row for row in between if not is_square or row[1][-1] in header[1]]
        return header[1], (rows or [head[start]])[0][0]
    # The first row of a lower triangle with no diagonal is its label alone.
    is_strict = is_square and len(first) == 2 and is_word(first[0]) and not is_to_itself(first[1])
    return None, (between[-1] if between and is_strict else head[start])[0]


def _lines(table: Table, first_line: int, known: Known | None, *, is_square: bool) -> list[Line]:
    """Go through all rows. Return none if an instance's own are soon too many for their width."""
    lines: list[Line] = []
    widest = 0
    for number, cells in table.rows(first_line, or_empty=not is_square):
        lines.append(Line(number, len(cells), _lead(cells), "\0".join(cells)))
        widest = max(widest, len(cells))
        if known is None and len(lines) > widest + _MOST_TITLES:
            return []
        table.source.check_size(max(len(lines), widest) - 1 or 1, number)
        most = MAX_STOPS_TIMES_VERTICES if known is None else 4 * max(known.sizes) ** 2 + 4 * 10**6
        if len(lines) * widest > min(most, MAX_STOPS_TIMES_VERTICES):
            cause = f"a matrix of {len(lines):,} × {widest:,} cells is too large for this instance"
            raise table.source.error(cause, number)
    return lines


def _label_column(
    top: list[str], body: list[Line], margin: int, is_word: Callable[[str], bool]
) -> int | None:
    """Find a column of words, or one after an index whose cells head the columns that follow."""
    for column in range(margin + _MOST_INDEXES, margin - 1, -1):
        cells = [line.cell(column) for line in body[:_SAMPLE]]
        names = top[column + 1 : column + 6]
        is_repeated = len({*names}) > 2 and cells[: len(names)] == names and column > margin
        if 2 * sum(map(is_word, cells)) > len(cells) or (is_repeated and is_word(top[column])):
            return column
    return None


def _numeric_edges(
    top: list[str],
    body: list[Line],
    column: int | None,
    margin: int,
    known: Known | None,
    is_word: Callable[[str], bool],
    is_square: bool,
) -> tuple[bool, bool]:
    """Say whether a first row of numbers, and the first column, are labels rather than entries."""
    at = margin if column is None else column
    corner, names = cell_at(top, at), top[at + 1 :]
    firsts, widths = [line.cell(at) for line in body], [len(top), *(line.width for line in body)]
    height, width = len(widths), max(widths) - at

    def may_be_labels(cells: list[str]) -> bool:
        are_numbers = all(whole_number(cell) is not None or _is_text(cell) for cell in cells)
        return are_numbers and len({*cells}) == len(cells) > 0

    def are_labels(cells: list[str]) -> bool:
        is_known = known is None or 2 * known.count_among(cells) > len(cells)
        return may_be_labels(cells) and (is_known or counts_up(cells))

    if column is not None:
        is_beyond = len(body) == len(names) and widths != [*range(widths[0], at, -1)]
        is_unknown = known is not None and known.get(corner) is None and are_labels(names)
        return not corner or (is_beyond if is_square else is_unknown), True
    if is_word(corner):
        return (are_labels(names) if body else False), True
    if not corner:
        is_both = may_be_labels(firsts) and are_labels(names)
        is_both = is_both and not (is_square and _is_a_bare_square(names, firsts, body, at))
        return is_both, is_both
    if len(top) > 1 and {*widths[1:]} == {len(top) + 1} and are_labels(top[at:]):
        return True, True  # R has no cell in the corner.
    sizes = {min(height, width)} if is_square or known is None else known.sizes
    is_headed = height not in sizes and height - 1 in sizes and are_labels(top[at:])
    is_labelled = (
        width not in sizes and width - 1 in sizes and are_labels([corner, *firsts][is_headed:])
    )
    return is_headed, is_labelled


def _is_a_bare_square(names: list[str], firsts: list[str], body: list[Line], at: int) -> bool:
    """With no number in its corner, a bare matrix's first row and column look like labels."""
    if all((len(a), a) < (len(b), b) for a, b in pairwise(names)) or not all(map(is_number, names)):
        return False
    is_blank = not any(line.cell(at + row) for row, line in enumerate(body[:_SAMPLE], 1))
    return is_blank and {*names} != {*firsts} and len(names) == len(firsts)


def _split(
    header: list[str], offset: int, body: list[Line], is_labelled: bool
) -> tuple[list[str], str]:
    """Return the labels above the entries, and the corner. R and aligned text have none."""
    corner = cell_at(header, offset - 1) * is_labelled
    labels = {label_key(line.cell(offset - 1)) for line in body} if corner else ()
    is_short = max(line.width for line in body) == len(header) + 1
    is_a_label = label_key(corner) in labels and corner not in header[offset:]
    if corner and (is_short or (is_a_label and not is_number(corner))):
        return header[offset - 1 :], ""
    return header[offset:], corner


def _as_square(layout: Layout, entries: int) -> Layout:
    """Find out whether it is a triangle, and how that is laid out."""
    body, m = layout.body, len(layout.body)
    widths = [line.width - layout.offset for line in body]
    firsts = [line.cell(layout.offset) for line in body]
    is_falling = m > 1 and widths == [*range(widths[0], widths[0] - m, -1)]
    is_slanted = (
        is_falling
        and all(firsts[:-1])
        and (
            all(map(is_to_itself, firsts))
            or (m > 2 and not is_to_itself(body[1].cell(layout.offset + 1) or "1"))
        )
    )
    is_upper = is_slanted or all(line.lead == layout.offset + i for i, line in enumerate(body))
    is_lower = widths == [*range(1, m + 1)]
    width = len(layout.names) or (max(entries, m) if entries >= m - 1 else entries)
    layout = replace(layout, width=width, is_slanted=is_slanted)
    if layout.is_labelled or m < 3 or entries != m or not (is_upper or is_lower):
        return layout
    if len(layout.names) == m or (not layout.names and all(map(is_to_itself, layout.diagonal()))):
        return layout
    return replace(layout, width=m + 1, skipped="first" if is_lower else "last")
