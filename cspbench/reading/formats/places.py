"""What tables of points and maps have in common, once their coordinates are found."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from cspbench.arrays import Floats
from cspbench.instance.distances.points import (
    doubt_plane,
    far_origins,
    points_from_xy,
)
from cspbench.instance.distances.systems import Placed, place
from cspbench.instance.options import Options
from cspbench.reading.formats.shapes.point_labels import Naming, find_labels
from cspbench.reading.formats.tables.records import Records, column_option, label_rank, unit_of
from cspbench.reading.formats.tables.site_columns import warn_of_unused_sites
from cspbench.reading.graph import Graph, Reading
from cspbench.reading.source import quote


@dataclass(frozen=True)
class Places:
    """Rows and their coordinates, with x or the longitude first.

    Attributes:
        notes: What to tell the user beside the format. Empty ones do not count.
        columns: Those of the coordinates, by role.
        system: What the file calls its system of coordinates.
        are_degrees: The headings say so.
        is_plain: The headings are the bare x and y, or lat and lon.
    """

    records: Records
    xy: Floats
    format: str = ""
    notes: tuple[str, ...] = ()
    columns: Mapping[str, int] = field(default_factory=dict)
    system: str | None = None
    are_degrees: bool = False
    is_plain: bool = False


def graph_of(places: Places, headings: Sequence[str], options: Options) -> Graph:
    """`headings` are all that the file has, of which its records may hold only some."""
    places, naming = _named(places, options)
    records = places.records
    source = records.source
    points, unit, system = _placed(places, options)
    on_globe = points.metric.on_globe
    if not on_globe and options.distance is None:
        is_wkt = "point" in places.columns and places.system is None
        doubt_plane(source, places.xy, options.radius, is_wkt=is_wkt)
    if strays := far_origins(points):
        more = f", as are {len(strays) - 1:,} more" if strays[1:] else ""
        source.warn(
            f"{quote(naming.labels[strays[0]])} is at 0, 0{more}, far from all other places; "
            "if that stands for a place that was not found, correct or remove it",
            records.lines[strays[0]],
        )
    warn_of_unused_sites(source, headings)
    roles = {"x": "lon", "y": "lat"} if on_globe else {"lon": "x", "lat": "y"}
    columns = {} if naming.column is None else {"id": naming.column}
    columns |= {
        roles.get(r, r): c for r, c in places.columns.items() if not (on_globe and r == "z")
    }
    used = {role: records.headings[column] for role, column in columns.items()}
    return Graph(
        source=source,
        labels=naming.labels,
        names=naming.names,
        codes=naming.codes,
        places=points,
        records=records,
        reading=Reading(
            ", ".join(filter(None, (places.format, system, *places.notes))),
            used,
            tuple(name for name in headings if name and name not in used.values()),
            unit,
        ),
    )


def _named(places: Places, options: Options) -> tuple[Places, Naming]:
    """Drop a row that stands twice whole. Without labels, it may be two homes in one house."""
    records = places.records

    def naming(records: Records) -> Naming:
        axes, named = places.columns.values(), options.columns or {}
        return find_labels(records, axes, named, is_plain=places.is_plain)

    firsts: dict[object, int] = {}
    keys = zip(records.rows, places.xy.tolist(), strict=True)
    originals = [firsts.setdefault((*cells, *xy), row) for row, ((_, cells), xy) in enumerate(keys)]
    kept = list(firsts.values())
    if len(kept) < len(originals):
        single = replace(records, rows=[records.rows[row] for row in kept])
        found = naming(single)
        if found.column is not None and label_rank(records.headings[found.column]) is not None:
            again = next(row for row, original in enumerate(originals) if original != row)
            more = len(originals) - len(kept) - 1
            records.source.warn(
                f"this repeats {records.source.part} {records.lines[originals[again]]} whole, "
                "and is left out" + f", as are {more:,} more repeats" * (more > 0),
                records.lines[again],
            )
            return replace(places, records=single, xy=places.xy[kept]), found
    return places, naming(records)


def _placed(places: Places, options: Options) -> Placed:
    records = places.records
    if places.system:
        return place(records.source, places.xy, places.system, options.distance, records.lines)
    headings = [records.headings[column] for column in places.columns.values()]
    on_globe = options.distance == "great-circle" if options.distance else places.are_degrees
    swap = " ".join(map(column_option, ("lat", "lon"), headings)) if headings[1:] else ""
    points = points_from_xy(
        records.source, places.xy, on_globe=on_globe, lines=records.lines, swap=swap
    )
    return Placed(points, unit_of(headings[0]) if headings else "")
