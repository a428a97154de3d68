"""Distances for some pairs of a stop and a vertex. Only those pairs take memory."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.blocks import NOISE, Distances, Vertices


@dataclass(frozen=True, eq=False)
class Sparse(Distances):
    """A stop is 0 from itself, and infinitely far from a vertex that is not listed for it.

    Attributes:
        keys: For each pair, its stop times n plus its vertex, in rising order.
    """

    keys: Ints
    values: Floats

    @classmethod
    def of(cls, stops: int, n: int, starts: Ints, ends: Ints, values: Floats) -> Self:
        """Of a pair that comes more than once, the first counts."""
        own = np.arange(stops) * (n + 1)
        distinct, firsts = np.unique(np.concatenate([own, starts * n + ends]), return_index=True)
        kept = np.concatenate([np.zeros(stops), values])[firsts]
        return cls(stops, n, NOISE * float(kept.max()), distinct, kept)

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        rows = np.arange(self.stops)[stops]
        if isinstance(vertices, slice):
            return np.array([self._row(stop)[vertices] for stop in rows.tolist()])
        wanted = rows[:, None] * self.n + vertices
        found = np.minimum(np.searchsorted(self.keys, wanted), len(self.keys) - 1)
        return np.where(self.keys[found] == wanted, self.values[found], np.inf)

    def with_copies(self, originals: Mapping[int, int]) -> Self:
        """Give each of these vertices that has no distances those of its original."""
        starts, ends = np.divmod(self.keys, self.n)
        copies = np.setdiff1d([*originals], ends).astype(np.int64)
        if not len(copies):
            return self
        block = self.between(slice(None), np.array([originals[copy] for copy in copies.tolist()]))
        rows, columns = np.nonzero(block < np.inf)
        starts, ends = np.append(starts, rows), np.append(ends, copies[columns])
        values = np.append(self.values, block[rows, columns])
        return self.of(self.stops, self.n, starts, ends, values)

    def _row(self, stop: int) -> Floats:
        own = slice(*np.searchsorted(self.keys, [stop * self.n, (stop + 1) * self.n]))
        row = np.full(self.n, np.inf)
        row[self.keys[own] - stop * self.n] = self.values[own]
        return row
