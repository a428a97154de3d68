"""What the header of a cover file says: who covers whom, and which columns are no vertices."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from cspbench.reading.formats.tables.records import (
    bare,
    column_option,
    named_columns,
    unit_of,
    words_of,
)
from cspbench.reading.source import Source, quote

REACH = "a table of distances goes to --reach, with --radius"

_KIND = r"(?:o?id|name|label|node|vertex|vertices|points?|sites?|set|list)*\d*"
_ROLES = {
    "covered_by": r"\w*(?:covere?d?|served|reached)(?:by|from)\w*|\w+edby|by|covering|coverers?"
    r"|servers?|providers?|suppliers?|assignedto|\w*(?:reach|range)of|\w+(?:able|ible)from"
    r"|\w+t(?:von|durch)",
    "covers": "covers?|covered|serves|served|reaches|(?:neighbou?r|nearest|near|nn)s?",
    "vertex": "vertex|node|name|label|point|place",
    "id": "id",
    "giver": "from|source|origin|input|in|(?:stop|facility|station|depot|candidate|hub|site)s?"
    "|facilities|i",
    "taker": "to|target|destination|(?:home|customer|client|household)s?|demand|j",
}
_MEASURE = re.compile("dist|cost|time|duration|length|minutes|met(?:er|re)s|miles|^(?:k?m|min|d)$")
_NO_VERTEX = re.compile(
    f"{_MEASURE.pattern}|weight|radius|count|size|rank"
    "|^(?:index|unnamed0|row|no|nr|fid|objectid|k|notes?|comments?|remarks?)$"
)
_ORDINAL = re.compile(r"\D*\d+|first|second|third|fourth|fifth")


class CoverColumns(NamedTuple):
    """The column of the vertex that a row is about, and those that list others.

    Attributes:
        is_covered: The others cover that vertex, rather than it them.
        is_open: Cells past the header go on with the list.
        condition: A column of 0 and 1, which says whether a row counts.
    """

    subject: int
    others: list[int]
    is_covered: bool
    is_open: bool
    condition: int | None = None


def cover_role(heading: str) -> str | None:
    name = bare(heading)
    return next((r for r, kind in _ROLES.items() if re.fullmatch(f"(?:{kind}){_KIND}", name)), None)


def is_known(heading: str) -> bool:
    return bool(cover_role(heading) or _NO_VERTEX.search(bare(heading)))


def is_measure(heading: str) -> bool:
    name = bare(heading)
    return bool(_MEASURE.search(name) or re.search("walk|driv|travel", name) or unit_of(heading))


def names_the_covered(corner: str) -> bool:
    """Say whether a matrix's corner, such as home or 'covered by', makes its columns cover."""
    first = re.split(r"[\\/]", corner)[0]
    words = words_of(first)
    return "by" in words or words == ["covered"] or cover_role(first) == "taker"


def find_columns(
    source: Source, line: int, headings: list[str], named: Mapping[str, str]
) -> CoverColumns:
    """Raise `InputError` unless the headings say what every column is."""
    roles = [cover_role(heading) for heading in headings]
    chosen = named_columns(source, headings, named, "covers", "covered_by")
    if len(chosen) == 2:
        return CoverColumns(chosen["covered_by"], [chosen["covers"]], False, False)
    if chosen:
        roles = [None if role in ("covers", "covered_by") else role for role in roles]
        roles[next(iter(chosen.values()))] = next(iter(chosen))

    def having(*wanted: str) -> list[int]:
        return [column for role in wanted for column, one in enumerate(roles) if one == role]

    condition = None
    if having("giver") and having("taker") and len(having("covers")) == 1 and not chosen:
        condition = having("covers")[0]
        roles[condition] = "condition"
    unknown = [
        column
        for column, heading in enumerate(headings)
        if heading and not roles[column] and not _NO_VERTEX.search(bare(heading))
    ]
    general = having("vertex", "id")
    # What "covering" means beside "covered" is plain, but beside "vertex" it may be either.
    forward = having("covers") or [c for c, name in enumerate(headings) if bare(name) == "covering"]
    if having("vertex") and having("covered_by") and forward and not chosen:
        raise _either_way(source, line, headings[forward[0]])
    if others := having("covered_by"):
        subjects, is_covered = having("taker", "vertex", "covers", "giver", "id"), True
    elif others := having("covers"):
        subjects, is_covered = having("giver", "vertex", "taker", "id"), False
        # The like of home,nearest is turned round, but home,covers is not.
        is_covered = (
            bool(subjects) and roles[subjects[0]] == "taker" and "near" in bare(headings[others[0]])
        )
    elif having("giver") and having("taker"):
        is_covered = having("taker")[0] < having("giver")[0]
        subjects, others = (having("taker"), having("giver"))[:: 1 if is_covered else -1]
    elif general and (others := having("giver", "taker")) and general[0] < others[0]:
        subjects, is_covered = general, roles[others[0]] == "giver"
    else:
        subjects, is_covered = having("giver", "taker", "vertex", "id"), bool(having("taker"))
        others = [column for column in general + unknown if column not in subjects[:1]]
        is_series = all(_ORDINAL.fullmatch(bare(headings[column])) for column in others)
        if len(others) > 1 and not is_series:
            raise _doubt(source, line, headings, others[-1], others[0])
        if subjects and others and others[0] in unknown and not is_series:
            source.warn(_reading(headings[subjects[0]], headings[others[0]], is_covered), line)
        unknown = []
    if not subjects:
        subjects, unknown = unknown[:1] or [0] * (not headings[0]), unknown[1:]
    if not subjects or (not others and len(headings) > subjects[0] + 1):
        raise source.error(
            "expected the headings vertex and covers, or vertex and covered_by", line
        )
    if unknown and not chosen:
        raise _doubt(source, line, headings, unknown[0], others[0], is_covered=is_covered)
    is_open = max(others, default=subjects[0]) == len(headings) - 1
    return CoverColumns(subjects[0], others, is_covered, is_open, condition)


def _reading(subject: str, other: str, is_covered: bool) -> str:
    verb, role = ("is covered by", "covers") if is_covered else ("covers", "covered_by")
    return (
        f"each {quote(subject)} {verb} its {quote(other)}, as it is read; "
        f"for the other way round, give {column_option(role, other)}"
    )


def _either_way(source: Source, line: int, heading: str) -> Exception:
    return source.error(
        "a row may say what its vertex covers, or what covers it; "
        f"choose, as with {column_option('covers', heading)}",
        line,
    )


def _doubt(
    source: Source,
    line: int,
    headings: list[str],
    odd: int,
    likely: int,
    *,
    is_covered: bool = False,
) -> Exception:
    fix = column_option("covered_by" if is_covered else "covers", headings[likely])
    return source.error(
        f"{quote(headings[odd])} may hold vertices or something else; "
        f"to read only {quote(headings[likely])}, give {fix}",
        line,
    )
