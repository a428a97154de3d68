"""Find a matrix below any titles, and whether its first row and column are labels or entries."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from itertools import pairwise, starmap

from cspbench.reading.cells.table import Row, Table, trimmed
from cspbench.reading.labels import counts_up, label_key, whole_number
from cspbench.reading.limits import MAX_STOPS_TIMES_VERTICES
from cspbench.reading.links import Known
from cspbench.reading.numbers import NOT_LISTED, is_number
from cspbench.reading.tables.layout import SAMPLE, Layout, Line, as_square, is_to_itself

_MOST_TITLES = 12
_MOST_INDEXES = 3


@dataclass(frozen=True)
class MatrixFinder:
    """Only a matrix that `is_square` may be a triangle. Only an instance's own has none `known`."""

    table: Table
    known: Known | None
    is_square: bool
    is_value: Callable[[str], bool] = is_number

    def layout(self) -> Layout | None:
        header, first_line = self._top()
        lines = self._lines(first_line) if first_line else []
        if not (filled := [line for line in lines if line.width]):
            return None
        top, body = (Line.of(*header), filled) if header else (filled[0], filled[1:])
        if header:
            top, body = self._without_notes(top, body)
        margin = min(line.lead for line in (top, *body))
        column = self._label_column(top, body, margin)
        is_headed, is_labelled = self._edges(top, body, margin, column, is_headed=bool(header))
        is_a_count = self.is_square and top.text in (str(len(body)), str(len(body) + 1))
        if is_a_count and is_headed and not is_labelled:
            is_headed, filled = False, body  # It stands above the lone first cell of a triangle.
        if not (body := body if is_headed else filled):
            return None
        offset = margin if is_headed or self.is_square else 0
        if is_labelled:
            offset = 1 + (min(line.lead for line in body) if column is None else column)
        elif self.known and len(body) not in self.known.sizes:
            # Without labels, a row of empty cells is a place that is near no other.
            body = [line for line in lines if line.number >= body[0].number]
        names = top.cells(offset, top.width) * is_headed
        corner, widest = top.cell(offset - 1) * is_headed, max(line.width for line in body)
        layout = Layout(self.table, body, names, corner, offset, is_labelled, widest - offset)
        is_a_label = label_key(corner) in map(label_key, layout.labels) and corner not in names
        if corner and (widest == top.width + 1 or (is_a_label and not is_number(corner))):
            names, corner = [corner, *names], ""  # R and aligned text have no cell in the corner.
        layout = replace(layout, names=names, corner=corner, width=len(names) or layout.width)
        return as_square(layout) if self.is_square else layout

    def _is_word(self, cell: str) -> bool:
        return not self.is_value(cell) and cell not in NOT_LISTED

    def _is_data(self, cells: list[str]) -> bool:
        """Unlike a header, even a faulty row of entries has hardly any different words."""
        first, *rest = [*filter(None, cells)][:SAMPLE]
        words, values = {*filter(self._is_word, rest)}, sum(map(self.is_value, rest or [first]))
        return len(words) < max(values, len(rest) / 2) or (len(words) == values == 1 < len(rest))

    def _top(self) -> tuple[Row | None, int]:
        """Return a header of words, if there is one, and the line at which the rows start, or 0."""
        head, is_spaced = self.table.head[: _MOST_TITLES + 2], bool(self.table.spaced)

        def is_title(cells: list[str], following: list[str]) -> bool:
            """A count, or the like of "May 2024", is narrower than the rows of even a triangle."""
            is_short = len(following) > len(cells) + 1 or not self._is_data(following)
            is_short = is_short and self.is_square and len(cells) <= 1 + is_spaced
            return is_short or not self._is_data(cells)

        rows = (row for row, after in pairwise(head + head[-1:]) if not is_title(row[1], after[1]))
        if (first := next(starmap(Line.of, rows), None)) is None:
            return None, 0
        above = [row for row in head if row[0] < first.number]
        fewest = max(first.lead + 2, first.width - 1)
        for line, cells in [row for row in above if len(row[1]) >= fewest or not row[1][0]][-1:]:
            # Between blanks, any sentence is a row of words.
            is_bare = len(cells) < first.width and is_to_itself(first.cell(0))
            if not is_spaced or (self.known.count_among(cells) if self.known else not is_bare):
                # A label alone is a row. A word that heads no column is pandas' name for the rows.
                known = self.known.count_among if self.known else {*cells}.intersection
                lone = [row for row in above if row[0] > line]
                if lone and not known(lone[0][1]):
                    name = lone.pop(0)[1][-1]
                    cells = cells if len(cells) < first.width else [name, *cells[1:]]
                return (line, cells), lone[0][0] if lone else first.number
        # The first row of a lower triangle with no diagonal is its label alone.
        is_strict = self.is_square and first.width == 2 and not is_to_itself(first.cell(1))
        is_strict = is_strict and self._is_word(first.cell(0))
        return None, above[-1][0] if above and is_strict else first.number

    def _lines(self, first_line: int) -> list[Line]:
        """Return no rows if an instance's own are soon too many for their width."""
        source, widest = self.table.source, 0
        most = self.known.most_values if self.known else MAX_STOPS_TIMES_VERTICES
        lines: list[Line] = []
        for number, cells in self.table.rows(first_line, or_empty=not self.is_square):
            lines.append(Line.of(number, cells))
            widest = max(widest, len(cells))
            if self.known is None and len(lines) > widest + _MOST_TITLES:
                return []
            source.check_size(max(len(lines) - 1, 1), number)
            if len(lines) * widest > most:
                size = f"{len(lines):,} × {widest:,} cells"
                raise source.error(f"a matrix of {size} is too large for this instance", number)
        return lines

    def _without_notes(self, top: Line, body: list[Line]) -> tuple[Line, list[Line]]:
        """Of words after the entries, put the rows' labels first, and drop a column of notes."""
        last = max(top.width, body[0].width) - 1
        firsts, cells = ([line.cell(at) for line in body[:SAMPLE]] for at in (top.lead, last))
        name = top.cell(last)
        is_a_label = self.known.get(name) is not None if self.known else name in firsts
        if is_a_label or last < 2 or not all(map(self._is_word, cells)):
            return top, body
        are_labels = not any(map(self._is_word, firsts)) and len({*cells}) == len(cells)

        def moved(line: Line) -> Line:
            entries = [line.cell(last)] * are_labels + line.cells(0, last)
            return Line.of(line.number, trimmed(entries))

        return moved(top), [*map(moved, body)]

    def _label_column(self, top: Line, body: list[Line], margin: int) -> int | None:
        """Find a column of words, or one after an index whose cells head the next columns."""
        for column in range(margin + _MOST_INDEXES, margin - 1, -1):
            cells, names = [line.cell(column) for line in body[:SAMPLE]], top.cells(column + 1, 5)
            is_repeated = len({*names}) > 2 and cells[: len(names)] == names and column > margin
            if is_repeated and self._is_word(top.cell(column)):
                return column
            if 2 * len({*filter(self._is_word, cells)}) > len({*cells}):
                return column
        return None

    def _edges(
        self, top: Line, body: list[Line], margin: int, column: int | None, *, is_headed: bool
    ) -> tuple[bool, bool]:
        """Say whether the first row and the first column are labels. A row of words always is."""
        known, at = None if self.is_square else self.known, margin if column is None else column
        corner, *names = top.cells(at, top.width) or [""]
        firsts, widths = [line.cell(at) for line in body], [line.width for line in (top, *body)]
        height, width, is_short = len(widths), max(widths) - at, max(widths) == top.width + 1
        if is_headed:
            is_wide = known.get(corner) is None if known else width == height
            return True, column is not None or not corner or is_short or is_wide
        is_even = max(widths) in widths[1:2] or known is not None
        if is_short and is_even and height > 2 and self._are_labels([corner, *names]):
            return True, True
        if column is not None:
            is_beyond = len(body) == len(names) and widths != [*range(top.width, at, -1)]
            is_unknown = known and known.get(corner) is None and self._are_labels(names)
            return not corner or bool(is_unknown if known else is_beyond), True
        if self._is_word(corner):
            return self._are_labels(names), True
        if not corner:
            # With no number in its corner, a bare matrix's first row and column look like labels.
            is_rising = all((len(a), a) < (len(b), b) for a, b in pairwise(names))
            is_blank = not any(line.cell(at + row) for row, line in enumerate(body[:SAMPLE], 1))
            is_bare = is_blank and not is_rising and {*names} != {*firsts} and height == width
            is_both = _may_be_labels(firsts) and self._are_labels(names) and not is_bare
            return is_both, is_both
        sizes = known.sizes if known else {min(height, width)}
        is_tall, is_wide = (size not in sizes and size - 1 in sizes for size in (height, width))
        is_headed = is_tall and self._are_labels([corner, *names])
        return is_headed, is_wide and self._are_labels([corner, *firsts][is_headed:])

    def _are_labels(self, cells: list[str]) -> bool:
        is_known = self.known is None or 2 * self.known.count_among(cells) > len(cells)
        return _may_be_labels(cells) and (is_known or counts_up(cells))


def _may_be_labels(cells: list[str]) -> bool:
    others = [cell for cell in cells if whole_number(cell) is None]
    are_fit = not any(is_number(cell) or cell in NOT_LISTED for cell in others)
    return are_fit and len({*cells}) == len(cells) > 0
