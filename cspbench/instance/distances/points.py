"""Distances that are measured between points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.blocks import NOISE, Distances, Vertices
from cspbench.instance.distances.metrics import EUCLIDEAN, GREAT_CIRCLE, Metric
from cspbench.reading.limits import MAX_COORDINATE
from cspbench.reading.source import Source

WGS84 = "EPSG:4326"

# No land is this near to 0, 0.
_OPEN_SEA_DEGREES = 4
_FAR_IN_EXTENTS = 10
_MAP_METRES = 100_000


@dataclass(frozen=True, eq=False)
class Points:
    """Checked coordinates, in the order of the input and of the axes that `metric` takes.

    Attributes:
        system: Their system of coordinates as PROJ reads it, if it is known.
    """

    coordinates: Floats
    metric: Metric
    system: str | None = None

    @property
    def drawing(self) -> Floats:
        return self.metric.drawing(self.coordinates)

    def distances(self, order: Ints, stops: int) -> "Measured":
        noise = NOISE * self.metric.unit * float(np.abs(self.coordinates).max())
        return Measured(stops, len(order), noise, self.coordinates[order], self.metric)


@dataclass(frozen=True, eq=False)
class Measured(Distances):
    points: Floats
    metric: Metric

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        return self.metric.distance(self.points[stops], self.points[vertices])

    def rounding(self, values: Floats) -> Floats:
        return self.metric.rounding(values)


def checked_points(
    source: Source, coordinates: Floats, metric: Metric, lines: Sequence[int] = (), swap: str = ""
) -> Points:
    """Refuse coordinates that cannot be measured.

    `lines` says where each point is in its file, and `swap` which options exchange its axes.
    """

    def refuse_past(limit: float, values: Floats, name: str, fault: str) -> None:
        if (wrong := np.argwhere(~(np.abs(values) <= limit))).size:
            row, value = int(wrong[0, 0]), values[tuple(wrong[0])]
            place = "" if lines else f" in row {row}"
            cause = (
                f"the {name} {value:g}{place} is {fault if np.isfinite(value) else 'not finite'}"
            )
            raise source.error(cause, lines[row] if lines else None)

    refuse_past(MAX_COORDINATE, coordinates, "coordinate", f"past the limit of ±{MAX_COORDINATE:g}")
    if metric.on_globe:
        advice = "for points in a plane, give --distance euclidean"
        if (np.abs(coordinates) <= (180, 90)).all():
            advice = "latitude and longitude look swapped, so "
            advice += f"give {swap}" if swap else "exchange them in the file"
        for axis, (name, most) in enumerate([("latitude", 90), ("longitude", 360)]):
            refuse_past(most, coordinates[:, axis], name, f"not within ±{most} degrees; {advice}")
    return Points(coordinates, metric, WGS84 if metric is GREAT_CIRCLE else None)


def points_from_xy(
    source: Source,
    coordinates: Floats,
    *,
    on_globe: bool,
    lines: Sequence[int] = (),
    swap: str = "",
) -> Points:
    """Take x, y and perhaps z. On the globe x is the longitude, and a height does not count."""
    if on_globe:
        return checked_points(source, coordinates[:, [1, 0]], GREAT_CIRCLE, lines, swap)
    return checked_points(source, coordinates, EUCLIDEAN[coordinates.shape[1]], lines)


def far_origins(points: Points) -> list[int]:
    """Return the points at 0, 0, where geocoders put what they cannot find, if no other is near."""
    xy = points.coordinates[:, :2]
    is_origin = ~xy.any(axis=1)
    others = xy[~is_origin]
    if not is_origin.any() or len(others) < (1 if points.metric.on_globe else 3):
        return []
    far = _FAR_IN_EXTENTS * np.hypot(*np.ptp(others, axis=0))
    is_far = np.hypot(*others.T).min() > (_OPEN_SEA_DEGREES if points.metric.on_globe else far)
    return np.flatnonzero(is_origin & is_far).tolist()


def could_be_degrees(coordinates: Floats) -> bool:
    return bool((np.abs(coordinates[:, :2]) <= (360, 90)).all())


def doubt_plane(
    source: Source, coordinates: Floats, radius: float | None, *, is_wkt: bool = False
) -> None:
    """Warn of coordinates that look like degrees, in either order, or like an unnamed map's."""
    xy = coordinates[:, :2]
    if is_wkt and np.abs(xy).max() > _MAP_METRES:
        source.warn(
            "the WKT names no system, so it is read as a plane, in which Web Mercator's metres "
            "are too long; put the like of SRID=3857; before each, or give --distance euclidean"
        )
    is_fine = np.abs(xy * 10 - np.rint(xy * 10)) > 1e-6
    if is_fine.mean() < 0.5 or not (could_be_degrees(xy) or could_be_degrees(xy[:, ::-1])):
        return
    extent = float(np.hypot(*np.ptp(xy, axis=0)))
    is_a_speck = 0 < extent < 3 and np.abs(xy).max() > 10 * extent
    if is_a_speck or is_wkt or (radius is not None and radius > extent / 2):
        advice = "if x is the longitude, give --distance great-circle"
        if not could_be_degrees(xy):
            advice = "if x is the latitude, swap them or head them lat and lon"
        source.warn(
            f"x and y look like degrees, but are read as points in a plane; {advice}, "
            "or else confirm the plane with --distance euclidean"
        )
