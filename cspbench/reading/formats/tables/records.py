"""Rows under headings, all in memory, and what a heading says."""

import re
import shlex
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto

from cspbench.errors import unknown_name
from cspbench.reading.formats.tables.table import Row, cell_at
from cspbench.reading.labels import spelling
from cspbench.reading.limits import MAX_STOPS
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
_PLACES = (
    "stop|station|site|place|location|facility|store|shop|school|depot|customer|client|home|house"
    "|household|address|building|parcel|tract|town|city"
)


class LabelRank(IntEnum):
    """The kinds of heading for labels, the surest first."""

    ID = auto()
    PLACE_ID = auto()
    NAME = auto()
    OTHER_ID = auto()
    CODE = auto()
    OTHER_NAME = auto()


_LABELS = {
    LabelRank.ID: "(?:node|vertex|point)?id",
    LabelRank.PLACE_ID: f"(?:bus)?(?:{_PLACES})id|id(?:{_PLACES})",
    LabelRank.NAME: "name|label|node|vertex",
    LabelRank.OTHER_ID: "(?:object|geo|[fgou]|uu)id",
    LabelRank.CODE: ".*(?<!gr)(?<!centro)id|.*code|no|nr|number",
    LabelRank.OTHER_NAME: ".*(?:name|label)|title|site|stop|place|location|town|city|customer",
}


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

    def check_size(self) -> None:
        is_past = len(self.rows) > MAX_STOPS and not self.source.has_sites
        self.source.check_size(len(self.rows), self.rows[MAX_STOPS][0] if is_past else None)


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


def label_rank(heading: str) -> LabelRank | None:
    name = bare(heading)
    rank = next((rank for rank, kind in _LABELS.items() if re.fullmatch(kind, name)), None)
    # Unlike osm_id, "paid" only happens to end so.
    is_an_id = rank == LabelRank.CODE and words_of(heading)[-1:] == ["id"]
    return LabelRank.OTHER_ID if is_an_id else rank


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
