"""A pair of stops with no road costs the cheapest way through other stops."""

from typing import Any, NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.instance.distances.blocks import row_blocks
from cspbench.reading.links import Links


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


def fill_with_detours(costs: Floats, streets: Links | None = None) -> Detours | None:
    """Replace the infinite costs from each stop, in place. A cost that is there never changes.

    The ways go along the `streets`, through any vertex, or else along `costs` itself.
    """
    is_missing, width = np.isinf(costs), costs.shape[1]
    if not is_missing.any():
        return None
    from scipy.sparse import csgraph, csr_array  # Slow to import, and seldom needed.

    if streets is not None:
        streets = streets.only(np.isfinite(streets.values))
        tails, heads, lengths = streets.starts, streets.ends, streets.values
    else:
        tails, heads = np.nonzero(~is_missing & ~np.eye(width, dtype=bool))
        lengths = costs[tails, heads]
    n = 1 + int(np.maximum(tails, heads).max(initial=width - 1))
    roads = csr_array((lengths, (tails.astype(np.int32), heads.astype(np.int32))), shape=(n, n))
    # One stop that is cut off would otherwise cost a search from every other.
    is_missing &= np.bincount(heads, minlength=n)[:width] > 0
    starts = np.flatnonzero(is_missing.any(axis=1))
    previous = np.zeros((len(costs), n), np.int32)
    for rows in row_blocks(len(starts), n // 64 + 1):
        some = starts[rows]
        ways, previous[some] = csgraph.dijkstra(roads, indices=some, return_predecessors=True)
        costs[some] = np.where(is_missing[some], ways[:, :width], costs[some])
    is_taken = is_missing & np.isfinite(costs)
    return Detours(is_taken, previous) if is_taken.any() else None
