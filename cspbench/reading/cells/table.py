"""Rows of cells."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, islice

from cspbench.reading.limits import MAX_LINE_LENGTH
from cspbench.reading.numbers import Cell
from cspbench.reading.source import Source
from cspbench.reading.text import is_comment

Row = tuple[int, list[str]]
"""A line number, and the cells that start on that line."""

_HEAD_LINES = 200
_HEAD_CHARACTERS = 2**17
_FEWEST_HEAD_LINES = 12
_PIECE = 2**15
# A ruled line, the note of its separator that Excel reads, or Markdown's fence.
_NO_ROW = re.compile(r"(?=.*(?:---|===))[-=+|: \t]++$|sep=.[,;\t]*$|```\w*$")
# A quote that is never closed would swallow the rest of the file, and then this mark too.
_END = "\ue000"

# The outline of an area is one long cell.
csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))


@dataclass(frozen=True)
class Table:
    """A text, and the character that parts its cells.

    Attributes:
        format: What holds the cells, in words.
        spaced: The text as it was, if blanks parted its cells before tabs took their place.
        misfit: Why those cells cannot be matched with the header above them, and on which line.
    """

    source: Source
    text: str
    separator: str = "\t"
    format: str = "text"
    spaced: str = ""
    misfit: Cell | None = None

    @property
    def usual_mark(self) -> str:
        return "," if self.separator == ";" else "."

    @cached_property
    def first_lines(self) -> list[Cell]:
        """The first lines that have any cells."""
        lines: list[Cell] = []
        size = 0
        for line, content in enumerate(self.lines(), 1):
            if content.strip('\t;|, "\n'):
                lines.append((line, content.rstrip("\n")))
                size += len(content)
            if len(lines) >= (_FEWEST_HEAD_LINES if size > _HEAD_CHARACTERS else _HEAD_LINES):
                break
        return lines

    @cached_property
    def head(self) -> list[Row]:
        """The first rows. Each line is cut alone, so that a quote in a title does no harm."""
        rows = ((line, trimmed(self.cut(content))) for line, content in self.first_lines)
        return [row for row in rows if row[1]]

    def cut(self, content: str) -> list[str]:
        return next(csv.reader([content], delimiter=self.separator, skipinitialspace=True), [])

    def rows(self, first_line: int = 1, *, or_empty: bool = False) -> Iterator[Row]:
        """Yield rows without the empty cells at their ends. A blank line is never a row."""
        lines = chain(islice(self.lines(), first_line - 1, None), [_END])
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True)
        line = first_line
        try:
            for row in reader:
                if row and row[-1].endswith(_END):
                    if row == [_END]:
                        return
                    break
                if (cells := trimmed(row)) or (or_empty and len(row) > 1):
                    yield line, cells
                line = first_line + reader.line_num
        except csv.Error:
            pass  # The open quote made a cell too long before the end was reached.
        raise self.source.error("a double quote is never closed", line)

    def plain_columns(self, first_line: int, width: int) -> Iterator[list[list[str]]]:
        """Yield some lines' untrimmed columns at a time, several times faster than `rows`.

        It stops short of a line that is no row of this width, or has a separator in quotes.
        """
        separator = self.separator
        for piece in self._pieces(first_line):
            piece = piece.removesuffix("\n") + "\n"
            if _may_have_no_row(piece):
                return
            cells = piece.replace("\n", f"{separator}\n{separator}").split(separator)[:-1]
            if '"' in piece:
                cells = [cell[1:-1] if cell[:1] == '"' == cell[1:][-1:] else cell for cell in cells]
            is_even = len(cells) == piece.count("\n") * (width + 1)
            if not is_even or {*cells[width :: width + 1]} != {"\n"} or '"' in "".join(cells):
                return
            yield [cells[column :: width + 1] for column in range(width)]

    def lines(self) -> Iterator[str]:
        """Yield every line, with comments and ruled lines made blank."""
        for piece in self._pieces(1):
            lines = io.StringIO(piece).readlines()
            if _may_have_no_row(piece):
                lines = [
                    "\n" if is_comment(line.lstrip(" ")) or _NO_ROW.match(line) else line
                    for line in lines
                ]
            yield from lines

    def _pieces(self, first_line: int) -> Iterator[str]:
        text, start = self.text, 0
        for _ in range(first_line - 1):
            start = text.find("\n", start) + 1 or len(text)
        while start < len(text):
            end = text.find("\n", start + _PIECE) + 1 or len(text)
            last = text.rfind("\n", 0, end - 1) + 1
            if end - last > MAX_LINE_LENGTH:
                cause = f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
                raise self.source.error(cause, 1 + text.count("\n", 0, last))
            yield text[start:end]
            start = end


def _may_have_no_row(piece: str) -> bool:
    return any(sign in piece for sign in "#=`") or ("-" in piece and "---" in piece)


def trimmed(row: list[str]) -> list[str]:
    cells = [*map(str.strip, row)]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if 0 <= column < len(cells) else ""
