"""A series of minimum cuts from different sources to one set of sinks.

The flow of one source is left in place for the next. The new source need then only reach the
vertices that sent it, and take over their supply: a short way, if the two sources are close.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled, inlined, inner
from cspbench.graphs.support import Support

_NOTHING = 1e-9
_LAST_WIDTH, _NARROWING = 0.005, 4


class Flow(NamedTuple):
    residual: Floats
    supply: Floats  # what each vertex sends to the sinks; infinite at a sink
    queue: Ints
    arrival: Ints  # the arc by which each vertex was reached
    reached: Bools
    size: Ints  # its one entry counts the vertices of `queue` that are reached


@compiled
def new_flow(graph: Support, sinks: Ints) -> Flow:
    n = len(graph.y)
    supply = np.zeros(n)
    for v in sinks:
        supply[v] = np.inf
    queue, reached = np.empty(n, np.int64), np.zeros(n, np.bool_)
    return Flow(graph.x.copy(), supply, queue, queue.copy(), reached, np.zeros(1, np.int64))


@inner
def can_send(
    graph: Support, flow: Flow, sources: Ints, demand: float, horizon: int, width: float
) -> bool:
    """Tell whether the sources can send so much. If not, `reached` is the nearest minimum cut.

    A vertex that is reached after `horizon` others counts as a sink, so only small cuts are found.
    Paths wider than `width` go first, and then ever thinner ones. That changes only the speed.
    """
    horizon += len(sources)
    residual, supply, queue, arrival, reached, extent = flow
    for i in range(extent[0]):
        reached[queue[i]] = False
    extent[0] = len(sources)
    for i in range(len(sources)):
        queue[i], reached[sources[i]], arrival[sources[i]] = sources[i], True, -1
        demand -= supply[sources[i]]
    thinnest = max(width, _NOTHING)
    while demand > _NOTHING:
        size, scanned, found, before = len(sources), 0, 0.0, demand
        # One search tree serves many paths; it is dropped once it has met enough supply.
        while scanned < min(size, horizon) and found < before:
            for arc in range(graph.start[queue[scanned]], graph.start[queue[scanned] + 1]):
                head = graph.head[arc]
                if residual[arc] > thinnest and not reached[head]:
                    reached[head], arrival[head], queue[size] = True, arc, head
                    size += 1
                    room = supply[head] if size <= horizon else residual[arc]
                    if room > _NOTHING:
                        found += room
                        demand -= _augment(graph, flow, head, min(demand, room))
            scanned += 1
        if found == 0:
            if thinnest == _NOTHING:
                extent[0] = size
                return False
            thinnest = thinnest / _NARROWING if thinnest > _LAST_WIDTH else _NOTHING
        for i in range(len(sources), size):
            reached[queue[i]] = False
    return True


@inlined
def _augment(graph: Support, flow: Flow, end: int, amount: float) -> float:
    arc = flow.arrival[end]
    while arc >= 0 and amount > 0:
        amount = min(amount, flow.residual[arc])
        arc = flow.arrival[graph.head[graph.twin[arc]]]
    if amount <= 0:
        return 0.0
    vertex = end
    while flow.arrival[vertex] >= 0:
        arc = flow.arrival[vertex]
        flow.residual[arc] -= amount
        flow.residual[graph.twin[arc]] += amount
        vertex = graph.head[graph.twin[arc]]
    flow.supply[end] -= amount
    flow.supply[vertex] += amount
    return amount
