"""Nested cuts: a violated shore, moved outwards and inwards for as long as it stays violated.

A flow gives one shore, which the LP evades by a step past it. Between wide cover sets there are
hundreds of such steps, and each would take a pass.
"""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.lp.relaxation import Relaxation

_SHORES, _LAYERS = 20, 4  # in a pass; on each side of a shore
_SPACING = 10  # vertices between two layers, at least
_COST_SHARE = 0.1  # of an edge, which is added to its reduced cost so that none is free


def nested_cuts(
    relaxation: Relaxation,
    point: Support,
    required: Requirements,
    cuts: list[Cut],
    least: float,
    rng: np.random.Generator,
) -> list[Cut]:
    """Take a few of the cuts between two sure sets, and return others beside them."""
    n, network = relaxation.n, relaxation.network
    between_sets = [
        cut.arguments
        for cut in cuts
        if cut.family == "connect" and cut.arguments[1].is_sure and cut.arguments[2].is_sure
    ]
    costs = network.costs[tuple(relaxation.core.T)]
    lengths = relaxation.on_core(relaxation.reduced_costs.clip(0) + _COST_SHARE * (costs + 1))
    found = []
    for i in rng.permutation(len(between_sets))[:_SHORES].tolist():
        shore, inner, outer = between_sets[i]
        inside = np.zeros(n, bool)
        inside[shore] = True
        for side, ours, theirs in ((inside, inner, outer), (~inside, outer, inner)):
            order, crossing = grow(lengths, point, side, required.members(theirs.number))
            sizes = 1 + np.flatnonzero(crossing < 2 - least)
            spacing = max(_SPACING, len(sizes) // _LAYERS)
            for size in sizes[spacing - 1 :: spacing].tolist():
                grown = side.copy()
                grown[order[:size]] = True
                found.append(inequalities.connect_by_side(grown, ours, theirs))
    return found


@compiled
def grow(lengths: Support, point: Support, side: Bools, kept_out: Ints) -> tuple[Ints, Floats]:
    """Add vertices to a side by Dijkstra's algorithm, until one of `kept_out` would be next.

    Return them in order, and the point's x(δ(S)) after each.
    """
    n = len(side)
    inside, is_kept_out = np.zeros(n, np.bool_), np.zeros(n, np.bool_)
    order, crossing, distance = np.empty(n, np.int64), np.empty(n), np.full(n, np.inf)
    for v in kept_out:
        is_kept_out[v] = True
    seen = 0  # `order` holds the vertices inside, and then those beside them
    for v in range(n):
        if side[v]:
            order[seen], distance[v], seen = v, 0.0, seen + 1
    given, size, level = seen, 0, 0.0
    while size < seen:
        for i in range(size + 1, seen if size >= given else 0):
            if distance[order[i]] < distance[order[size]]:
                order[i], order[size] = order[size], order[i]
        v = order[size]
        if size >= given and is_kept_out[v]:
            break
        for arc in range(point.start[v], point.start[v + 1]):
            level += -point.x[arc] if inside[point.head[arc]] else point.x[arc]
        for arc in range(lengths.start[v], lengths.start[v + 1]):
            head = lengths.head[arc]
            if distance[head] == np.inf:
                order[seen], seen = head, seen + 1
            distance[head] = min(distance[head], distance[v] + lengths.x[arc])
        inside[v], crossing[size], size = True, level, size + 1
    return order[given:size], crossing[given:size]
