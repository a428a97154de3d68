"""One way to cut a text into rows of cells."""

import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import accumulate, chain, islice

from cspbench.reading.limits import MAX_LINE_LENGTH
from cspbench.reading.source import Source
from cspbench.reading.text import is_comment

Row = tuple[int, list[str]]
"""A line number, and the cells that start on that line."""

BLANKS = " "
GAPS = "  "
SEPARATORS = {
    "\t": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    GAPS: "spaces",
    BLANKS: "spaces",
}

_HEAD_LINES = 200
_HEAD_CHARACTERS = 2**17
_FEWEST_HEAD_LINES = 12
_PIECE = 2**17
_PLAIN_PIECE = 2**15
_CHUNK_ROWS = 256
_GAP = re.compile(r"\s{2,}|\t")
_RULE = re.compile(r"(?=.*(?:---|===))[-=+|: \t]++$")
# A quote that is never closed would swallow the rest of the file, and then this mark too.
_END = "\ue000"
_HASHED_LINE = re.compile("^ *(#.*)", re.MULTILINE)

# The outline of an area is one long cell.
csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE_LENGTH))


@dataclass(frozen=True)
class Table:
    """A text and what parts its cells: a character, any `BLANKS`, or `GAPS` of two or more.

    Attributes:
        container: What holds the cells, in words, if it is not a text file.
        margin: How many columns at the left count as empty.
    """

    source: Source
    text: str
    separator: str
    container: str = ""
    margin: int = 0

    @property
    def usual_mark(self) -> str:
        return "," if self.separator == ";" else "."

    @property
    def format(self) -> str:
        return self.container or f"text with {SEPARATORS[self.separator]}"

    @cached_property
    def first_lines(self) -> list[tuple[int, str]]:
        """The first lines that are not blank, comments included."""
        lines: list[tuple[int, str]] = []
        size = 0
        for line, content in enumerate(chain.from_iterable(self._pieces()), 1):
            if content.strip("\t;|, \n") and not _RULE.match(content):
                lines.append((line, content.rstrip()))
            size += len(content)
            is_long = size > _HEAD_CHARACTERS and line >= _FEWEST_HEAD_LINES
            if len(lines) == _HEAD_LINES or is_long:
                break
        return lines

    @cached_property
    def head(self) -> list[Row]:
        """The first rows. Each line is cut alone, so that a quote in a title does no harm."""
        rows = ((n, self.cut(text)) for n, text in self.first_lines if not is_comment(text.strip()))
        return [row for row in rows if row[1]]

    def cut(self, content: str) -> list[str]:
        try:
            return self._cells(next(self._reader(iter([self._squeezed(content)])), []))
        except csv.Error:
            return [content]

    def rows(self, first_line: int) -> Iterator[Row]:
        """Yield the rows that are not empty, without the empty cells at their ends."""
        for lines, rows in self.chunks(first_line):
            for line, row in zip(lines, rows, strict=True):
                if cells := self._cells(row):
                    yield line, cells

    def chunks(self, first_line: int) -> Iterator[tuple[Sequence[int], list[list[str]]]]:
        """Yield some lines' numbers and untrimmed rows at a time, which is several times faster."""
        reader = self._reader(chain(islice(self.lines(), first_line - 1, None), [_END]))
        line = first_line
        while True:
            rows: list[list[str]] = []
            is_open = False
            try:
                rows.extend(islice(reader, _CHUNK_ROWS))
            except csv.Error:
                is_open = True  # The open quote made a cell too long before the end was reached.
            is_last = bool(rows and rows[-1] and rows[-1][-1].endswith(_END))
            if is_last:
                is_open = rows.pop() != [_END]
            lines: Sequence[int] = range(line, line + len(rows) + 1)
            if first_line + reader.line_num != lines[-1]:  # type: ignore[attr-defined]
                lines = [*accumulate((1 + "".join(row).count("\n") for row in rows), initial=line)]
            yield lines[:-1], rows
            line = lines[-1]
            if is_open:
                raise self.source.error("a double quote is never closed", line)
            if is_last or not rows:
                return

    def plain_columns(self, first_line: int, width: int) -> Iterator[list[list[str]]]:
        """Yield some lines' untrimmed columns at a time, faster than any CSV reader could.

        It stops short of a line with another width, a quote or a comment, which `chunks` can read.
        """
        separator = self.separator
        if separator in (BLANKS, GAPS):
            return
        start = 0
        for _ in range(first_line - 1):
            start = self.text.find("\n", start) + 1 or len(self.text)
        while start < len(self.text):
            end = self.text.find("\n", start + _PLAIN_PIECE) + 1 or len(self.text)
            piece = self.text[start:end].removesuffix("\n") + "\n"
            if len(piece) > MAX_LINE_LENGTH or any(s in piece for s in ('"', "#", "---", "===")):
                return
            cells = piece.replace("\n", f"{separator}\n{separator}").split(separator)
            cells.pop()
            count = piece.count("\n")
            if len(cells) != count * (width + 1) or {*cells[width :: width + 1]} != {"\n"}:
                return
            yield [cells[column :: width + 1] for column in range(width)]
            start = end

    def lines(self) -> Iterator[str]:
        """Yield every line, with comments and ruled lines made blank."""
        return chain.from_iterable(map(self._cleaned, self._pieces()))

    def comments(self) -> Iterator[tuple[int, str]]:
        line, position = 1, 0
        for match in _HASHED_LINE.finditer(self.text) if "#" in self.text else ():
            line += self.text.count("\n", position, match.start())
            position = match.end()
            if is_comment(match[1]):
                yield line, match[1]

    def _cells(self, row: list[str]) -> list[str]:
        return trimmed([""] * self.margin + row[self.margin :] if self.margin else row)

    def _cleaned(self, lines: list[str]) -> list[str]:
        piece = "".join(lines)
        if "#" in piece or "---" in piece or "===" in piece:
            lines = ["\n" if is_comment(s.lstrip(" ")) or _RULE.match(s) else s for s in lines]
        return [*map(self._squeezed, lines)] if self.separator in (BLANKS, GAPS) else lines

    def _pieces(self) -> Iterator[list[str]]:
        start, line = 0, 1
        while start < len(self.text):
            end = self.text.find("\n", start + _PIECE) + 1 or len(self.text)
            last = self.text.rfind("\n", start, end - 1) + 1
            if end - max(last, start) > MAX_LINE_LENGTH:
                cause = f"longer than the limit of {MAX_LINE_LENGTH:,} characters"
                raise self.source.error(cause, line + self.text.count("\n", start, last))
            lines = io.StringIO(self.text[start:end]).readlines()
            yield lines
            start, line = end, line + len(lines)

    def _squeezed(self, content: str) -> str:
        if self.separator == GAPS:
            return _GAP.sub("\t", content.strip()) + "\n"
        return " ".join(content.split()) + "\n" if self.separator == BLANKS else content

    def _reader(self, lines: Iterator[str]) -> Iterator[list[str]]:
        delimiter = "\t" if self.separator == GAPS else self.separator
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def trimmed(row: list[str]) -> list[str]:
    cells = [cell.strip() for cell in row]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def cell_at(cells: list[str], column: int) -> str:
    return cells[column] if 0 <= column < len(cells) else ""
