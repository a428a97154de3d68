"""A table with a row for each point, as a spreadsheet, a GIS or a person writes it."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from cspbench.errors import InputError
from cspbench.instance.distances.points import could_be_degrees
from cspbench.instance.distances.systems import is_code, only_system
from cspbench.instance.options import Options
from cspbench.reading.formats.gtfs import boarding_stops, is_stops_file
from cspbench.reading.formats.maps.geometry import points_for, srid_of
from cspbench.reading.formats.numbers import read_numbers
from cspbench.reading.formats.places import Places, graph_of
from cspbench.reading.formats.shapes.axes import Axes, find_axes, has_axes, says_degrees
from cspbench.reading.formats.tables.header import Headed
from cspbench.reading.formats.tables.records import Records, bare, column_option
from cspbench.reading.formats.tables.table import cell_at
from cspbench.reading.graph import Graph
from cspbench.reading.labels import is_summary
from cspbench.reading.source import quote
from cspbench.reading.text import is_comment, read_text

_WKT_HEADINGS = ("wkt", "geometry", "geom", "wktgeom", "thegeom", "geometrywkt")
_CRS_HEADINGS = ("crs", "srs", "srid", "epsg")
_UNIT_HEADINGS = (*_CRS_HEADINGS, "datum", "geodeticdatum", "unit", "units")
# Two pairs of columns that differ by less than this many degrees say the same.
_SAME_PLACE = 0.06


def heads_points(headings: list[str], options: Options) -> bool:
    has_wkt = any(bare(heading) in _WKT_HEADINGS for heading in headings)
    return has_axes(headings, options.columns or {}) or has_wkt


def read_points(headed: Headed, options: Options) -> Graph:
    records, left_out = boarding_stops(headed.records())
    records.check_size()
    # A feed has neither sums nor comments, but may have a stop called Total.
    if not is_stops_file(records):
        _refuse_doubtful_rows(records)
    has_columns = has_axes(records.headings, options.columns or {})
    places = _by_axes(records, options) if has_columns else _by_wkt(records)
    places = replace(
        places,
        format=f"points in {headed.table.format}",
        notes=(left_out, *places.notes),
        system=places.system or (None if places.are_degrees else _named_system(records)),
    )
    return graph_of(places, records.headings, options)


def _named_system(records: Records) -> str | None:
    """Return the system in a column of codes, or in the .prj file that GDAL writes beside a CSV."""
    for column, heading in enumerate(records.headings):
        if bare(heading) in _CRS_HEADINGS and all(map(is_code, records.column(column))):
            return only_system(records.source, records.column(column))
    path = Path(records.source.name)
    # A shapefile of the same name may be in another system.
    if path.with_suffix(".prj").is_file() and not path.with_suffix(".shp").exists():
        return read_text(path.with_suffix(".prj")).strip()
    return None


def _refuse_doubtful_rows(records: Records) -> None:
    source, rows = records.source, records.rows
    line, last = rows[-1]
    if summary := next(filter(is_summary, last), None):
        raise source.error(f"the row {quote(summary)} is no point; remove or rename it", line)
    hashed = [(line, cells[0]) for line, cells in rows if cells[0].startswith("#")]
    # A sheet has no comments, and a cell of text that still looks like one was in quotes.
    doubtful = [(line, cell) for line, cell in hashed if not is_comment(cell)]
    if doubtful and len(hashed) < len(rows) and source.sheet is None:
        line, cell = doubtful[0]
        raise source.error(f"{quote(cell)} may be data or a comment; a comment starts '# '", line)


def _by_axes(records: Records, options: Options) -> Places:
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
        bare(heading) in _UNIT_HEADINGS and all(map(says_degrees, set(records.column(column))))
        for column, heading in enumerate(records.headings)
    )
    return replace(flat, are_degrees=is_said and could_be_degrees(flat.xy))


def _degrees_that_repeat(records: Records, flat: Places, globe: Axes) -> Places | None:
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
                    return replace(degrees, records=records, is_plain=True)
                columns = {"lon": flat.columns[roles[0]], "lat": flat.columns[roles[1]]}
                return Places(records, xy, columns=columns, are_degrees=True, is_plain=True)
    if filled:
        lon, lat = (records.headings[column] for column in globe.columns)
        records.source.warn(
            f"x and y are read as points in a plane, and not {quote(lat)} and {quote(lon)}; "
            f"for those, give {column_option('lat', lat)} {column_option('lon', lon)}"
        )
    return None


def _located(records: Records, axes: Axes, roles: tuple[str, ...], are_degrees: bool) -> Places:
    cells = [(line, cell_at(row, column)) for line, row in records.rows for column in axes.columns]
    xy = read_numbers(records.source, cells, records.usual_mark).reshape(-1, len(axes.columns))
    columns = dict(zip(roles, axes.columns, strict=False))
    return Places(records, xy, columns=columns, are_degrees=are_degrees, is_plain=axes.is_plain)


def _by_wkt(records: Records) -> Places:
    column = next(c for c, heading in enumerate(records.headings) if bare(heading) in _WKT_HEADINGS)
    cells = records.column(column)
    xy, areas = points_for(records.source, cells, records.lines)
    system = only_system(records.source, map(srid_of, cells))
    return Places(records, xy, notes=(areas,), columns={"point": column}, system=system)
