"""The paper's minCut between two sets of vertices, which may overlap."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.flow import Flow, can_send, new_flow
from cspbench.graphs.support import Support, build_support
from cspbench.jit.decorators import inner
from cspbench.paper.point import Point


class FlowNetwork(NamedTuple):
    """A point's graph, with room for one flow after another."""

    graph: Support
    flow: Flow
    roots: Ints  # the sources that are no sinks


def network_of(point: Point) -> FlowNetwork:
    """Return the point's graph, with x as the capacities."""
    n = len(point.y)
    edges = np.column_stack((point.tails, point.heads)).astype(np.uint16)
    graph = build_support(n, edges, point.x)
    return FlowNetwork(graph, new_flow(graph, np.empty(0, np.int64)), np.empty(n, np.int64))


@inner
def min_cut(
    network: FlowNetwork, sources: Bools, sinks: Bools, limit: float, shore: Bools
) -> float:
    """Return the weight of a minimum cut between two sets, or `limit` if it is no less.

    Below the limit, `shore` is filled with the smallest source side of such a cut. Vertices in
    both sets, W, are a third side: the weight is x(δ(W)) plus the cut in the graph without W.
    That is the left side of (10), and the shore includes W.
    """
    graph, flow, roots = network
    for arc in range(len(graph.x)):
        flow.residual[arc] = graph.x[arc]
    count, weight = 0, 0.0
    for v in range(len(sources)):
        flow.supply[v] = np.inf if sinks[v] else 0.0
        if sources[v] and sinks[v]:
            for arc in range(graph.start[v], graph.start[v + 1]):
                flow.residual[graph.twin[arc]] = 0.0
                if not (sources[graph.head[arc]] and sinks[graph.head[arc]]):
                    weight += graph.x[arc]
        elif sources[v]:
            roots[count] = v
            count += 1
    if can_send(graph, flow, roots[:count], limit - weight, len(sources)):
        return limit
    for v in range(len(sources)):
        shore[v] = sources[v] or flow.reached[v]
    for v in roots[:count]:
        weight += flow.supply[v]
    return weight
