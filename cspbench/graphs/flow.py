"""A series of minimum cuts from different sources to one set of sinks.

The flow of one source is left in place for the next. The new source need then only reach the
vertices that sent it, and take over their supply: a short way, if the two sources are close.
Indices are unsigned, so that numba does not test each for counting from the end.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled, inner

_NOTHING = 1e-9
_CUT_OFF = 1 << 30


class Flow(NamedTuple):
    residual: Floats
    supply: Floats  # what each vertex sends to the sinks; infinite at a sink
    queue: Ints
    reached: Bools
    size: Ints  # its one entry counts the vertices of `queue` that are reached
    place: NDArray[np.uint32]  # of each scanned vertex in `queue`; 0 at a source, or _CUT_OFF
    back: NDArray[np.uint32]  # the first arc of each that may still lead back to the sources
    path: NDArray[np.uint32]


@compiled
def new_flow(graph: Support, sinks: Ints) -> Flow:
    n = len(graph.y)
    supply, place = np.zeros(n), np.empty(n, np.uint32)
    for v in range(n):
        place[v] = _CUT_OFF
    for v in sinks:
        supply[v] = np.inf
    queue, reached, size = np.empty(n + 1, np.int64), np.zeros(n, np.bool_), np.zeros(1, np.int64)
    return Flow(graph.x.copy(), supply, queue, reached, size, place, place.copy(), place.copy())


@inner
def can_send(graph: Support, flow: Flow, sources: Ints, demand: float, horizon: int) -> bool:
    """Tell whether the sources can send so much. If not, `reached` is the nearest minimum cut.

    A vertex that is reached after `horizon` others counts as a sink, so only small cuts are found.
    """
    for v in sources:
        demand -= flow.supply[v]
    while demand > _NOTHING:
        sent = _search(graph, flow, sources, demand, horizon + len(sources))
        if sent == 0:
            return False
        demand -= sent
    return True


@inner
def _search(graph: Support, flow: Flow, sources: Ints, demand: float, horizon: int) -> float:
    """Go breadth first, and send what can be sent to each vertex that has a supply."""
    residual, supply, queue, reached, extent, place, back, _ = flow
    for i in range(extent[0]):
        v = np.uint32(queue[i])
        reached[v], place[v] = False, _CUT_OFF
    for i in range(len(sources)):
        v = np.uint32(sources[i])
        queue[i], reached[v], place[v] = v, True, 0
    size, scanned, sent = np.uint32(len(sources)), 0, 0.0
    while scanned < size and sent < demand - _NOTHING:
        v = np.uint32(queue[np.uint32(scanned)])
        first, end = np.uint32(graph.start[v]), np.uint32(graph.start[v + 1])
        if scanned >= len(sources):
            place[v], back[v] = scanned, first
            if scanned >= horizon:
                sent += _fill(graph, flow, v, demand - sent)
                place[v], end = _CUT_OFF, first
            elif supply[v] > _NOTHING:
                sent += _fill(graph, flow, v, min(demand - sent, supply[v]))
        for arc in range(first, end):
            head = np.uint32(graph.head[arc])
            # No branch, which could not be foreseen: a vertex that is not new is written over.
            is_new = (residual[arc] > _NOTHING) & ~reached[head]
            queue[size], size = head, np.uint32(size + is_new)
            reached[head] |= is_new
        scanned += 1
    extent[0] = size
    return sent


@inner
def _fill(graph: Support, flow: Flow, end: np.uint32, most: float) -> float:
    """Send a blocking flow to a vertex, along paths that follow the queue. Return its size."""
    residual, place, back, path = flow.residual, flow.place, flow.back, flow.path
    left, vertex, depth = most, end, 0
    while left > _NOTHING:
        if place[vertex] == 0:
            amount = left
            for i in range(depth):
                amount = min(amount, residual[np.uint32(graph.twin[path[i]])])
            for i in range(depth):
                residual[path[i]] += amount
                residual[np.uint32(graph.twin[path[i]])] -= amount
            flow.supply[end] -= amount
            flow.supply[vertex] += amount
            left, vertex, depth = left - amount, end, 0
            continue
        arc, last = back[vertex], np.uint32(graph.start[vertex + 1])
        while arc < last and (
            (place[np.uint32(graph.head[arc])] >= place[vertex])
            | (residual[np.uint32(graph.twin[arc])] <= _NOTHING)
        ):
            arc = np.uint32(arc + 1)
        back[vertex] = arc
        if arc < last:
            path[np.uint32(depth)], vertex, depth = arc, np.uint32(graph.head[arc]), depth + 1
        elif depth:
            place[vertex], depth = _CUT_OFF, depth - 1
            vertex = np.uint32(graph.head[graph.twin[path[depth]]])
        else:
            place[vertex] = _CUT_OFF
            break
    return most - left
