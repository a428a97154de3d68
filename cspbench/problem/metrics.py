"""TSPLIB's distance functions (Reinelt, 1991), from some points to all points."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats

Measure = Callable[[Floats, Floats], Floats]

# TSPLIB's own constants. Its published optima depend on this short π.
_PI = 3.141592
_EARTH_KM = 6378.388


def round_half_up(values: Floats) -> Floats:
    return np.floor(values + 0.5)


@dataclass(frozen=True)
class Metric:
    """A distance, which decides what is near, and the whole number that TSPLIB makes of it."""

    axes: int
    distance: Measure
    rounding: Callable[[Floats], Floats] = round_half_up


def geo_degrees(points: Floats) -> Floats:
    """Convert TSPLIB's DDD.MM, degrees and minutes, to degrees."""
    whole: Floats = np.trunc(points)
    return whole + 5.0 * (points - whole) / 3.0


def _gaps(some: Floats, points: Floats) -> list[Floats]:
    return [some[:, axis, None] - points[:, axis] for axis in range(points.shape[1])]


def _squared(some: Floats, points: Floats) -> Floats:
    total = np.zeros((len(some), len(points)))
    for gap in _gaps(some, points):
        total += gap * gap
    return total


def _euclidean(some: Floats, points: Floats) -> Floats:
    return np.sqrt(_squared(some, points))


def _pseudo_euclidean(some: Floats, points: Floats) -> Floats:
    return np.sqrt(_squared(some, points) / 10.0)


def _manhattan(some: Floats, points: Floats) -> Floats:
    return np.asarray(np.abs(_gaps(some, points)).sum(axis=0))


def _maximum(some: Floats, points: Floats) -> Floats:
    return np.asarray(np.abs(_gaps(some, points)).max(axis=0))


def _great_circle(some: Floats, points: Floats) -> Floats:
    # TSPLIB's arc cosine loses half its digits between close points, which would break ties at
    # random. The haversine is the same function without that loss.
    some, points = (_PI * geo_degrees(part) / 180.0 for part in (some, points))
    north, east = (np.sin(np.abs(gap) / 2) ** 2 for gap in _gaps(some, points))
    haversine = north + np.cos(some[:, :1]) * np.cos(points[:, 0]) * east
    return np.asarray(2 * _EARTH_KM * np.arcsin(np.sqrt(np.clip(haversine, 0, 1))))


def _next_whole(values: Floats) -> Floats:
    return np.floor(values + 1.0)


METRICS = {
    "EUC_2D": Metric(2, _euclidean),
    "EUC_3D": Metric(3, _euclidean),
    "CEIL_2D": Metric(2, _euclidean, np.ceil),
    "MAN_2D": Metric(2, _manhattan),
    "MAN_3D": Metric(3, _manhattan),
    "MAX_2D": Metric(2, _maximum),
    "MAX_3D": Metric(3, _maximum),
    "ATT": Metric(2, _pseudo_euclidean, np.ceil),
    "GEO": Metric(2, _great_circle, _next_whole),
}
