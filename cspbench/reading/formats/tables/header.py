"""Find a table's header, and the way of cutting its lines in which the header matches its rows."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.tables.aligned import lined_up
from cspbench.reading.formats.tables.records import Records
from cspbench.reading.formats.tables.table import BLANKS, GAPS, Row, Table
from cspbench.reading.labels import counts_up
from cspbench.reading.limits import MAX_VERTICES
from cspbench.reading.text import is_comment

Accepts = Callable[[list[str]], bool]

# A word that only goes on with a heading: a unit, or the like of "no." in "Stop no.".
_SEQUEL = re.compile(
    r"[(\[].*[)\]]|#|(?:no|nr|number|id|name|coord(?:inate)?|time|date|kg)\.?", re.I
)


@dataclass(frozen=True)
class Headed:
    """A table whose rows follow `line`. Without a header, its headings are empty."""

    table: Table
    line: int
    headings: list[str]

    @property
    def head(self) -> list[Row]:
        return [row for row in self.table.head if row[0] > self.line]

    def is_data(self, line: int, cells: list[str]) -> bool:
        """Refuse a row that is too wide. Files that were joined repeat their header."""
        if len(cells) > len(self.headings):
            hint = "; decimal commas need semicolons between cells" * (self.table.separator == ",")
            cause = f"expected {len(self.headings)} cells, not {len(cells)}{hint}"
            raise self.table.source.error(cause, line)
        # Tools that write tabs often quote nothing, so two stray quotes would join rows.
        if self.table.separator == "\t" and any("\n" in cell and "\t" in cell for cell in cells):
            raise self.table.source.error("a double quote takes in the rows after it", line)
        return bool(cells) and cells != self.headings

    def records(self) -> Records:
        """Read a table that has at most a row for each vertex."""
        source, rows = self.table.source, []
        for line, cells in self.table.rows(self.line + 1):
            if self.is_data(line, cells):
                rows.append((line, cells))
                # Some rows may yet be left out, so the limit on stops comes later.
                if len(rows) > MAX_VERTICES:
                    source.check_size(len(rows), line)
        self._warn_of_rows_in_comments()
        return Records(source, self.line or None, self.headings, rows, self.table.usual_mark)

    def _warn_of_rows_in_comments(self) -> None:
        for line, content in self.table.comments():
            cells = self.table.cut(content.lstrip("# "))
            is_as_wide = len(self.headings) // 2 < len(cells) <= len(self.headings)
            if line > self.line and is_as_wide and any(map(is_number, cells[1:])):
                self.table.source.warn(
                    "this is skipped as a comment, as are any like it; "
                    "if it is a row, put its first cell in double quotes",
                    line,
                )
                return


def find_header(tables: Sequence[Table], accepts: Accepts) -> Headed | None:
    """Find the first line that is accepted and that heads data, unlike a title.

    Raises:
        InputError: Blanks part the cells, and no way of reading them fits the header.
    """
    lines = tables[0].first_lines

    def table_for(above: str, content: str) -> Table | None:
        present = (table for table in tables if table.separator in content or table is tables[-1])
        table = next((table for table in present if accepts(_headings(table, content))), None)
        return None if table is None or _is_a_further_row(table, above, content) else table

    found = [table_for(*pair) for pair in pairwise(["", *(content for _, content in lines)])]
    headers = []
    for index, table in enumerate(found):
        if table and _heads_data(table, lines[index + 1 :], found[index + 1 :]):
            headers.append((table, *lines[index]))
    if not headers:
        return None
    # Any sentence is a row of words, so one with other separators is the likelier header.
    table, line, content = min(headers, key=lambda one: one[0].separator in (GAPS, BLANKS))
    if table.separator in (GAPS, BLANKS):
        return _matched_by_blanks(table, line, content, accepts)
    headed = Headed(table, line, _headings(table, content))
    if table.separator == "\t" and not table.container and _has_tabs_to_line_up(headed):
        by_gaps = _cut_by(table, line, content, GAPS, GAPS)
        if accepts(by_gaps.headings) and _misfit(by_gaps) is None:
            return by_gaps
    return _with_row_names(headed) or headed


def _headings(table: Table, content: str) -> list[str]:
    # numpy writes its header as a comment.
    return table.cut(content.removeprefix("# "))


def _is_a_further_row(table: Table, above: str, content: str) -> bool:
    """The pair X,Y,12 has the words of a header, but a number too, and a line like it above."""
    cells = table.cut(content)
    is_cut = table.separator not in (GAPS, BLANKS)
    return is_cut and is_number(cells[-1]) and len(cells) == len(table.cut(above))


def _heads_data(table: Table, below: list[tuple[int, str]], found: list[Table | None]) -> bool:
    for (_, content), other in zip(below, found, strict=True):
        if is_comment(content):
            continue
        cells = table.cut(content)
        is_row = table.separator not in (GAPS, BLANKS) and len(cells) > 1
        if other and not (is_row and other.separator in (GAPS, BLANKS)):
            return False
        if is_row or any(map(is_number, cells)):
            break
    return True


def _has_tabs_to_line_up(headed: Headed) -> bool:
    widths = {len(cells) for _, cells in headed.head}
    is_ragged = "" in headed.headings[1:] and len(widths) > 1
    return is_ragged or max(widths, default=0) > len(headed.headings)


def _cut_by(table: Table, line: int, content: str, header: str, rows: str) -> Headed:
    headings = _headings(replace(table, separator=header), content)
    return Headed(replace(table, separator=rows), line, headings)


def _matched_by_blanks(table: Table, line: int, content: str, accepts: Accepts) -> Headed:
    words = _cut_by(table, line, content, BLANKS, BLANKS)
    by_gaps = _cut_by(table, line, content, GAPS, BLANKS)

    def exact(*separators: tuple[str, str]) -> Iterator[Headed]:
        readings = (_cut_by(table, line, content, *pair) for pair in separators)
        return (one for one in readings if accepts(one.headings) and _misfit(one) is None)

    def readings() -> Iterator[Headed | None]:
        yield from exact((GAPS, GAPS))
        if not re.search(r"\s\s|\t", content):
            yield from exact((BLANKS, BLANKS))
        if aligned := lined_up(table, line, content, accepts):
            yield Headed(aligned[0], line, aligned[1])
        yield from exact((GAPS, BLANKS))
        joined = replace(words, headings=_joined(words.headings))
        yield joined if _misfit(joined) is None else None
        # Words that both their sense and the gaps join are one heading, even if the count fits.
        if joined.headings != by_gaps.headings:
            yield from exact((BLANKS, BLANKS))
        yield _with_row_names(words)
        # Short rows do no harm if all that counts is in the first columns.
        if any(accepts(words.headings[start : start + 2]) for start in (0, 1)):
            yield words if all(len(c) <= len(words.headings) for _, c in words.head) else None

    if headed := next((one for one in readings() if one and accepts(one.headings)), None):
        return headed
    faulty = words if _misfit(words) else by_gaps
    place, cells = _misfit(faulty) or (line, faulty.headings)
    raise table.source.error(
        f"the header's {len(faulty.headings)} words cannot be matched with this row's "
        f"{len(cells)}; line the columns up, or put commas or tabs between the cells",
        place,
    )


def _joined(words: list[str]) -> list[str]:
    headings = words[:1]
    for before, word in pairwise(words):
        is_noun = len(before) > 1 and not _SEQUEL.fullmatch(before)
        if _SEQUEL.fullmatch(word) and (is_noun or word.lower().startswith(("(", "[", "coord"))):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _misfit(headed: Headed) -> Row | None:
    rows = islice(headed.table.rows(headed.line + 1), MAX_VERTICES)
    return next((row for row in rows if len(row[1]) != len(headed.headings)), None)


def _with_row_names(headed: Headed) -> Headed | None:
    """R's write.table gives no heading to the row names, which it quotes."""
    rows = headed.head
    if not rows or any(len(cells) != len(headed.headings) + 1 for _, cells in rows):
        return None
    names = [cells[0] for _, cells in rows]
    is_quoted = dict(headed.table.first_lines)[rows[0][0]].lstrip().startswith('"')
    are_words = not any(map(is_number, names)) and all(is_number(cells[1]) for _, cells in rows)
    is_unlabelled = not re.search("id|name|label|no", headed.headings[0], re.IGNORECASE)
    if (is_quoted and counts_up(names)) or (is_unlabelled and (is_quoted or are_words)):
        return replace(headed, headings=["", *headed.headings])
    return None
