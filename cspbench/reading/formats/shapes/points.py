"""A table with a row for each point, as a spreadsheet, a GIS or a person writes it."""

import re
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.reading.distances.points import could_be_degrees, points_from_xy, warn_of_degrees
from cspbench.reading.formats.numbers import read_numbers
from cspbench.reading.formats.shapes.axes import Axes, find_axes, has_axes, says_degrees
from cspbench.reading.formats.shapes.point_labels import find_labels
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.records import Records, bare, column_option, unit_of
from cspbench.reading.formats.tables.site_columns import warn_of_unused_sites
from cspbench.reading.formats.tables.table import cell_at
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.labels import is_summary
from cspbench.reading.options import Options
from cspbench.reading.source import quote

_WKT_HEADINGS = ("wkt", "geometry", "geom", "wktgeom", "thegeom", "geometrywkt")
_WKT_POINT = re.compile(
    r"(?:SRID=(\d+);)?(?:MULTI)?POINT ?(?:Z|M|ZM)? ?\(\(? ?([^\s(),]+) ([^\s(),]+)[^(),]*\)\)?",
    re.I,
)
_CRS_HEADINGS = ("crs", "srs", "srid", "epsg", "datum", "geodeticdatum", "unit", "units")
# Two pairs of columns that differ by less than this many degrees say the same.
_SAME_PLACE = 0.06


class _Located(NamedTuple):
    """Coordinates with x or the longitude first, and their columns by role."""

    xy: Floats
    columns: dict[str, int]
    are_degrees: bool
    is_plain: bool


def heads_points(headings: list[str], options: Options) -> bool:
    has_wkt = any(bare(heading) in _WKT_HEADINGS for heading in headings)
    return has_axes(headings, options.columns or {}) or has_wkt


def read_points(headed: Headed, options: Options) -> Graph:
    records = headed.records()
    source, headings, columns = records.source, records.headings, options.columns or {}
    source.check_size(len(records.rows))
    _refuse_doubtful_rows(records)
    located = _by_axes(records, options) if has_axes(headings, columns) else _by_wkt(records)
    on_globe = options.distance == "great-circle" if options.distance else located.are_degrees
    points = points_from_xy(source, located.xy, on_globe=on_globe, lines=records.lines)
    naming = find_labels(records, located.columns.values(), columns, is_plain=located.is_plain)
    if not on_globe and options.distance is None:
        warn_of_degrees(source, located.xy, options.radius)
    warn_of_unused_sites(source, headings)
    roles = {"x": "lon", "y": "lat"} if on_globe else {"lon": "x", "lat": "y"}
    used = {} if naming.column is None else {"id": naming.column}
    used |= {roles.get(r, r): c for r, c in located.columns.items() if not (on_globe and r == "z")}
    unit = unit_of(headings[next(iter(located.columns.values()))])
    return Graph(
        source=source,
        labels=naming.labels,
        names=naming.names,
        places=points,
        reading=Reading.of_columns(f"points in {headed.table.format}", headings, used, unit),
    )


def _refuse_doubtful_rows(records: Records) -> None:
    source, rows = records.source, records.rows
    line, last = rows[-1]
    if summary := next(filter(is_summary, last), None):
        raise source.error(f"the row {quote(summary)} is no point; remove or rename it", line)
    hashed = [(line, cells[0]) for line, cells in rows if cells[0].startswith("#")]
    if 0 < len(hashed) < len(rows):
        line, cell = hashed[0]
        raise source.error(f"{quote(cell)} may be data or a comment; a comment starts '# '", line)


def _by_axes(records: Records, options: Options) -> _Located:
    plane, globe = find_axes(records.source, records.line, records.headings, options.columns or {})
    if plane is None:
        assert globe is not None
        return _located(records, globe, ("lon", "lat"), are_degrees=True)
    flat = _located(records, plane, ("x", "y", "z"), are_degrees=False)
    if globe is not None and options.distance != "euclidean":
        if options.distance == "great-circle":
            return _located(records, globe, ("lon", "lat"), are_degrees=True)
        if repeated := _degrees_that_repeat(records, flat, globe):
            return repeated
    is_said = all(says_degrees(records.headings[column]) for column in plane.columns[:2]) or any(
        bare(heading) in _CRS_HEADINGS and all(map(says_degrees, set(records.column(column))))
        for column, heading in enumerate(records.headings)
    )
    return flat._replace(are_degrees=is_said and could_be_degrees(flat.xy))


def _degrees_that_repeat(records: Records, flat: _Located, globe: Axes) -> _Located | None:
    """Return the degrees if x and y say the same. Otherwise x and y are a map's own, and count."""
    filled = [
        index
        for index, (_, cells) in enumerate(records.rows)
        if all(cell_at(cells, column) for column in globe.columns)
    ]
    with suppress(InputError):  # Degrees that are not used need not be readable.
        rows = [records.rows[index] for index in filled]
        some = Records(records.source, None, records.headings, rows, records.usual_mark)
        degrees = _located(some, globe, ("lon", "lat"), are_degrees=True)
        for order, roles in (([0, 1], ("x", "y")), ([1, 0], ("y", "x"))):
            xy = flat.xy[:, order]
            if rows and np.median(np.abs(xy[filled] - degrees.xy).max(axis=1)) < _SAME_PLACE:
                if len(rows) == len(xy):
                    return degrees._replace(is_plain=True)
                columns = {"lon": flat.columns[roles[0]], "lat": flat.columns[roles[1]]}
                return _Located(xy, columns, are_degrees=True, is_plain=True)
    if filled:
        lon, lat = (records.headings[column] for column in globe.columns)
        records.source.warn(
            f"x and y are read as points in a plane, and not {quote(lat)} and {quote(lon)}; "
            f"for those, give {column_option('lat', lat)} {column_option('lon', lon)}"
        )
    return None


def _located(records: Records, axes: Axes, roles: tuple[str, ...], are_degrees: bool) -> _Located:
    cells = [(line, cell_at(row, column)) for line, row in records.rows for column in axes.columns]
    xy = read_numbers(records.source, cells, records.usual_mark).reshape(-1, len(axes.columns))
    return _Located(xy, dict(zip(roles, axes.columns, strict=False)), are_degrees, axes.is_plain)


def _by_wkt(records: Records) -> _Located:
    column = next(c for c, heading in enumerate(records.headings) if bare(heading) in _WKT_HEADINGS)
    cells, systems = [], set()
    for line, text in zip(records.lines, records.column(column), strict=True):
        if not (point := _WKT_POINT.fullmatch(text)):
            raise records.source.error(
                f"expected the like of POINT (5 52), not {quote(text)}", line
            )
        cells += [(line, point[2]), (line, point[3])]
        systems.add(point[1])
    xy = read_numbers(records.source, cells).reshape(-1, 2)
    return _Located(xy, {"point": column}, are_degrees=systems == {"4326"}, is_plain=False)
