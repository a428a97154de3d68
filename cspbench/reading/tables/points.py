"""A table with a row for each point, as a spreadsheet, a GIS or a person writes it."""

import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.reading.cells.header import Headed, Records
from cspbench.reading.cells.table import Table, cell_at
from cspbench.reading.graph import Graph
from cspbench.reading.headings import columns_headed
from cspbench.reading.labels import counts_up, is_summary
from cspbench.reading.maps.geometry import SYSTEM_CODE, only_system, points_for, srid_of
from cspbench.reading.numbers import is_number, read_numbers
from cspbench.reading.source import Source, quote
from cspbench.reading.tables.axes import Axes, find_axes, has_axes, says_degrees
from cspbench.reading.tables.gtfs import boarding_stops
from cspbench.reading.tables.naming import graph_of
from cspbench.reading.text import is_comment, read_text

# Two pairs of columns that differ by less than this many degrees say the same.
_SAME_PLACE = 0.06
# What pandas, R, polars, Power Query and QGIS call columns that have no names.
_DEFAULT_HEADER = re.compile(
    r"(?:|index|unnamed: 0|id|name|label|node|vertex),(?:0,1|1,2)"
    r"|,?(?:v|x|column_?|field_)[01],(?:v|x|column_?|field_)[12]",
    re.IGNORECASE,
)


def heads_points(source: Source, headings: list[str]) -> bool:
    return has_axes(source, headings) or bool(columns_headed(headings, "geometry"))


def find_bare_points(table: Table) -> Headed | None:
    """Find x,y or id,x,y with no header. A title is a cell alone that could be no label."""
    titles = [cells for _, cells in table.head if len(cells) == 1 and " " in cells[0]]
    line, cells = next((row for row in table.head if row[1] not in titles), (0, []))
    headings = ["id", "x", "y"][-len(cells) :]
    if len(cells) not in (2, 3):
        return None
    written = [content for at, content in table.first_lines if at >= line]
    is_quoted = counts_up(cells) and [one.endswith('"') for one in written[:2]] == [True, False]
    if is_quoted or _DEFAULT_HEADER.fullmatch(",".join(cells)):
        return Headed(table, line, headings)
    return Headed(table, line - 1, headings, True) if all(map(is_number, cells[-2:])) else None


def has_ids(bare: Headed) -> bool:
    """Say whether the first of three bare columns, if there are three, can only be labels."""
    firsts = bare.records().column(0)
    return len(bare.headings) == 2 or counts_up(firsts) or not all(map(is_number, firsts))


def _refuse_other_readings(bare: Headed) -> None:
    (line, first), header = bare.head[0], ",".join(bare.headings)
    if first in (["0", "1"], ["0", "1", "2"]) and bare.head[1:]:
        cause = f"{','.join(first)} may be a point, or the header that pandas gives unnamed columns"
        raise bare.table.source.error(
            f"{cause}; put the header {header} above it or in its place", line
        )
    if not has_ids(bare):
        cause = "three columns of numbers may be id,x,y or x,y,z or from,to,cost"
        raise bare.table.source.error(f"{cause}; add one of these as a header", line)


def read_points(headed: Headed) -> Graph:
    if not headed.head:
        raise headed.table.source.error("there are no rows under the header", headed.line)
    if headed.is_made_up:
        _refuse_other_readings(headed)
    records, left_out = boarding_stops(headed.records())
    source, words = records.source, [f"points in {headed.table.format}", left_out]
    # A GTFS feed has neither sums nor comments, but may have a stop called Total.
    if not {"stop_id", "stop_lat", "stop_lon"} <= set(records.headings):
        _refuse_doubtful_rows(records)
    if not has_axes(source, records.headings):
        column = columns_headed(records.headings, "geometry")[0]
        xy, areas = points_for(source, records.column(column), records.lines)
        system = only_system(source, map(srid_of, records.column(column)))
        graph = graph_of(records, xy, {"point": column}, [*words, areas])
        return replace(graph, system=system or _named_system(records))

    def by(axes: Axes, *roles: str) -> Graph:
        columns = dict(zip(roles, axes.columns, strict=False))
        graph = graph_of(records, _numbers(records, axes), columns, words, is_plain=axes.is_plain)
        return replace(graph, metric="degrees" if "lon" in roles else None)

    plane, globe = find_axes(source, records.line, records.headings)
    if plane and globe and (repeated := _degrees_that_repeat(records, plane, globe)):
        plane, globe = None, repeated
    if plane is None:
        assert globe is not None
        return by(globe, "lon", "lat")
    graph, rival = by(plane, "x", "y", "z"), None
    with suppress(InputError):  # Degrees that cannot be read are no second reading.
        rival = globe and by(globe, "lon", "lat")
    if (
        _are_called_degrees(records, plane)
        and (np.abs(_numbers(records, plane)[:, :2]) <= (360, 90)).all()
    ):
        return replace(graph, metric="degrees")
    return replace(graph, system=_named_system(records), rival=rival)


def _numbers(records: Records, axes: Axes) -> Floats:
    cells = [(line, cell_at(row, column)) for line, row in records.rows for column in axes.columns]
    return read_numbers(records.source, cells, records.usual_mark).reshape(-1, len(axes.columns))


def _are_called_degrees(records: Records, plane: Axes) -> bool:
    headings = [records.headings[column] for column in plane.columns[:2]]
    units = (records.column(column) for column in columns_headed(records.headings, "unit"))
    return any(all(map(says_degrees, {*cells})) for cells in (headings, *units))


def _degrees_that_repeat(records: Records, plane: Axes, globe: Axes) -> Axes | None:
    """If x and y say what the degrees do, return those of the two that no row lacks."""
    rows = [row for row in records.rows if all(cell_at(row[1], c) for c in globe.columns)]
    some = replace(records, rows=rows)
    with suppress(InputError):
        xy, degrees = _numbers(some, plane), _numbers(some, globe)
        for order in ([0, 1], [1, 0]) if rows else ():
            if np.median(np.abs(xy[:, order] - degrees).max(axis=1)) < _SAME_PLACE:
                is_whole = len(rows) == len(records.rows)
                return Axes(globe.columns if is_whole else [plane.columns[c] for c in order], True)
    return None


def _named_system(records: Records) -> str | None:
    """Return the system in a column of codes, or in the .prj file that GDAL writes beside a CSV."""
    for column in columns_headed(records.headings, "system"):
        if all(map(SYSTEM_CODE.fullmatch, records.column(column))):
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
