"""The ways to split a node, and those that an LP point suggests."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Edges, Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.lp.relaxation import Relaxation

_WHOLE = 1e-4
_LARGEST_REGION = 40
_FULLEST_REGION = 0.7


class Split(NamedTuple):
    """The tour avoids or uses an edge, or it enters a region at most `times` times or more often.

    Banning one vertex seldom moves the bound, because its neighbour covers nearly the same.
    """

    is_edge: bool
    vertices: tuple[int, ...]
    times: int = 0

    def avoided(self, edges: Edges, n: int) -> Bools:
        """Mark the edges that a tour cannot use on the side that avoids."""
        inside = np.zeros(n, bool)
        inside[list(self.vertices)] = True
        first, second = inside[edges[:, 0]], inside[edges[:, 1]]
        return first & second if self.is_edge else first | second


def fractional_splits(relaxation: Relaxation, neighbours: Ints) -> dict[Split, float]:
    """Return splits that the LP point straddles, each with its level between 0 and 1."""
    point, x = relaxation.point(), relaxation.x
    alive = np.zeros(len(point.y), bool)
    alive[relaxation.live] = True
    levels = {}
    for centre in np.flatnonzero(alive & (point.y > 0.01) & (point.y < 0.99)).tolist():
        ball = np.concatenate(([centre], neighbours[centre, :_LARGEST_REGION]))
        ball = ball[alive[ball]]
        entries = _entries(point, ball)
        largest = int(np.argmax(np.append(entries, 1) > _FULLEST_REGION))
        for size in sorted({1, (largest + 1) // 2, largest} - {0}):
            levels[Split(False, tuple(sorted(ball[:size].tolist())))] = float(entries[size - 1])
    for column in np.flatnonzero((x > _WHOLE) & (x < 1 - _WHOLE)).tolist():
        ends = relaxation.core[column]
        levels[Split(True, tuple(ends.tolist()))] = float(x[column])
    return {split: level for split, level in levels.items() if _WHOLE < level < 1 - _WHOLE}


class Groups:
    """Splits on how often the tour enters a group of vertices."""

    def __init__(self, groups: dict[tuple[int, ...], int]) -> None:
        self.distances = groups
        self._rows = pack([inequalities.few_crossings(0, members, 0) for members in groups])

    def splits(self, point: Support) -> dict[Split, float]:
        entries = zip(self.distances, (violations(self._rows, point) / 2).tolist(), strict=True)
        return {Split(False, members, int(z)): z % 1 for members, z in entries if 0.1 < z % 1 < 0.9}


@compiled
def _entries(point: Support, vertices: Ints) -> Floats:
    """Return x(δ(S)) / 2 for each prefix S of the vertices."""
    inside = np.zeros(len(point.y), np.bool_)
    levels, level = np.empty(len(vertices)), 0.0
    for i, v in enumerate(vertices):
        for arc in range(point.start[v], point.start[v + 1]):
            level += -point.x[arc] / 2 if inside[point.head[arc]] else point.x[arc] / 2
        inside[v], levels[i] = True, level
    return levels
