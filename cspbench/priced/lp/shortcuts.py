"""Arcs that only skip a stop on the way, and so add nothing to an LP that has the two legs.

On real roads most arcs are such. As columns they would tie with the legs, take a share of their
flow, and make every step of the LP dearer and its point more fractional than it is.
"""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import Lists, lists_of_pairs
from cspbench.graphs.support import Edges, edge_keys
from cspbench.jit.decorators import compiled
from cspbench.priced.network import Network

_TIE = 0.01


def are_shortcuts(network: Network, arcs: Edges, prices: Floats, first_legs: Bools) -> Bools:
    """Mark the arcs that are priced no lower than one of `first_legs` plus a shorter arc."""
    keys, legs = edge_keys(arcs), np.flatnonzero(first_legs)
    order = keys.argsort()
    leaving = lists_of_pairs(arcs[legs, 0].astype(np.int64), legs, len(network.costs))
    return _are_shortcuts(network.costs, arcs, prices, leaving, keys[order].astype(np.int64), order)


@compiled
def _are_shortcuts(
    costs: Ints, arcs: Edges, prices: Floats, leaving: Lists, keys: Ints, order: Ints
) -> Bools:
    result = np.zeros(len(arcs), np.bool_)
    for arc in range(len(arcs)):
        u, w = arcs[arc, 0] + 0, arcs[arc, 1] + 0  # as 64 bits
        for leg in leaving.item[leaving.start[u] : leaving.start[u + 1]]:
            v = arcs[leg, 1] + 0
            if not result[arc] and v != w and costs[v, w] < costs[u, w]:
                at = min(int(np.searchsorted(keys, v + (w << 16))), len(keys) - 1)
                if keys[at] == v + (w << 16):
                    result[arc] |= prices[leg] + prices[order[at]] <= prices[arc] + _TIE
    return result
