"""What parts the cells of a text. That is decided once, by its first lines alone."""

import re
from collections import Counter
from dataclasses import replace
from itertools import islice

from cspbench.reading.cells.spaces import cut_at_spaces
from cspbench.reading.cells.table import Table, trimmed
from cspbench.reading.headings import heads, is_known
from cspbench.reading.limits import MAX_LINES
from cspbench.reading.numbers import is_number
from cspbench.reading.source import Source
from cspbench.reading.text import is_comment

_SEPARATORS = {"\t": "tabs", ";": "semicolons", "|": "bars", ",": "commas"}
_QUOTED = re.compile(r'"[^"]*"')
_TABS = re.compile(r"(?<=\S\t)\t+(?=\S)")


def cut_text(source: Source, text: str) -> Table:
    if text.count("\n") > MAX_LINES:
        raise source.error(f"more than the limit of {MAX_LINES:,} lines")
    table = _with_its_header(Table(source, text))
    lines = [_QUOTED.sub("q", content) for _, content in table.first_lines]
    if lines and heads(lines[0], "geometry"):
        return table  # Its one column has every kind of separator.
    if (separator := _separator(lines)) is None:
        return cut_at_spaces(table)
    if separator == "\t" and _are_lined_up(lines):
        table = replace(table, text=_TABS.sub("", table.text))
    return replace(table, separator=separator, format=f"text with {_SEPARATORS[separator]}")


def _separator(lines: list[str]) -> str | None:
    """Take the one that most lines have, and as often as each other. Titles have any."""

    def fit(separator: str, some: list[str]) -> int:
        counts = Counter(line.count(separator) for line in some if separator in line)
        is_common = 2 * counts.total() >= len(lines) or all(separator in s for s in some[-2:])
        return is_common * (counts.total() + max(counts.values(), default=0))

    rival = max("\t;|", key=lambda separator: fit(separator, lines))
    if not fit(rival, lines):
        return "," if fit(",", lines) and not _has_decimal_commas(lines) else None
    commas = fit(",", [_without_numbers(line, rival) for line in lines])
    return "," if commas > fit(rival, lines) else rival


def _without_numbers(line: str, separator: str | None) -> str:
    cells = (cell.strip() for cell in line.split(separator))
    return " ".join(cell for cell in cells if cell.endswith(",") or not is_number(cell))


def _has_decimal_commas(lines: list[str]) -> bool:
    """Say whether blanks part the cells, and only titles above a header have any other commas."""
    others = [at for at, line in enumerate(lines) if "," in _without_numbers(line, None)]
    rows = lines[others[-1] + 1 :] if others else lines
    is_headed = not others or (len(rows) > 1 and "," not in rows[0])
    return is_headed and all(len(line.split()) > 1 for line in rows if "," in line)


def _are_lined_up(lines: list[str]) -> bool:
    """A person presses the tab key until the columns line up. A program writes one for a cell."""
    rows = [line.strip("\n ") for line in lines if "\t" in line]
    widths = {_TABS.sub("", line).count("\t") for line in rows}
    return len(widths) == 1 < len({line.count("\t") for line in rows})


def _with_its_header(table: Table) -> Table:
    """numpy writes its header as a comment, and people head the numbers of their rows #."""
    if not table.first_lines or table.first_lines[0][0] == 1:
        return table
    line, first = table.first_lines[0]
    *above, rest = table.text.split("\n", line - 1)
    for at in islice((at for at in reversed(range(len(above))) if is_comment(above[at])), 1):
        words, cells = (trimmed(re.split(r"[\s,;|]+", s.strip("# "))) for s in (above[at], first))
        known = sum(map(is_known, words))
        is_header = known == len(words) or (2 * known > len(words) == len(cells))
        if known > 1 and is_header and sum(is_known(c) for c in cells if not is_number(c)) < 2:
            above[at] = above[at].replace("#", " ", 1)
            return replace(table, text="\n".join([*above, rest]))
    return table
