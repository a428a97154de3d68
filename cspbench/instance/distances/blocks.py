"""Unrounded distances, a block of rows at a time, so that no second large array is needed."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.metrics import round_half_up

Vertices = slice | Ints

# Larger blocks leave the cache, and the allocator returns each to the system.
_BLOCK_ENTRIES = 2**15
# How far rounding can move a distance, as a share of the largest number that went into it.
NOISE = 2.0**-48


@dataclass(frozen=True, eq=False)
class Distances(ABC):
    """The distances from the stops, which are the first vertices, to all n.

    Attributes:
        noise: Distances that differ by no more than this are equal. Without it 0.3 − 0.2 would be
            nearer than 0.2 − 0.1, and a tie would go by the accidents of floating point.
    """

    stops: int
    n: int
    noise: float

    @abstractmethod
    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        """Compute a fresh array, with a row for each of these stops."""

    def rounding(self, values: Floats) -> Floats:
        """Make whole numbers, in the way that the input's format prescribes."""
        return round_half_up(values)

    def to_all(self) -> Iterator[tuple[slice, Floats]]:
        for rows in row_blocks(self.stops, self.n):
            yield rows, self.between(rows, slice(self.n))

    def among_stops(self) -> Iterator[tuple[slice, Floats]]:
        for rows in row_blocks(self.stops, self.stops):
            yield rows, self.between(rows, slice(self.stops))


@dataclass(frozen=True, eq=False)
class Scaled(Distances):
    """Other distances in another unit."""

    other: Distances
    factor: float

    @classmethod
    def of(cls, other: Distances, factor: float) -> "Scaled":
        return cls(other.stops, other.n, other.noise * factor, other, factor)

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        return self.other.between(stops, vertices) * self.factor


def row_blocks(rows: int, width: int) -> Iterator[slice]:
    height = max(1, _BLOCK_ENTRIES // width)
    return (slice(start, min(start + height, rows)) for start in range(0, rows, height))
