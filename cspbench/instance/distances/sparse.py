"""Distances for some pairs of a stop and a vertex. Only those pairs take memory."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.blocks import NOISE, Distances, Vertices
from cspbench.instance.distances.metrics import round_half_up


@dataclass(frozen=True, eq=False)
class Sparse(Distances):
    """A stop is 0 from itself, and infinitely far from a vertex that is not listed for it.

    Attributes:
        keys: For each pair, its stop times n plus its vertex, in rising order.
    """

    keys: Ints
    values: Floats

    @classmethod
    def of(cls, stops: int, n: int, keys: Ints, values: Floats) -> Self:
        """Of a pair that comes more than once, the first counts."""
        own = np.arange(stops) * (n + 1)
        distinct, firsts = np.unique(np.concatenate([own, keys]), return_index=True)
        kept = np.concatenate([np.zeros(stops), values])[firsts]
        return cls(stops, n, NOISE * float(kept.max()), distinct, kept)

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        rows = np.arange(self.stops)[stops]
        if isinstance(vertices, slice):
            return np.array([self._row(stop)[vertices] for stop in rows.tolist()])
        wanted = rows[:, None] * self.n + vertices
        found = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where(self.keys[found] == wanted, self.values[found], np.inf)

    def rounding(self, values: Floats) -> Floats:
        return round_half_up(values)

    def _row(self, stop: int) -> Floats:
        own = slice(*np.searchsorted(self.keys, [stop * self.n, (stop + 1) * self.n]))
        row = np.full(self.n, np.inf)
        row[self.keys[own] - stop * self.n] = self.values[own]
        return row
