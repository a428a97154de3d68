"""A pair of stops with no road costs the cheapest way through other stops."""

from typing import Any, NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.distances.blocks import row_blocks


class Detours(NamedTuple):
    """The ways that stand in for missing roads, with a row for each stop that they start from.

    Attributes:
        is_taken: Marks the pairs that have such a way.
        previous: The vertex before each other, on the cheapest way there.
    """

    is_taken: Bools
    previous: np.ndarray[Any, np.dtype[np.int32]]

    def via(self, start: int, end: int) -> list[int]:
        passed: list[int] = []
        if self.is_taken[start, end]:
            while (end := int(self.previous[start, end])) != start:
                passed.append(end)
        return passed[::-1]


def roads_of(starts: Ints, ends: Ints, costs: Floats, n: int) -> Any:
    from scipy.sparse import csr_array

    return csr_array((costs, (starts.astype(np.int32), ends.astype(np.int32))), shape=(n, n))


def fill_with_detours(costs: Floats, roads: Any = None) -> Detours | None:
    """Replace the infinite costs from each stop, in place. A cost that is there never changes.

    The ways go along `roads`, which `roads_of` makes of all vertices, or else along `costs` itself.
    """
    is_missing = np.isinf(costs)
    if not is_missing.any():
        return None
    from scipy.sparse import csgraph  # Slow to import, and seldom needed.

    if roads is None:
        is_road = ~is_missing & ~np.eye(len(costs), dtype=bool)
        tails, heads = np.nonzero(is_road)
        roads = roads_of(tails, heads, costs[is_road], len(costs))
    # One stop that is cut off would otherwise cost a search from every other.
    is_missing &= np.bincount(roads.indices, minlength=costs.shape[1]) > 0
    starts = np.flatnonzero(is_missing.any(axis=1))
    previous = np.zeros(costs.shape, np.int32)
    for rows in row_blocks(len(starts), costs.shape[1] // 64 + 1):
        some = starts[rows]
        ways, previous[some] = csgraph.dijkstra(roads, indices=some, return_predecessors=True)
        costs[some] = np.where(is_missing[some], ways, costs[some])
    is_taken = is_missing & np.isfinite(costs)
    return Detours(is_taken, previous) if is_taken.any() else None
