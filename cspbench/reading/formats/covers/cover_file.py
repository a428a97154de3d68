"""Cover files: on each line a vertex and those that it covers, or as a header says."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from cspbench.instance.options import Options
from cspbench.reading.formats.covers.columns import REACH, cover_role, find_columns, is_known
from cspbench.reading.formats.covers.flags import find_flags, flag, read_flags
from cspbench.reading.formats.covers.lookalikes import check_lists, warn_of_all_distances
from cspbench.reading.formats.covers.sets import CoverSets
from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.tables.opening import Tables, choose_tables
from cspbench.reading.formats.tables.records import position_of
from cspbench.reading.formats.tables.table import BLANKS, GAPS, Table, cell_at
from cspbench.reading.formats.tables.workbook import read_text_or_sheets
from cspbench.reading.labels import VertexFinder
from cspbench.reading.names import names_in
from cspbench.reading.source import Source, quote
from cspbench.reading.text import filled_lines, is_comment

_Header = tuple[Table, int, list[str]]
_Listing = Iterator[tuple[int, list[int]]]

_NOBODY = ("", "NA", "NaN", "nan")
# Under pandas' empty corner, numbers are headings.
_DEFAULT_HEADER = re.compile(r'(?:"")?[,;\t]"?[01]"?[,;\t]"?[12]\b')


def read_cover(path: str | Path, sets: CoverSets, options: Options) -> None:
    source, named = Source(path), options.columns or {}

    def is_cover(tables: Tables) -> bool:
        finder = sets.finder(source)
        header = _find_header(tables, finder, named)
        has_roles = header and any(
            cover_role(h) not in (None, "vertex", "id") for h in header[2][1:]
        )
        return bool(has_roles or find_flags(tables[0], finder, len(sets.labels)))

    content = read_text_or_sheets(source, path)
    tables = choose_tables(
        source, content, sheet=options.cover_sheet, option="--cover-sheet", fits=is_cover
    )
    source = tables[0].source
    finder = sets.finder(source)
    if matrix := next(
        filter(None, (find_flags(t, finder, len(sets.labels)) for t in tables)), None
    ):
        read_flags(matrix, sets)
        return
    header = _find_header(tables, finder, named)
    is_covered, listing = (
        _by_header(header, finder, named) if header else (False, _bare(tables, finder))
    )
    listed: dict[int, set[int]] = {}
    for vertex, others in listing:
        sets.add(vertex, others, is_covered=is_covered)
        listed.setdefault(vertex, set()).update(others)
    if not listed:
        raise source.error("there are no cover sets; expected lines such as '1: 2 3'")
    if not any(listed.values()):
        source.warn("no line names a second vertex, so each vertex covers only itself")
    if header:
        warn_of_all_distances(source, header[2], listed)


def _above_data(tables: Tables, finder: VertexFinder) -> Iterator[tuple[int, str]]:
    for line, content in tables[0].first_lines:
        first = next((name for name, _ in names_in(content, finder)), "")
        cell = next(filter(None, tables[0].cut(content)), "")
        is_data = any(finder.get(one) is not None or is_number(one) for one in (first, cell))
        is_header = _DEFAULT_HEADER.match(content) or any(
            _are_headings(table.cut(content), finder) for table in tables
        )
        if is_data and not is_header:
            return
        yield line, content


def _are_headings(cells: list[str], finder: VertexFinder) -> bool:
    """A vertex may be called like a heading, but hardly will every heading be a vertex."""
    words = [cell for cell in cells if cell]
    return all(map(is_known, words)) and any(
        finder.get(word) is None and not word[-1].isdigit() for word in words
    )


def _find_header(tables: Tables, finder: VertexFinder, named: Mapping[str, str]) -> _Header | None:
    """Return the last line above the data that has a known heading. Others are titles."""
    wanted = [named[role] for role in ("covers", "covered_by") if role in named]
    found = None
    for line, content in _above_data(tables, finder):
        text = re.sub(r"(?i)\b(covered|served) (?=by\b)", r"\1_", content.removeprefix("# "))
        for table in tables:
            cells = table.cut(text.replace(":", " ") if table.separator == BLANKS else text)
            known = [bool(cover_role(c)) or position_of(c, wanted) is not None for c in cells]
            if table.separator == BLANKS and len(cells) > 1:
                # Any sentence may have such a word in it.
                is_header = known[0] and (
                    known[1] or len(cells) == 2 or cover_role(cells[0]) in ("vertex", "id")
                )
            else:
                is_header = any(known) and (
                    len(cells) > 1 or cover_role(cells[0]) in ("vertex", "id")
                )
            if is_header and not (
                is_comment(content) and (found or not all(known) or len(cells) < 2)
            ):
                found = table, line, cells
                break
    return found


def _by_header(
    header: _Header, finder: VertexFinder, named: Mapping[str, str]
) -> tuple[bool, _Listing]:
    table, first_line, headings = header
    source = table.source
    columns = find_columns(source, first_line, headings, named)
    if len(headings) <= 2:
        check_lists(table, finder, first_line)
    is_all_lists = columns.subject == 0 and columns.others == list(range(1, len(headings)))
    if is_all_lists and (
        table.separator in (BLANKS, GAPS) or len(headings) == 1 or _is_cut_otherwise(header)
    ):
        return columns.is_covered, _lists(table, finder, first_line, headings[0])

    def listing() -> _Listing:
        for line, cells in table.rows(first_line + 1):
            if cells == headings:
                continue
            if len(cells) > len(headings) and not columns.is_open:
                raise source.error(f"expected {len(headings)} cells, not {len(cells)}", line)
            if not (subject := cell_at(cells, columns.subject)):
                raise source.error("the row lacks the vertex that it is about", line)
            others = [cell_at(cells, column) for column in columns.others] + cells[len(headings) :]
            if columns.condition is not None:
                if (counts := flag(cell := cell_at(cells, columns.condition))) is None:
                    raise source.error(f"expected 0 or 1, not {quote(cell)}", line)
                others *= counts
            yield finder.find(subject, line), [v for c in others for v in _listed(c, finder, line)]

    return columns.is_covered, listing()


def _is_cut_otherwise(header: _Header) -> bool:
    """Say whether the rows are lines such as '1: 2 3', whatever parts the headings."""
    table, first_line, _ = header
    rows = [cells for line, cells in table.head if line > first_line]
    return all(len(cells) == 1 for cells in rows) or all(":" in cells[0] for cells in rows)


def _listed(cell: str, finder: VertexFinder, line: int) -> list[int]:
    """Read a cell that has a vertex, or a list such as 2 3 or ['a', 'b']."""
    if (vertex := finder.get(cell)) is not None and not re.fullmatch(r"\d+,0", cell):
        return [vertex]
    text = cell.replace("|", ",")
    if re.fullmatch(r"[\[({].*[\])}]", text):
        text = text[1:-1].replace("'", '"')
    return [finder.find(name, line) for name, _ in names_in(text, finder) if name not in _NOBODY]


def _bare(tables: Tables, finder: VertexFinder) -> _Listing:
    """Without a header, refuse what could as well be pairs with an index or a distance."""
    table, source = tables[0], tables[0].source
    title = 0
    for line, content in _above_data(tables, finder):
        names = [name for name, _ in names_in(content, finder)]
        if is_comment(content) or content.startswith("sep="):
            title = line
        elif re.search("[,;:\t]", content.rstrip(",;\t")) or len(names) == 2:
            if all(finder.get(name) is None for name in names) or content[0] in ',;\t"':
                cause = (
                    "this is no vertex and no known header; use vertex,covers or vertex,covered_by"
                )
                raise source.error(f"{quote(content)}: {cause}", line)
            break
        elif all(finder.get(name) is None or is_number(name) for name in names):
            title = line
        else:
            break
    for line, content in table.first_lines:
        if line <= title and re.search(r"(?i)(?:covered|served)[ _]by(?! (?:it|each|th))", content):
            source.warn(
                "each line is read as a vertex and those that it covers; "
                "for the other way round, add the header vertex,covered_by",
                line,
            )
    check_lists(table, finder, title)
    return _lists(table, finder, title, None)


def _lists(table: Table, finder: VertexFinder, header_line: int, heading: str | None) -> _Listing:
    for line, content in filled_lines(table.text):
        names = [name for name, _ in names_in(content, finder)]
        if line <= header_line or not names or names[0] == heading:
            continue
        if content[0] in ",;:":
            cause = "the line must start with the vertex that covers the others"
            raise table.source.error(f"{cause}; {REACH}", line)
        vertex, *others = (finder.find(name, line) for name in names)
        yield vertex, others
