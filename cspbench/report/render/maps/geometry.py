"""What the figures and the driver's page both do with lines. Lengths are those on the sheet."""

import math
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats
from cspbench.records.drawing import degree_of_longitude

_DEGREE_KM = 111.2
_LEAST_DEGREES, _MOST_DEGREES_AT_ONE_SCALE = 0.003, 20  # from side to side
_MARGIN, _LEAST_HEIGHT = 30, 200
_ARROW = np.array([3.6, -2.8 + 2.5j, -1.5, -2.8 - 2.5j])
_ALONG = 0.55  # past the middle, so that the arrows of a leg and of its way back both show
_MAJOR = "motorway", "trunk", "primary", "secondary"
_MINOR = "tertiary", "unclassified", "residential", "living_street", "road", "busway"


class Projection(NamedTuple):
    """From places to a sheet of this `size`, on which one unit of y has the length `scale`."""

    middle: Floats
    size: Floats
    scale: float
    on_globe: bool

    @classmethod
    def fitted(
        cls, places: Floats, width: int, most_height: int, *, on_globe: bool
    ) -> "Projection":
        """Return that of a sheet of this width, which shows the places as large as it can."""
        flat = cls(places[0], np.zeros(2), 1, on_globe)
        spots = flat.spots(places)
        corners = flat.places(np.array([spots.min(axis=0), spots.max(axis=0)]))
        flat = flat._replace(middle=corners.mean(axis=0))
        span = np.ptp(flat.spots(corners), axis=0)
        room = np.array([width, most_height]) - 2 * _MARGIN
        scale = 1 / float(max(*span / room, on_globe * _LEAST_DEGREES / width) or 1)
        height = max(_LEAST_HEIGHT, round(scale * span[1]) + 2 * _MARGIN)
        return flat._replace(size=np.array([width, height]), scale=scale)

    @property
    def corners(self) -> Floats:
        """The places at the sheet's south-west and north-east."""
        return self.places(np.array([(0, 0), self.size]))

    def spots(self, places: Floats) -> Floats:
        away = places - self.middle
        if self.on_globe:
            away[:, 0] = (away[:, 0] + 180) % 360 - 180
        return np.asarray(self.size / 2 + away * self._scales)

    def places(self, spots: Floats) -> Floats:
        return np.asarray(self.middle + (spots - self.size / 2) / self._scales)

    def scale_bar(self, longest: float) -> tuple[float, str] | None:
        """Return the length of a round distance, and that in words, if the map has one scale."""
        if not self.on_globe or self.size.max() / self.scale > _MOST_DEGREES_AT_ONE_SCALE:
            return None
        most_km = longest / self.scale * _DEGREE_KM
        power = 10.0 ** math.floor(math.log10(most_km))
        km = max(step * power for step in (1, 2, 5) if step * power <= most_km)
        return km / _DEGREE_KM * self.scale, f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"

    @property
    def _scales(self) -> Floats:
        stretch = degree_of_longitude(self.middle[1], self.middle[1]) if self.on_globe else 1
        return np.array([self.scale * stretch, self.scale])


def length(line: Floats) -> float:
    return float(np.linalg.norm(np.diff(line, axis=0), axis=1).sum())


def along(line: Floats, shares: Floats) -> Floats:
    """Return the spots at these shares of a line's length."""
    reached = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    return np.column_stack([np.interp(shares * reached[-1], reached, axis) for axis in line.T])


def trail(line: Floats) -> Floats:
    """Return spots all along a line, for signs to keep off."""
    return along(line, np.linspace(0, 1, int(length(line) / 3) + 1))


def arrows(line: Floats, count: int, size: float) -> Floats:
    """Return the corners of so many arrows, spread along a line that has a length."""
    shares, step = (np.arange(count) + _ALONG) / count, size / length(line)
    tails, heads = (along(line, shares + way * step) @ (1, 1j) for way in (-1, 1))
    headings = np.exp(1j * np.angle(heads - tails))
    corners = (along(line, shares) @ (1, 1j))[:, None] + size * headings[:, None] * _ARROW
    return np.stack([corners.real, corners.imag], axis=-1)


def rank_of(kind: str) -> int | None:
    """Sort a street by its `highway` tag: 0 for a main road, 1 for a street, 2 for an access road.

    Footways and the like get None.
    """
    kind = kind.removesuffix("_link")
    ranks = enumerate((_MAJOR, _MINOR, ("service", "track", "pedestrian")))
    return next((rank for rank, kinds in ranks if kind in kinds), None)
