"""The one search for a table's header, and the rows under it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest

from cspbench.reading.cells.table import Row, Table, cell_at, trimmed
from cspbench.reading.headings import is_known
from cspbench.reading.limits import MAX_COLUMNS, MAX_POINT_CELLS
from cspbench.reading.numbers import is_number
from cspbench.reading.source import Source, position_of, quote

_COMMENT = re.compile(r"^ *(# .*)", re.MULTILINE)
_SAMPLE = 30


@dataclass(frozen=True)
class Records:
    """The rows of a table, or the features of a map. `line` is that of the header."""

    source: Source
    line: int | None
    headings: list[str]
    rows: list[Row]
    usual_mark: str = "."

    @property
    def lines(self) -> list[int]:
        return [line for line, _ in self.rows]

    def column(self, column: int) -> list[str]:
        return [cell_at(cells, column) for _, cells in self.rows]

    def first_columns(self) -> Iterator[tuple[str, ...]]:
        return zip_longest(*(cells for _, cells in self.rows[:_SAMPLE]), fillvalue="")


@dataclass(frozen=True)
class Headed:
    """A table whose rows follow `line`. Its headings are made up or empty if it has none."""

    table: Table
    line: int
    headings: list[str]
    is_made_up: bool = False

    @property
    def head(self) -> list[Row]:
        return [row for row in self.table.head if row[0] > self.line]

    def sample(self, column: int) -> list[str]:
        return [cell_at(cells, column) for _, cells in self.head]

    def rows(self, first_line: int = 0, *, is_open: bool = False) -> Iterator[Row]:
        """Refuse a row that is too wide, unless the last column `is_open` for a list."""
        table, source = self.table, self.table.source
        if table.misfit:
            raise source.error(table.misfit[1], table.misfit[0])
        for line, cells in table.rows(first_line or self.line + 1):
            if len(cells) > len(self.headings) and not is_open:
                hint = "; decimal commas need semicolons between cells" * (table.separator == ",")
                cause = f"expected {len(self.headings)} cells, not {len(cells)}{hint}"
                raise source.error(cause, line)
            # Tools that write tabs often quote nothing, so two stray quotes would join rows.
            if table.separator == "\t" and any("\n" in cell and "\t" in cell for cell in cells):
                raise source.error("a double quote takes in the rows after it", line)
            if cells != self.headings:  # Files that were joined repeat their header.
                yield line, cells

    def records(self) -> Records:
        """Read a table that has at most a row for each vertex."""
        source, rows = self.table.source, []
        for row in self.rows():
            rows.append(row)
            source.check_size(len(rows), row[0])
            if len(rows) * len(self.headings) > MAX_POINT_CELLS:
                raise source.error(f"more than the limit of {MAX_POINT_CELLS:,} cells", row[0])
        if rows and "# " in self.table.text and not is_number(rows[0][1][0]):
            self._refuse_rows_in_comments([*map(is_number, rows[0][1])])
        return Records(source, self.line or None, self.headings, rows, self.table.usual_mark)

    def _refuse_rows_in_comments(self, numeric: list[bool]) -> None:
        text = self.table.text
        for match in _COMMENT.finditer(text):
            cells = trimmed(self.table.cut(match[1]))
            is_alike = any(numeric) and [*map(is_number, cells)] == numeric
            if is_alike and (line := 1 + text.count("\n", 0, match.start())) > self.line:
                raise self.table.source.error(
                    f"{quote(cells[0])} may start a row or a comment; "
                    "put that cell in double quotes, or delete the line",
                    line,
                )


def find_header(table: Table, accepts: Callable[[list[str]], object]) -> Headed | None:
    """Of the accepted rows above the data, take the one that is most like a header."""
    found: list[Row] = []
    above: list[str] = []
    for line, cells in table.head:
        # The pair X,Y,12 has the words of a header, but a number too, and a row like it above.
        is_further = is_number(cells[-1]) and len(cells) == len(above)
        if len(cells) <= MAX_COLUMNS and not is_further and accepts(cells):
            found.append((line, cells))
        elif found and (any(map(is_number, cells)) or (len(cells) > 1 and not table.spaced)):
            break
        above = cells

    def likeness(row: Row) -> float:
        filled = [*filter(None, row[1])][:_SAMPLE]
        return count_headings(table.source, filled) / (len(filled) + 0.5)

    return _with_row_names(Headed(table, *max(found, key=likeness))) if found else None


def count_headings(source: Source, cells: Sequence[str]) -> int:
    """Count the cells that we know as headings, or that the user named."""
    named = [word for one in source.columns.values() for word in (str(one), *str(one).split())]
    words = (cell for cell in cells[:_SAMPLE] if not is_number(cell))
    return sum(is_known(word) or position_of(word, named) is not None for word in words)


def _with_row_names(headed: Headed) -> Headed:
    """R's write.table gives no heading to the row names, which it quotes."""
    rows, first_lines = headed.head, dict(headed.table.first_lines)
    if rows and all(len(cells) == len(headed.headings) + 1 for _, cells in rows):
        is_quoted = first_lines[rows[0][0]].lstrip().startswith('"')
        are_names = not any(map(is_number, headed.sample(0))) and is_number(rows[0][1][1])
        is_unlabelled = not re.search("(?i)id|name|label|no|:", headed.headings[0])
        if (is_quoted and rows[0][1][0] in "01") or (is_unlabelled and (is_quoted or are_names)):
            return Headed(replace(headed.table, misfit=None), headed.line, ["", *headed.headings])
    return headed
