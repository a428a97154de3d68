"""Columns that are lined up under their headings, so that a cell may hold blanks or be empty."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import compress, islice

import numpy as np

from cspbench.reading.formats.numbers import is_number
from cspbench.reading.formats.tables.table import Table

_MOST_CHARACTERS = 2**25
_TWO_NUMBERS = re.compile(r"(?<![^\t\n])[-\d.,]++ +[-\d.,]++(?![^\t\n ])")


def lined_up(
    table: Table, line: int, header: str, accepts: Callable[[list[str]], bool]
) -> tuple[Table, list[str]] | None:
    """Cut where every line has a blank. Return the table with tabs there, and its headings."""
    below = islice(replace(table, separator="\t").lines(), line, None)
    lines, width = [], 0
    for content in (header, *below):
        lines.append(content.expandtabs().rstrip())
        width = max(width, len(lines[-1]))
        if width * len(lines) > _MOST_CHARACTERS:
            return None
    is_filled = np.array(lines, f"U{width}").view(np.uint32).reshape(-1, width) > ord(" ")
    spans: list[slice] = []
    for run in re.finditer(b"\1+", is_filled.any(axis=0).tobytes()):
        span = slice(*run.span())
        if spans and span.start - spans[-1].stop == 1 and _are_one(lines, spans[-1], span):
            spans[-1] = slice(spans[-1].start, span.stop)
        else:
            spans.append(span)
    headings = [lines[0][span].strip() for span in spans]
    has_cells = [is_filled[1:, span].any() for span in spans]
    rows = ("\t".join(content[span].strip() for span in spans) for content in lines[1:])
    text = "\n" * line + "\n".join(rows)
    # Lines that were never lined up leave headings without cells, or numbers that share one.
    is_muddled = '"' in header or not all(headings[1:]) or _TWO_NUMBERS.search(text)
    if is_muddled or not accepts([*compress(headings, has_cells)]):
        return None
    return Table(table.source, text, "\t", table.format), headings


def _are_one(lines: list[str], left: slice, right: slice) -> bool:
    """One blank parts the words of a heading with no cells of its own, or of a name."""
    lefts, rights = ([content[span].strip() for content in lines] for span in (left, right))
    if not any(lefts[1:]) or not any(rights[1:]):
        return True
    return not rights[0] and not all(map(is_number, filter(None, lefts[1:])))
