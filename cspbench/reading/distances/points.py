"""Distances that are measured between points."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.reading.distances.blocks import NOISE, Distances, Vertices
from cspbench.reading.distances.metrics import EUCLIDEAN, GREAT_CIRCLE, Metric
from cspbench.reading.limits import MAX_COORDINATE
from cspbench.reading.source import Source


@dataclass(frozen=True, eq=False)
class Points:
    """Checked coordinates, in the order of the input and of the axes that `metric` takes."""

    coordinates: Floats
    metric: Metric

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
    source: Source, coordinates: Floats, metric: Metric, lines: Sequence[int] = ()
) -> Points:
    """Refuse coordinates that cannot be measured. `lines` says where each point is in its file."""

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
        for axis, (name, most) in enumerate([("latitude", 90), ("longitude", 360)]):
            fault = f"not within ±{most} degrees; for points in a plane, give --distance euclidean"
            refuse_past(most, coordinates[:, axis], name, fault)
    return Points(coordinates, metric)


def points_from_xy(
    source: Source, coordinates: Floats, *, on_globe: bool, lines: Sequence[int] = ()
) -> Points:
    """Take x, y and perhaps z. On the globe x is the longitude, and a height does not count."""
    if on_globe:
        return checked_points(source, coordinates[:, [1, 0]], GREAT_CIRCLE, lines)
    return checked_points(source, coordinates, EUCLIDEAN[coordinates.shape[1]], lines)


def could_be_degrees(coordinates: Floats) -> bool:
    return bool((np.abs(coordinates[:, :2]) <= (360, 90)).all())


def warn_of_degrees(source: Source, coordinates: Floats, radius: float | None) -> None:
    """Warn of plane coordinates that look like longitudes and latitudes, in either order."""
    xy = coordinates[:, :2]
    is_fine = np.abs(xy * 10 - np.rint(xy * 10)) > 1e-6
    if is_fine.mean() < 0.5 or not (could_be_degrees(xy) or could_be_degrees(xy[:, ::-1])):
        return
    extent = float(np.hypot(*np.ptp(xy, axis=0)))
    is_a_speck = 0 < extent < 3 and np.abs(xy).max() > 10 * extent
    if is_a_speck or (radius is not None and radius > extent / 2):
        source.warn(
            "x and y look like degrees, but are read as points in a plane; if x is the longitude, "
            "give --distance great-circle, or else confirm the plane with --distance euclidean"
        )
