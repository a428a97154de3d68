"""Coordinates in a system that their file names. PROJ knows what each name means.

x is the easting or the longitude, as in every map format, whichever axis a system lists first.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.points import WGS84, Points, could_be_degrees, points_from_xy
from cspbench.reading.maps.geometry import SYSTEM_CODE
from cspbench.reading.source import Source, quote

if TYPE_CHECKING:
    from pyproj import CRS

_USUAL = re.compile(r"(?:.*\W)?CRS:*84h?|WGS ?84", re.IGNORECASE)
_COMPOUND = re.compile(r"\[|\+|crs-compound|,crs:")
_MERCATOR = re.compile(r'METHOD\["(?:Popular Visualisation Pseudo )?Mercator')
_UNITS = {"metre": "m", "kilometre": "km", "foot": "ft", "US survey foot": "ft"}
_MOST_STRETCH = 0.01
_MOST_PROBES = 200
# A grid is often used a little beyond the area that it was made for.
_MARGIN_DEGREES = 3


class Placed(NamedTuple):
    """Points, the unit of their plane, and their system in words."""

    points: Points
    unit: str = ""
    words: str = ""


def place(
    source: Source, xy: Floats, name: str, distance: str | None, lines: Sequence[int]
) -> Placed:
    """Keep degrees, and a projection that is true to scale. Turn any other into degrees."""
    as_given = points_from_xy(source, xy, on_globe=False, lines=lines)
    says_degrees = distance == "great-circle" and could_be_degrees(xy)
    if says_degrees or (_is_usual(name) and distance != "euclidean"):
        return Placed(points_from_xy(source, xy, on_globe=True, lines=lines))
    if (system := _system(name)) is None:
        if distance is None:
            raise source.error(
                f"{quote(name)} is no known system of map coordinates; export the places in "
                "WGS 84, or say with --distance euclidean or great-circle what they are"
            )
        return Placed(points_from_xy(source, xy, on_globe=distance != "euclidean", lines=lines))
    title, unit = f"in {system.name}", system.axis_info[0].unit_name
    if system.is_engineering or distance == "euclidean":
        return Placed(as_given, _UNITS.get(unit, ""), title)
    if system.is_geographic:
        if _has_usual_degrees(system):
            points = points_from_xy(source, xy, on_globe=True, lines=lines)
            return Placed(replace(points, system=system.to_wkt()), "", title)
    elif distance is None and _is_true_to_scale(source, xy, system):
        return Placed(replace(as_given, system=system.to_wkt()), _UNITS.get(unit, unit), title)
    degrees = points_from_xy(source, _converted(xy, system, WGS84), on_globe=True, lines=lines)
    return Placed(degrees, "", f"{title}, turned into degrees")


def in_system_of(points: Points, others: Points) -> Points | None:
    """Return the points in the system of the others, or None if only one of them is on a map."""
    if points.system == others.system or None in (points.system, others.system):
        return points if points.metric.on_globe == others.metric.on_globe else None
    xy = _converted(points.drawing, points.system, others.system)
    if not np.isfinite(xy).all() or others.metric.axes != 2:
        return None
    return replace(others, coordinates=xy[:, ::-1] if others.metric.on_globe else xy)


def in_degrees(xy: Floats | None, system: str | None, *, on_globe: bool) -> Floats | None:
    """Return the longitudes and latitudes, in WGS 84, of points whose system is known."""
    if xy is None or system in (None, WGS84):
        return xy if on_globe else None
    degrees = _converted(xy, system, WGS84)
    return degrees if np.isfinite(degrees).all() else None


def _is_usual(name: str) -> bool:
    code = SYSTEM_CODE.fullmatch(name)
    return bool(code[1] == "4326" if code else _USUAL.fullmatch(name))


def _system(name: str) -> "CRS | None":
    from pyproj import CRS
    from pyproj.exceptions import CRSError

    code = None if _COMPOUND.search(name) else SYSTEM_CODE.fullmatch(name)
    for text in [f"EPSG:{code[1]}", f"ESRI:{code[1]}"] if code else [name]:
        try:
            system = CRS(WGS84 if _is_usual(name) else text)
        except (CRSError, ValueError):
            continue
        # For a bare word, PROJ takes the nearest name: "foo" is Amersfoort.
        is_meant = re.search(r"[:\[+]", text) or system.name.casefold() == text.casefold()
        if is_meant and (system.is_geographic or system.is_projected or system.is_engineering):
            return system
    return None


def _has_usual_degrees(system: "CRS") -> bool:
    """Some systems count grads, or from Paris. Another datum hardly changes a distance."""
    is_degree = np.isclose(system.axis_info[0].unit_conversion_factor, np.pi / 180)
    return bool(is_degree and not (system.prime_meridian and system.prime_meridian.longitude))


def _is_true_to_scale(source: Source, xy: Floats, system: "CRS") -> bool:
    """Refuse coordinates that are stretched because they cannot be in this projection."""
    # A place that was never located lies at 0, 0, and is refused elsewhere.
    probes = xy[xy[:, :2].any(axis=1), :2]
    probes = probes[:: 1 + len(probes) // _MOST_PROBES]
    if not len(probes):
        return True
    degrees = _converted(probes, system, WGS84)
    stretch = _stretch(probes, degrees, system)
    # Mercator's is true at the equator, but a file's unit should not depend on its town.
    if stretch <= _MOST_STRETCH and not _MERCATOR.search(system.to_wkt()):
        return True
    if could_be_degrees(xy) or not _are_in_its_area(degrees, system):
        raise source.error(
            f"the coordinates do not fit {system.name}, which the file names; correct its system "
            "or swap x and y, or say with --distance euclidean or great-circle what they are"
        )
    return False


def _stretch(xy: Floats, degrees: Floats, system: "CRS") -> float:
    """Return the most by which a short step on the map differs from that on the ground."""
    from pyproj import Geod

    globe, metre = Geod(ellps="WGS84"), 1 / system.axis_info[0].unit_conversion_factor
    ratios = []
    for step in np.array([(100, 0), (0, 100), (60, 80), (80, -60)]):
        ends = _converted(xy + step * metre, system, WGS84)
        ratios.append(np.array(globe.inv(*degrees.T.tolist(), *ends.T.tolist())[2]) / 100)
    with np.errstate(divide="ignore"):
        return float(np.abs(1 / np.array(ratios) - 1).max())


def _are_in_its_area(degrees: Floats, system: "CRS") -> bool:
    west, south, east, north = (
        system.area_of_use.bounds if system.area_of_use else (-180, -90, 180, 90)
    )
    if not np.isfinite(degrees).all():
        return False
    width = (east - west) % 360 or 360
    is_across = (degrees[:, 0] - west + _MARGIN_DEGREES) % 360 <= width + 2 * _MARGIN_DEGREES
    is_along = np.abs(degrees[:, 1] - (south + north) / 2) <= (north - south) / 2 + _MARGIN_DEGREES
    return bool((is_across & is_along).all())


def _converted(xy: Floats, start: "CRS | str | None", end: "CRS | str | None") -> Floats:
    """Return infinities for points that cannot be converted, such as those on another planet."""
    from pyproj import Transformer, network
    from pyproj.exceptions import ProjError

    # Otherwise the environment could make PROJ fetch grids.
    network.set_network_enabled(False)  # type: ignore[attr-defined]
    try:
        transformer = Transformer.from_crs(start, end, always_xy=True)
    except ProjError:
        return np.full((len(xy), 2), np.inf)
    return np.column_stack(transformer.transform(xy[:, 0].tolist(), xy[:, 1].tolist()))
