"""What a record keeps of its instance, to draw the tour without it."""

import math
from dataclasses import dataclass, replace

from cspbench.result import Amount, Number

# What stands in `Drawing.served_by` for a point that no stop serves.
NO_DEMAND, UNSERVED, UNREACHABLE = -1, -2, -3
_MOST_DEGREES = 360


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """A plain instance in a plane has only the first three attributes.

    Attributes:
        tour: Indices into `points`. Several rounds are joined, and each begins with the depot.
        radii: From each vertex of the tour to the farthest one that it covers, in units of y.
        on_globe: The points are longitudes and latitudes.
        stops: How many of the points, the first ones, can be visited. The others are homes, which
            only records before format 3 hold.
        depot: An index into `points`.
        is_path: No leg leads back from the last stop.
        names: For each vertex of the tour, the name that it has beside its label, if any has one.
        served_by: For each point, the nearest stop that serves it, or why there is none.
        tally: How many vertices of the whole instance are served, unserved and unreachable.
        costs: That of each round. They and the `budget` are in `unit`.
    """

    points: list[tuple[Number, Number]]
    tour: list[int]
    radii: list[Number]
    on_globe: bool = False
    stops: int | None = None
    depot: int | None = None
    is_path: bool = False
    names: list[str] | None = None
    served_by: list[int] | None = None
    tally: list[int] | None = None
    costs: list[Amount] | None = None
    budget: Amount | None = None
    unit: str = ""

    @property
    def rounds(self) -> list[list[int]]:
        if self.tour[:1] != [self.depot]:
            return [self.tour]
        starts = [place for place, stop in enumerate(self.tour) if stop == self.depot]
        return [self.tour[a:b] for a, b in zip(starts, [*starts[1:], None], strict=True)]

    def without_homes(self) -> "Drawing":
        """Keep how many homes are served, and nothing that tells where one is."""
        if self.stops is None or self.stops == len(self.points):
            return self
        return replace(
            self,
            points=self.points[: self.stops],
            radii=[0] * len(self.tour),
            served_by=self.served_by and self.served_by[: self.stops],
        )

    def is_consistent(self) -> bool:
        """Say whether its parts fit together, as those of a damaged record may not."""
        stops = len(self.points) if self.stops is None else self.stops
        sized = (
            (self.radii, len(self.tour)),
            (self.names, len(self.tour)),
            (self.served_by, len(self.points)),
            (self.tally, 3),
            (self.costs, len(self.rounds)),
        )
        return (
            all(values is None or len(values) == size for values, size in sized)
            and all(0 <= vertex < stops <= len(self.points) for vertex in self.tour)
            and self.depot in (None, *self.tour)
            and set(self.served_by or ()) <= {*self.tour, NO_DEMAND, UNSERVED, UNREACHABLE}
            and not (self.on_globe and any(not abs(y) <= _MOST_DEGREES for _, y in self.points))
        )

    def flat_points(self) -> list[tuple[float, float]]:
        """Return the points with x in the units of y, so that a map of them is not stretched."""
        if not self.on_globe:
            return self.points
        latitudes = [y for _, y in self.points]
        stretch = degree_of_longitude(min(latitudes, default=0), max(latitudes, default=0))
        return [(x * stretch, y) for x, y in self.points]


def degree_of_longitude(south: float, north: float) -> float:
    """Return its length in degrees of latitude, half-way between these two."""
    return max(math.cos(math.radians((south + north) / 2)), 0.01)
