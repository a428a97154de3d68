"""Blossom inequalities, with handles from the components of the fractional edges."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut


def blossom_cuts(point: Support, least: float) -> list[Cut]:
    cuts = []
    for margin in (1e-3, 0.15, 0.3):
        labels, teeth = _odd_components(point, margin, least)
        for label in np.unique(teeth[:, 0]).tolist():
            edges = [(u, v) for _, u, v in teeth[teeth[:, 0] == label].tolist()]
            cuts.append(inequalities.blossom(np.flatnonzero(labels == label).tolist(), edges))
    return cuts


@compiled
def _odd_components(point: Support, margin: float, least: float) -> tuple[Ints, Ints]:
    """Label the components of the edges with margin < x < 1 − margin.

    Also return (label, u, v) for each tooth of a component that is a violated blossom's handle.
    """
    n = len(point.y)
    labels, queue = np.full(n, -1), np.empty(n, np.int64)
    teeth, count = np.empty((len(point.x), 3), np.int64), 0
    for first in range(n):
        if labels[first] >= 0:
            continue
        labels[first], queue[0], size, scanned = first, first, 1, 0
        while scanned < size:
            for arc in range(point.start[queue[scanned]], point.start[queue[scanned] + 1]):
                if margin < point.x[arc] < 1 - margin and labels[point.head[arc]] < 0:
                    labels[point.head[arc]], queue[size] = first, point.head[arc]
                    size += 1
            scanned += 1
        before, slack = count, -1.0
        for v in queue[:size]:
            for arc in range(point.start[v], point.start[v + 1]):
                if labels[point.head[arc]] != first:
                    slack += min(point.x[arc], 1 - point.x[arc])
                    if point.x[arc] > 0.5:
                        teeth[count, 0], teeth[count, 1] = first, v
                        teeth[count, 2] = point.head[arc]
                        count += 1
        if (count - before) % 2 == 0 or slack > -least:
            count = before
    return labels, teeth[:count]
