"""Distances from some points to all points: TSPLIB's (Reinelt, 1991) and the great circle."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats

Measure = Callable[[Floats, Floats], Floats]

# TSPLIB's own constants. Its published optima depend on this short π.
_TSPLIB_PI = 3.141592
_TSPLIB_EARTH_KM = 6378.388
_MEAN_EARTH_KM = 6371.0088
_DEGREE_KM = 111.3


def round_half_up(values: Floats) -> Floats:
    return np.floor(values + 0.5)


def _from_above(points: Floats) -> Floats:
    return points[:, :2]


@dataclass(frozen=True)
class Metric:
    """A distance, which decides what is near, and the whole number that is made of it.

    Attributes:
        drawing: Where in the plane to draw the points.
        unit: About how far a point moves when a coordinate changes by one.
    """

    name: str
    axes: int
    distance: Measure
    rounding: Callable[[Floats], Floats] = round_half_up
    drawing: Callable[[Floats], Floats] = _from_above
    unit: float = 1.0

    @property
    def on_globe(self) -> bool:
        """Whether a point is a latitude and a longitude, and a distance is in kilometres."""
        return self.unit == _DEGREE_KM


def _geo_degrees(points: Floats) -> Floats:
    """Convert TSPLIB's DDD.MM, degrees and minutes, to degrees."""
    whole: Floats = np.trunc(points)
    return whole + 5.0 * (points - whole) / 3.0


def _gaps(some: Floats, points: Floats) -> list[Floats]:
    # A column that is copied out is read several times faster.
    return [some[:, axis, None] - points[:, axis].copy() for axis in range(points.shape[1])]


def _squared(some: Floats, points: Floats) -> Floats:
    total, *others = (np.square(gap, out=gap) for gap in _gaps(some, points))
    for square in others:
        total += square
    return total


def _euclidean(some: Floats, points: Floats) -> Floats:
    squared = _squared(some, points)
    return np.sqrt(squared, out=squared)


def _pseudo_euclidean(some: Floats, points: Floats) -> Floats:
    return np.sqrt(_squared(some, points) / 10.0)


def _manhattan(some: Floats, points: Floats) -> Floats:
    return np.asarray(np.abs(_gaps(some, points)).sum(axis=0))


def _maximum(some: Floats, points: Floats) -> Floats:
    return np.asarray(np.abs(_gaps(some, points)).max(axis=0))


def _angle(some: Floats, points: Floats) -> Floats:
    """Return the angles at the Earth's centre, from latitudes and longitudes in radians."""
    # TSPLIB's arc cosine loses half its digits between close points, which would break ties at
    # random. The haversine is the same function without that loss.
    north, east = (np.sin(np.abs(gap) / 2) ** 2 for gap in _gaps(some, points))
    haversine = north + np.cos(some[:, :1]) * np.cos(points[:, 0]) * east
    return np.asarray(2 * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def _geo(some: Floats, points: Floats) -> Floats:
    some, points = (_TSPLIB_PI * _geo_degrees(part) / 180.0 for part in (some, points))
    return _TSPLIB_EARTH_KM * _angle(some, points)


def _great_circle(some: Floats, points: Floats) -> Floats:
    return _MEAN_EARTH_KM * _angle(np.radians(some), np.radians(points))


def _map(degrees: Floats) -> Floats:
    return degrees[:, ::-1]


def _geo_map(points: Floats) -> Floats:
    return _map(_geo_degrees(points))


def _next_whole(values: Floats) -> Floats:
    return np.floor(values + 1.0)


TSPLIB_METRICS = {
    "EUC_2D": Metric("Euclidean", 2, _euclidean),
    "EUC_3D": Metric("3D Euclidean", 3, _euclidean),
    "CEIL_2D": Metric("rounded-up Euclidean", 2, _euclidean, np.ceil),
    "MAN_2D": Metric("Manhattan", 2, _manhattan),
    "MAN_3D": Metric("3D Manhattan", 3, _manhattan),
    "MAX_2D": Metric("maximum", 2, _maximum),
    "MAX_3D": Metric("3D maximum", 3, _maximum),
    "ATT": Metric("pseudo-Euclidean", 2, _pseudo_euclidean, np.ceil),
    "GEO": Metric("TSPLIB's GEO", 2, _geo, _next_whole, _geo_map, _DEGREE_KM),
}
EUCLIDEAN = {2: TSPLIB_METRICS["EUC_2D"], 3: TSPLIB_METRICS["EUC_3D"]}
GREAT_CIRCLE = Metric("great-circle", 2, _great_circle, drawing=_map, unit=_DEGREE_KM)
