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
            told = f"the {name} {value:g}" + f" in row {row}" * (not lines)
            cause = f"{told} is {fault if np.isfinite(value) else 'not finite'}"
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
    source: Source, xy: Floats, *, on_globe: bool, lines: Sequence[int] = (), swap: str = ""
) -> Points:
    """Take x, y and perhaps z. On the globe x is the longitude, and a height does not count."""
    if on_globe:
        return checked_points(source, xy[:, [1, 0]], GREAT_CIRCLE, lines, swap)
    return checked_points(source, xy, EUCLIDEAN[xy.shape[1]], lines)


def could_be_degrees(coordinates: Floats) -> bool:
    return bool((np.abs(coordinates[:, :2]) <= (360, 90)).all())
