"""Where the labels and the entries of a matrix are, and how a triangle of one is laid out."""

import re
from dataclasses import dataclass, replace
from typing import NamedTuple

from cspbench.reading.cells.table import Table
from cspbench.reading.numbers import NOT_LISTED

# What tools write for the cost from a vertex to itself.
_TO_ITSELF = re.compile(
    r"-?0*[.,]?0*(?:[eE][-+]?\d+)?|9{3,}(?:[.,][09]*)?|10{5,}(?:\.0*)?|2147483647|0?0:00(?::00)?"
)
SAMPLE = 20


class Line(NamedTuple):
    """A row: its width, how many of its first cells are empty, and its cells joined by NUL."""

    number: int
    width: int
    lead: int
    text: str

    @classmethod
    def of(cls, number: int, cells: list[str]) -> "Line":
        lead = next((column for column, cell in enumerate(cells) if cell), len(cells))
        return cls(number, len(cells), lead, "\0".join(cells))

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
        rows = enumerate(self.body[:SAMPLE], step + (self.skipped == "first"))
        places = ((line, column - self.start(line)) for column, line in rows)
        return [line.cell(self.offset + at) for line, at in places if at >= 0]


def is_to_itself(cell: str) -> bool:
    return cell in NOT_LISTED or _TO_ITSELF.fullmatch(cell) is not None


def as_square(layout: Layout) -> Layout:
    """Find out whether it is a triangle, and of which kind."""
    body, offset, m = layout.body, layout.offset, len(layout.body)
    widths, firsts = [line.width - offset for line in body], [line.cell(offset) for line in body]
    is_falling = m > 1 and widths == [*range(widths[0], widths[0] - m, -1)] and all(firsts[:-1])
    lacks_diagonal = m > 2 and not is_to_itself(body[1].cell(offset + 1) or "1")
    is_slanted = is_falling and (all(map(is_to_itself, firsts)) or lacks_diagonal)
    is_upper = is_slanted or all(line.lead == offset + row for row, line in enumerate(body))
    is_lower = widths == [*range(1, m + 1)]
    width = len(layout.names) or (m if max(widths) == m - 1 else max(widths))
    layout = replace(layout, width=width, is_slanted=is_slanted)
    if layout.is_labelled or m < 3 or max(widths) != m or not (is_upper or is_lower):
        return layout
    if len(layout.names) != m + 1 if layout.names else all(map(is_to_itself, layout.diagonal())):
        return layout
    return replace(layout, width=m + 1, skipped="first" if is_lower else "last")
