"""Columns that only blanks part, though a heading or a name may have a blank in it."""

import io
import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice, pairwise

import numpy as np

from cspbench.reading.cells.header import count_headings, find_header
from cspbench.reading.cells.table import Table
from cspbench.reading.numbers import is_number

_Cut = Callable[[str], list[str]]

_WORD = re.compile(r'"(?:[^"]|"")*+"|\S+')
_GAP = re.compile(r"\s{2,}|\t")
_TWO_NUMBERS = re.compile(r"[-\d.,]++ +[-\d.,]++(?!\S)")
# A word that only goes on with a heading: a unit, or the like of "no." in "Stop no.".
_SEQUEL = re.compile(
    r"[(\[].*[)\]]|#|(?:no|nr|number|id|name|coord(?:inate)?|time|date|kg|cost|by)\.?", re.I
)
_MOST_CHARACTERS = 2**25


def cut_at_spaces(table: Table) -> Table:
    """Return the table with a tab between its cells."""
    in_words = _recut(table, _words)
    header = find_header(in_words, lambda cells: count_headings(table.source, cells) > 1)
    rows = [(n, content) for n, content in table.first_lines if not header or n > header.line]
    if header is None:
        return _recut(table, _gapped) if _have_gaps([row for _, row in rows]) else in_words
    content = dict(table.first_lines)[header.line]
    if (cuts := _fitting(table, header.line, content, [row for _, row in rows])) is not None:
        return _recut(table, cuts[1], header.line, cuts[0])
    width = len(_joined(_words(content)))
    line, row = next((row for row in rows if len(_words(row[1])) != width), (header.line, content))
    cause = (
        f"the header's {width} headings cannot be matched with this row's {len(_words(row))}; "
        "line the columns up, or put commas or tabs between the cells"
    )
    return replace(in_words, misfit=(line, cause))


def _fitting(
    table: Table, line: int, header: str, rows: list[str]
) -> tuple[list[str], _Cut] | None:
    """Return the headings, and the cut that gives each row a cell for each."""
    words, gapped = _words(header), _gapped(header)
    widths = {len(_words(row)) for row in rows}
    is_run_together = widths == {len(words)} and _have_two_headings(table, gapped)
    if (
        not is_run_together
        and _have_gaps([header, *rows])
        and {len(_gapped(row)) for row in rows} <= {len(gapped)}
    ):
        return gapped, _gapped
    if len(gapped) == 1 and widths <= {len(words)}:
        return words, _words
    if aligned := _aligned(header, table, line):
        return aligned(header), aligned
    for headings in (gapped, _joined(words)):
        if widths == {len(headings)}:
            return headings, _words
    # Words that both their sense and the gaps join are one heading, even if the count fits.
    if widths == {len(words)} and _joined(words) != gapped:
        return words, _words
    # R gives no heading to the names of its rows.
    has_names = not any(is_number(_words(row)[0]) for row in rows)
    if (
        widths == {len(words) + 1}
        and has_names
        and not re.search("(?i)id|name|label|no|:", words[0])
    ):
        return ["", *words], _words
    # Short rows do no harm if all that counts is in the first columns.
    is_front = any(count_headings(table.source, words[at : at + 2]) == 2 for at in (0, 1))
    is_front = is_front and _joined(words[:3]) == words[:3]
    return (words, _words) if is_front and max(widths) <= len(words) else None


def _have_two_headings(table: Table, cells: list[str]) -> bool:
    return any(count_headings(table.source, _joined(cell.split())) > 1 for cell in cells)


def _words(content: str) -> list[str]:
    return _WORD.findall(content) if '"' in content else content.split()


def _gapped(content: str) -> list[str]:
    return _GAP.split(content.strip())


def _have_gaps(lines: list[str]) -> bool:
    """Say whether wide gaps part the cells, so that one blank is a part of a name."""
    with_numbers = [line for line in lines if any(map(is_number, _words(line)[1:]))]
    rows = [*map(_gapped, with_numbers or lines)]
    is_clean = not any(_TWO_NUMBERS.match(cell) for cells in rows for cell in cells)
    return is_clean and all(len(cells) > 1 for cells in rows)


def _joined(words: list[str]) -> list[str]:
    headings = words[:1]
    for before, word in pairwise(words):
        is_noun = len(before) > 1 and not _SEQUEL.fullmatch(before)
        if _SEQUEL.fullmatch(word) and (is_noun or word.lower().startswith(("(", "[", "coord"))):
            headings[-1] += f" {word}"
        else:
            headings.append(word)
    return headings


def _aligned(header: str, table: Table, line: int) -> _Cut | None:
    """Cut where every line has a blank, so that a cell may even be empty."""
    if len(table.text) > _MOST_CHARACTERS or '"' in header:
        return None
    lines = [one.expandtabs().rstrip() for one in (header, *islice(table.lines(), line, None))]
    if (width := max(map(len, lines))) * len(lines) > _MOST_CHARACTERS:
        return None
    is_filled = np.array(lines, f"U{width}").view(np.uint32).reshape(-1, width) > ord(" ")
    spans: list[slice] = []
    for run in re.finditer(b"\1+", is_filled.any(axis=0).tobytes()):
        span = slice(*run.span())
        if spans and span.start - spans[-1].stop == 1 and _are_one(lines, spans[-1], span):
            spans[-1] = slice(spans[-1].start, span.stop)
        else:
            spans.append(span)

    def cut(content: str) -> list[str]:
        return [content.expandtabs()[span].strip() for span in spans]

    # Lines that were never lined up leave cells without a heading, or numbers that share one.
    is_muddled = any(_TWO_NUMBERS.match(cell) for one in lines[1:] for cell in cut(one))
    is_muddled |= _have_two_headings(table, cut(header))
    return None if is_muddled or len(spans) < 2 or not all(cut(header)[1:]) else cut


def _are_one(lines: list[str], left: slice, right: slice) -> bool:
    """One blank parts the words of a heading with no cells of its own, or of a name."""
    lefts, rights = ([content[span].strip() for content in lines] for span in (left, right))
    if not any(lefts[1:]) or not any(rights[1:]):
        return True
    return not rights[0] and not all(map(is_number, filter(None, lefts[1:])))


def _recut(table: Table, cut: _Cut, header: int = 0, headings: list[str] | None = None) -> Table:
    """Whatever is above the header's line is a title, and is left out."""
    text = io.StringIO()
    for line, content in enumerate(table.lines(), 1):
        cells = cut(content) if line > header else headings if line == header else None
        text.write("\t".join(cells or ()) + "\n")
    return Table(table.source, text.getvalue(), "\t", "text with spaces", table.text)
