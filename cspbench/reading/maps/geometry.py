"""The point that stands for each geometry."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.reading.source import Source, quote

Geometry = tuple[float, float] | dict[str, Any] | str | None
"""A point, one of GeoJSON's geometries, WKT, or WKB in hexadecimal."""

SYSTEM_CODE = re.compile(r"(?i)(?:.*(?:EPSG|ESRI)(?:[:/][\d.]*)?\W+)?(\d{4,6})(?:/\w*)*")
"""The number of a system of coordinates. It may stand in a URN or a URL, after a version."""

_HEXADECIMAL = re.compile("(?:0[01])[0-9A-Fa-f]+")
_SRID = re.compile(r"SRID=(\d+);", re.IGNORECASE)


def points_for(
    source: Source, geometries: Sequence[Geometry], lines: Sequence[int]
) -> tuple[Floats, str]:
    """Return x and y, and what to say of any areas. A height does not count."""
    if all(isinstance(geometry, tuple) for geometry in geometries):
        return np.array(geometries, float), ""
    import shapely

    shapes = np.array([_shape(source, *pair) for pair in zip(geometries, lines, strict=True)])
    counts, is_area = shapely.get_num_coordinates(shapes), shapely.get_dimensions(shapes) == 2
    for index in np.flatnonzero((counts == 0) | ((counts > 1) & ~is_area))[:1]:
        found = f"a {shapes[index].geom_type}" if counts[index] else "no geometry"
        raise source.error(f"expected one point or an area, but there is {found}", lines[index])
    coordinates, owners = shapely.get_coordinates(shapes, return_index=True)
    for index in owners[~(np.abs(coordinates) < 1e100).all(axis=1)][:1]:
        raise source.error("coordinates must be finite numbers", lines[index])
    xy = coordinates[np.cumsum(counts) - counts]
    if not is_area.any():
        return xy, ""
    # The parts of a ring that crosses itself would cancel out.
    areas = shapely.make_valid(shapes[is_area])
    centres = shapely.centroid(areas)
    is_outside = ~shapely.intersects(areas, centres)
    centres[is_outside] = shapely.point_on_surface(areas[is_outside])
    xy[is_area] = shapely.get_coordinates(centres)
    words = f"with a centroid for {len(areas):,} area" + "s" * (len(areas) > 1)
    if is_outside.any():
        words += f", or a point inside for the {is_outside.sum():,} whose centroid is outside"
    return xy, words


def srid_of(text: str) -> str:
    """Return the code of the system that PostGIS writes into WKT and WKB, or nothing."""
    if _HEXADECIMAL.fullmatch(text):
        import shapely

        code = shapely.get_srid(shapely.from_wkb(text, on_invalid="ignore"))
    else:
        code = int(match[1][:9]) if (match := _SRID.match(text)) else 0
    return f"EPSG:{code}" if code > 0 else ""


def only_system(source: Source, names: Iterable[str]) -> str | None:
    """Return the system that the places of a file share, if any is named."""
    first, *others = sorted(set(names) - {""}) or [""]
    if others:
        raise source.error(f"the places are in both {quote(first)} and {quote(others[0])}")
    return first or None


def has_places(geometries: Sequence[Geometry]) -> bool:
    """Say whether any of this WKB is a point or an area."""
    import shapely

    shapes = shapely.from_wkb(np.array(geometries, object), on_invalid="ignore")
    return bool(np.isin(shapely.get_dimensions(shapes), (0, 2)).any())


def _shape(source: Source, geometry: Geometry, line: int) -> Any:
    import shapely

    try:
        with np.errstate(all="ignore"):  # What is not finite is refused later.
            if not geometry or isinstance(geometry, tuple):
                return shapely.Point(*geometry or ())
            if isinstance(geometry, dict):
                return shapely.geometry.shape(geometry)
            if _HEXADECIMAL.fullmatch(geometry):
                return shapely.from_wkb(geometry)
            return shapely.from_wkt(_SRID.sub("", geometry))
    # For lists of the wrong form, shapely raises whatever comes first.
    except Exception as error:
        if isinstance(geometry, str) and not _HEXADECIMAL.fullmatch(geometry):
            cause = f"expected the like of POINT (5 52) or a POLYGON, not {quote(geometry)}"
        else:
            cause = f"the geometry is malformed: {str(error).strip()[:100]}"
        raise source.error(cause, line) from None
