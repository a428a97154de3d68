"""Fitting a comb to a point, by moving one vertex at a time."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled

_GAIN = 1e-9  # the least that a move must save
_SWEEPS = 6


class Zones(NamedTuple):
    """Where a comb has each vertex. The members of its anchors are pinned."""

    in_handle: Bools
    tooth: Ints  # from 1, or 0 for none
    is_pinned: Bools


@compiled
def fit(zones: Zones, graph: Support, vertices: Ints) -> float:
    """Move some vertices, and return half of what the comb's terms add up to on their arcs."""
    in_handle, tooth, is_pinned = zones
    tally, weight = np.zeros(len(tooth) + 1), 0.0
    for _ in range(_SWEEPS):
        has_moved, weight = False, 0.0
        for v in vertices:
            arcs = range(np.uint32(graph.start[v]), np.uint32(graph.start[v + 1]))
            degree, across, to_teeth, nearest = 2 * graph.y[v], 0.0, 0.0, 0
            for arc in arcs:
                head = np.uint32(graph.head[arc])
                across += (in_handle[head] != in_handle[v]) * graph.x[arc]
                if tooth[head]:
                    tally[tooth[head]] += graph.x[arc]
                    to_teeth += graph.x[arc]
                    nearest = tooth[head] if tally[tooth[head]] > tally[nearest] else nearest
            joining = degree - 2 * tally[tooth[v]] if tooth[v] else 0.0
            if not is_pinned[v]:
                if 2 * across > degree + _GAIN:
                    in_handle[v], across, has_moved = not in_handle[v], degree - across, True
                least = min(0.0, degree - 2 * tally[nearest])
                if least < joining - _GAIN:
                    tooth[v], joining, has_moved = nearest * (least < 0), least, True
            weight += (across + to_teeth + joining) / 2
            if to_teeth:
                for arc in arcs:
                    tally[tooth[np.uint32(graph.head[arc])]] = 0
        if not has_moved:
            break
    return weight
