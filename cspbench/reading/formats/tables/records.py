"""Rows under headings, all in memory, and what a heading says."""

import re
import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from cspbench.errors import unknown_name
from cspbench.reading.formats.tables.table import Row, cell_at
from cspbench.reading.labels import spelling
from cspbench.reading.source import Source

_LONGEST_HEADING = 200
_DECORATION = re.compile(r"[(\[].*|[\W_]")
_WORD = re.compile(r"[^\W\d_]+|\d+|°")
_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
_UNITS = {
    "m": "m|met(?:er|re)s?",
    "km": "km|kilomet(?:er|re)s?",
    "ft": "ft|feet",
    "mi": "mi|miles?",
    "s": "s|secs?|seconds?",
    "min": "mins?|minutes?",
    "h": "h|hours?",
}
# The surest kind of heading for labels comes first.
_LABELS = (
    "(?:node|vertex|point)?id",
    "name|label|node|vertex",
    ".*(?<!gr)(?<!centro)id|.*code|no|nr|number",
    ".*(?:name|label)|title|site|stop|place|location|town|city|customer",
)


@dataclass(frozen=True)
class Records:
    """The rows of a table, or the features of a GeoJSON file. `line` is that of the header."""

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


def bare(heading: str) -> str:
    """Return a heading without its unit in brackets, its spaces and its punctuation."""
    return _DECORATION.sub("", heading[:_LONGEST_HEADING]).casefold()


def words_of(heading: str) -> list[str]:
    """Split stop_lat, decimalLatitude or X (m) into words, without accents."""
    letters = unicodedata.normalize("NFD", _HUMP.sub(" ", heading[:_LONGEST_HEADING]))
    return _WORD.findall(re.sub("[\u0300-\u036f]", "", letters).casefold())


def unit_of(heading: str) -> str:
    last = "".join(words_of(heading)[-1:])
    return next((unit for unit, pattern in _UNITS.items() if re.fullmatch(pattern, last)), "")


def label_rank(heading: str) -> int | None:
    """Return 0 for id, 1 for name, 2 for the like of stop_id, and 3 for that of stop_name."""
    name = bare(heading)
    return next((rank for rank, kind in enumerate(_LABELS) if re.fullmatch(kind, name)), None)


def position_of(wanted: object, headings: Sequence[str]) -> int | None:
    """Find a heading as it is typed, or else in any letter case."""
    for fold in (str, str.casefold):
        names = [fold(spelling(heading)) for heading in headings]
        if (name := fold(spelling(wanted))) in names:
            return names.index(name)
    return None


def named_columns(
    source: Source, headings: Sequence[str], columns: Mapping[str, str] | None, *roles: str
) -> dict[str, int]:
    """Return the columns that the user named for any of these roles."""
    found: dict[str, int] = {}
    for role in roles:
        if columns and role in columns:
            column = position_of(columns[role], headings)
            if column is None:
                raise source.error(
                    unknown_name("column", str(columns[role]), filter(None, headings))
                )
            if column in found.values():
                raise source.error(f"the column {headings[column]!r} is named for two roles")
            found[role] = column
    return found


def column_option(role: str, heading: str) -> str:
    """Write the option that names a column, so that it can be pasted into a shell."""
    return f"--column {shlex.quote(f'{role}={heading}')}"
