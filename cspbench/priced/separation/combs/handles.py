"""Handles, as light cuts that cross an odd number of teeth (Padberg and Rao, 1982).

Each half of a tooth is shrunk to one vertex, and the edge between the halves weighs the tooth's
slack. A comb is violated by what such a cut weighs less than 1.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.flow import can_send, new_flow
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support, build_support
from cspbench.jit.decorators import compiled
from cspbench.priced.separation.combs.teeth import SECOND, VERTEX, Teeth

_HORIZON = 300  # vertices that a flow reaches
_TOUCH = 1e-4  # added to a slack, so that the halves stay joined


class Shrunk(NamedTuple):
    graph: Support
    teeth: Ints  # those that were shrunk
    halves: Ints  # the two vertices that stand for each
    cell: Ints  # the vertex that stands for each vertex


def shrink(point: Support, teeth: Teeth, order: Ints) -> Shrunk:
    """Take the teeth in order, without those that meet one before them."""
    n = len(point.y)
    taken, halves, cell = _apart(teeth.codes, order, n)
    tooth = np.arange(n)
    tooth[halves[:, 1]] = halves[:, 0]
    ends = np.column_stack((cell[point.head[point.twin]], cell[point.head]))
    is_kept = tooth[ends[:, 0]] < tooth[ends[:, 1]]
    edges = np.concatenate((ends[is_kept], halves)).astype(np.uint16)
    weights = np.concatenate((point.x[is_kept], teeth.slacks[taken] + _TOUCH))
    return Shrunk(build_support(n, edges, weights), taken, halves, cell)


@compiled
def _apart(codes: Lists, order: Ints, n: int) -> tuple[Ints, Ints, Ints]:
    taken, halves, count = np.empty(n, np.int64), np.full((n, 2), -1), 0
    cell, is_free = np.arange(n), np.full(n, True)
    for tooth in order:
        entry, end = codes.start[tooth], codes.start[tooth + 1]
        while entry < end and is_free[codes.item[entry] >> VERTEX]:
            entry += 1
        if entry == end:
            for code in codes.item[codes.start[tooth] : end]:
                v, half = code >> VERTEX, code & SECOND
                if halves[count, half] < 0:
                    halves[count, half] = v
                cell[v], is_free[v] = halves[count, half], False
            taken[count], count = tooth, count + 1
    return taken[:count], halves[:count], cell


@compiled
def odd_shores(graph: Support, halves: Ints, order: Ints) -> Lists:
    """Send flows from all of `order` to its first. Return the light cuts across 3, 5, … teeth."""
    n = len(graph.y)
    start, item, count = np.zeros(len(order) + 1, np.int64), np.empty(n, np.int64), 0
    flow, is_enclosed = new_flow(graph, order[:1]), np.zeros(n, np.bool_)
    for place in range(1, len(order)):
        source = order[place : place + 1]
        if is_enclosed[source[0]] or can_send(graph, flow, source, 1.0, _HORIZON):
            continue
        parted = 0
        for tooth in range(len(halves)):
            parted += flow.reached[halves[tooth, 0]] != flow.reached[halves[tooth, 1]]
        if parted > 1 and parted % 2:
            end = start[count]
            if end + n > len(item):
                item = np.concatenate((item, item))
            for v in flow.queue[: flow.size[0]]:
                item[end], is_enclosed[v], end = v, True, end + 1
            count += 1
            start[count] = end
    return Lists(start[: count + 1], item[: start[count]])
