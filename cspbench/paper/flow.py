"""Maximum flow between two sets of vertices, for the many small flows of Algorithm 2."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats
from cspbench.compiled import compiled
from cspbench.paper.point import Point

_SATURATED = 1e-10

# Unsigned, which spares the compiled code a test for a negative index.
_Indices = NDArray[np.uint32]


class Network(NamedTuple):
    """An undirected graph as opposite arcs. Those out of v are `starts[v]` to `starts[v + 1]`."""

    starts: _Indices
    heads: _Indices
    opposites: _Indices
    capacities: Floats


def network_of(point: Point) -> Network:
    """Return the point's graph, with x as the capacities."""
    tails = np.concatenate([point.tails, point.heads])
    heads = np.concatenate([point.heads, point.tails])
    order = np.argsort(tails, kind="stable")
    return Network(
        starts=np.searchsorted(tails[order], np.arange(len(point.y) + 1)).astype(np.uint32),
        heads=heads[order].astype(np.uint32),
        opposites=np.roll(np.argsort(order), len(point.x))[order].astype(np.uint32),
        capacities=np.tile(point.x, 2)[order],
    )


@compiled
def min_cut(network: Network, sources: Bools, sinks: Bools, limit: float, shore: Bools) -> float:
    """Return the weight of a minimum cut between two sets, or `limit` if it is no less.

    Below the limit, `shore` is filled with the smallest source side of such a cut. Vertices in
    both sets, W, are a third side: the weight is x(δ(W)) plus the cut in the graph without W.
    That is the left side of (10), and the shore includes W.
    """
    starts, heads, opposites, capacities = network
    queue = np.empty(len(sources), dtype=np.uint32)
    roots, flow = 0, 0.0
    for v in range(len(sources)):
        if sources[v] and sinks[v]:
            for arc in range(starts[v], starts[v + 1]):
                if not (sources[heads[arc]] and sinks[heads[arc]]):
                    flow += capacities[arc]
        elif sources[v]:
            queue[roots] = v
            roots += 1

    # One function, because handing arrays to another costs as much as a search of a small graph.
    residual = capacities.copy()
    arc_into = np.empty_like(queue)
    before = -1.0
    while before < flow < limit:
        before = flow
        for v in range(len(sources)):
            shore[v] = sources[v]
        # A breadth-first search that augments along its tree at every sink that it meets.
        front, back = 0, roots
        while front < back and flow < limit:
            tail = queue[front]
            front += 1
            for arc in range(starts[tail], starts[tail + 1]):
                head = heads[arc]
                if shore[head] or residual[arc] <= _SATURATED:
                    continue
                arc_into[head] = arc
                if not sinks[head]:
                    shore[head] = True
                    queue[back] = head
                    back += 1
                    continue
                amount, at = np.inf, head
                while not sources[at] and amount > 0:
                    amount = min(amount, residual[arc_into[at]])
                    at = heads[opposites[arc_into[at]]]
                at = head
                while not sources[at] and amount > 0:
                    residual[arc_into[at]] -= amount
                    residual[opposites[arc_into[at]]] += amount
                    at = heads[opposites[arc_into[at]]]
                flow += amount
    return min(flow, limit)
