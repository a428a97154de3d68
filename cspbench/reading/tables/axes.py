"""Which columns hold coordinates, by their headings, and whether these say degrees."""

import re
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from cspbench.errors import unknown_name
from cspbench.reading.headings import AXES, BESIDE_AN_AXIS, DEGREES, bare, heads, words_of
from cspbench.reading.source import Source, quote

AXIS_ROLES = ("x", "y", "z", "lat", "lon")

_SYNONYMS = {
    r"^([xy]) ?[(\[](?:°|deg\w*) ?n(?:orth)?[)\]]$": r"\1 (lat)",
    r"^([xy]) ?[(\[](?:°|deg\w*) ?e(?:ast)?[)\]]$": r"\1 (lon)",
    r"^(?:utm[_ ]e|coords\.x1)$": "point x",
    r"^(?:utm[_ ]n|coords\.x2)$": "point y",
}
_NEUTRAL = re.compile(f"{DEGREES}|84|decimal|dec|[xyne]|north|east")
_FILLER = re.compile(rf"{BESIDE_AN_AXIS}|{DEGREES}|\d\d+|[ne]")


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
    return any(re.fullmatch(DEGREES, word) for word in words_of(heading))


def has_axes(source: Source, headings: list[str]) -> bool:
    roles = {axis.role for axis in map(_axis, headings) if axis}
    is_named = len(source.named(headings, *AXIS_ROLES)) > 1
    return is_named or {"x", "y"} <= roles or {"lat", "lon"} <= roles


def is_axis(heading: str) -> bool:
    return _axis(heading) is not None


def find_axes(
    source: Source, line: int | None, headings: list[str]
) -> tuple[Axes | None, Axes | None]:
    """Return the plane coordinates and the degrees. At least one of the two is there."""
    if named := source.named(headings, *AXIS_ROLES):
        if len({*named.values()}) < len(named):
            raise source.error("one column is named for two coordinates")
        if set(named) == {"lat", "lon"}:
            return None, Axes([named["lon"], named["lat"]], is_plain=False)
        if set(named) - {"z"} == {"x", "y"}:
            return Axes(list(named.values()), is_plain=False), None
        for role in set(source.columns) & set(AXIS_ROLES) - set(named):
            raise source.error(unknown_name("column", str(source.columns[role]), headings))
        raise source.error("name the columns of both x and y, or of both lat and lon")
    axes = [*map(_axis, headings)]
    axes = [None if one and one.role == "z" and source.has_no("z") else one for one in axes]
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
            raise source.error(_choice(source, headings, sets, roles), line)
    if not plane and not globe:
        fix = source.naming(("x", "HEADING"), ("y", "HEADING"))
        raise source.error(f"name the coordinates, with {fix}", line)
    if globe and not plane:
        _refuse_other_angles(source, line, headings, axes, globe[0])
    return next(iter(plane), None), next(iter(globe), None)


def _axis(heading: str) -> _Axis | None:
    for pattern, meaning in _SYNONYMS.items():
        heading = re.sub(pattern, meaning, heading, flags=re.IGNORECASE)
    words = words_of(heading)
    found = {role: [w for w in words if re.fullmatch(kind, w)] for role, kind in AXES.items()}
    roles = [role for role in ("lat", "lon") if found[role]] or [r for r in "xyz" if found[r]]
    plain = next((role for role in AXIS_ROLES if heads(heading, role)), None)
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


def _choice(source: Source, headings: list[str], sets: list[Axes], roles: tuple[str, str]) -> str:
    pairs = [[headings[column] for column in one.columns] for one in sets[:2]]
    if pairs[0] == pairs[1]:
        differing = next(a for a, b in zip(sets[0].columns, sets[1].columns, strict=True) if a != b)
        return f"two columns are headed {headings[differing]}"
    readings = " or ".join(" and ".join(map(quote, pair)) for pair in pairs)
    fix = source.naming(*zip(roles, pairs[0], strict=False))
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
