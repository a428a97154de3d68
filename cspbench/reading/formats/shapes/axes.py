"""Which columns hold coordinates, by their headings, and whether these say degrees."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cspbench.reading.formats.tables.records import (
    bare,
    column_option,
    named_columns,
    position_of,
    words_of,
)
from cspbench.reading.source import Source, quote

AXIS_ROLES = ("x", "y", "z", "lat", "lon")

_AROUND = "(?:coord(?:inate)?|pos)?"
_PLAIN = {
    "x": f"{_AROUND}x{_AROUND}|easting",
    "y": f"{_AROUND}y{_AROUND}|northing",
    "z": f"{_AROUND}z{_AROUND}",
    "lat": "lat|latitude",
    "lon": "lon|long|lng|longitude",
}
_BESIDE = (
    "[ck]oord(?:s|inat[ea]n?s?|inaat|onnees?|enadas?)?|co?o?r?d?|ord(?:inate)?|pos(?:ition)?|point"
    "|pt|cent(?:er|re|roid)|inside|loc(?:ation)?|geo(?:m|metry)?|shape|st|map|gps|grid|utm|rd|gk"
    r"|lv|bng|osgb|etrs|epsg|proj(?:ected)?|stop|site|node|axis|value|wert|in|k?m|met(?:er|re)s|ft"
    "|display|mean|wgs"
)
_WORDS = {
    "lat": r"\w*latt?itud(?:e|ine)?|(?:gps|geo|stop|site|intpt|dec|[xy])?lat(?:dd|deg)?"
    "|breite(?:ngrad)?|breedtegraad|широта|纬度|緯度",
    "lon": r"\w*longt?itud(?:e|ine)?|(?:gps|geo|stop|site|intpt|dec|x)?(?:long?|lng)(?:dd|deg)?"
    "|lae?nge(?:ngrad)?|lengtegraad|долгота|经度|経度",
    "x": f"(?:{_BESIDE})?x(?:{_BESIDE})?|east(?:ings?)?|rechtswert|utme",
    "y": f"(?:{_BESIDE})?y(?:{_BESIDE})?|north(?:ings?)?|hochwert|utmn",
    "z": f"(?:{_BESIDE})?z(?:{_BESIDE})?",
}
_SYNONYMS = {
    r"^([xy]) ?[(\[](?:°|deg\w*) ?n(?:orth)?[)\]]$": r"\1 (lat)",
    r"^([xy]) ?[(\[](?:°|deg\w*) ?e(?:ast)?[)\]]$": r"\1 (lon)",
    r"^(?:utm[_ ]e|coords\.x1)$": "point x",
    r"^(?:utm[_ ]n|coords\.x2)$": "point y",
}
_DEGREES = "°|deg|degrees?|grad|dd|wgs|4326"
_NEUTRAL = re.compile(f"{_DEGREES}|84|decimal|dec|[xyne]|north|east")
_FILLER = re.compile(rf"{_BESIDE}|{_DEGREES}|\d\d+|[ne]")


class _Axis(NamedTuple):
    role: str
    qualifier: tuple[str, ...]
    is_plain: bool


class Axes(NamedTuple):
    """The columns of x, y and perhaps z, or else of the longitude and the latitude.

    Attributes:
        is_plain: The headings are the bare names, which outrank the like of POINT_X.
    """

    columns: list[int]
    is_plain: bool


def says_degrees(heading: str) -> bool:
    return any(re.fullmatch(_DEGREES, word) for word in words_of(heading))


def has_axes(headings: list[str], columns: Mapping[str, str]) -> bool:
    if named := [columns[role] for role in AXIS_ROLES if role in columns]:
        return all(position_of(heading, headings) is not None for heading in named)
    roles = {axis.role for axis in map(_axis, headings) if axis}
    return {"x", "y"} <= roles or {"lat", "lon"} <= roles


def find_axes(
    source: Source, line: int | None, headings: list[str], columns: Mapping[str, str]
) -> tuple[Axes | None, Axes | None]:
    """Return the plane coordinates and the degrees. At least one of the two is there."""
    if named := named_columns(source, headings, columns, *AXIS_ROLES):
        if set(named) == {"lat", "lon"}:
            return None, Axes([named["lon"], named["lat"]], is_plain=False)
        if set(named) - {"z"} == {"x", "y"}:
            return Axes(list(named.values()), is_plain=False), None
        raise source.error("name the columns of both x and y, or of both lat and lon")
    axes = [*map(_axis, headings)]
    plane, globe = _sets(axes, "x", "y"), _sets(axes, "lon", "lat")
    is_plain = any(one.is_plain for one in plane)
    # What is outranked cannot make the file ambiguous.
    if is_plain and len(globe) > 1:
        globe = []
    # In German, Länge and Breite are a length and a width too.
    if globe and not is_plain and bare(headings[globe[0].columns[1]]) != "breite":
        plane = []
    for sets, roles in ((plane, ("x", "y")), (globe, ("lon", "lat"))):
        if len(sets) > 1:
            raise source.error(_choice(headings, sets, roles), line)
    if not plane and not globe:
        raise source.error("name the coordinates with --column x=HEADING --column y=HEADING", line)
    if globe and not plane:
        _refuse_other_angles(source, line, headings, axes, globe[0])
    return next(iter(plane), None), next(iter(globe), None)


def _axis(heading: str) -> _Axis | None:
    for pattern, meaning in _SYNONYMS.items():
        heading = re.sub(pattern, meaning, heading, flags=re.IGNORECASE)
    words = words_of(heading)
    found = {role: [w for w in words if re.fullmatch(kind, w)] for role, kind in _WORDS.items()}
    roles = [role for role in ("lat", "lon") if found[role]] or [r for r in "xyz" if found[r]]
    plain = next((role for role, kind in _PLAIN.items() if re.fullmatch(kind, bare(heading))), None)
    if plain and not (plain in "xy" and roles in (["lat"], ["lon"])):
        return _Axis(plain, (), is_plain=True)
    if len(roles) != 1:
        return None
    others = tuple(word for word in words if word not in found[roles[0]])
    if roles[0] in ("lat", "lon"):
        return _Axis(roles[0], tuple(w for w in others if not _NEUTRAL.fullmatch(w)), False)
    # pandas adds _x and _y to any two columns that it merges, so not every word will do.
    outside = [word for word in words_of(re.split(r"[(\[]", heading)[0]) if word in others]
    return _Axis(roles[0], others, False) if all(map(_FILLER.fullmatch, outside)) else None


def _sets(axes: Sequence[_Axis | None], first: str, second: str) -> list[Axes]:
    """Pair the columns that have the same qualifier, and keep the pairs of the best rank."""
    groups: dict[tuple[bool, tuple[str, ...]], dict[str, list[int]]] = defaultdict(dict)
    everyone: dict[str, list[int]] = {}
    for column, axis in enumerate(axes):
        # Darwin Core keeps what was first written down in verbatimLatitude.
        if axis and "verbatim" not in axis.qualifier:
            for group in (groups[axis.is_plain, axis.qualifier], everyone):
                group.setdefault(axis.role, []).append(column)
    whole = {key: group for key, group in groups.items() if first in group and second in group}
    for best in ((True, ()), (False, ())):
        if best in whole:
            whole = {best: whole[best]}
    if not whole and first in everyone and second in everyone:
        whole = {(False, ()): everyone}
    return [
        Axes([one, other, *height], is_plain)
        for (is_plain, _), group in whole.items()
        for one in group[first][:2]
        for other in group[second][:2]
        for height in ([[z] for z in group.get("z", [])[:2] if first == "x"] or [[]])
    ]


def _choice(headings: list[str], sets: list[Axes], roles: tuple[str, str]) -> str:
    pairs = [[headings[column] for column in one.columns] for one in sets[:2]]
    if pairs[0] == pairs[1]:
        differing = next(a for a, b in zip(sets[0].columns, sets[1].columns, strict=True) if a != b)
        return f"two columns are headed {headings[differing]}"
    readings = " or ".join(" and ".join(map(quote, pair)) for pair in pairs)
    fix = " ".join(column_option(*pair) for pair in zip(roles, pairs[0], strict=False))
    return f"the points may be {readings}; choose, as with {fix}"


def _refuse_other_angles(
    source: Source, line: int | None, headings: list[str], axes: list[_Axis | None], globe: Axes
) -> None:
    for column, axis in enumerate(axes):
        if axis and axis.role in ("lat", "lon"):
            words = set(words_of(headings[column]))
            is_part = not globe.is_plain and words & {"min", "minute", "minutes"}
            if is_part or (column in globe.columns and words & {"rad", "radians"}):
                raise source.error(f"{quote(headings[column])} is not in decimal degrees", line)
