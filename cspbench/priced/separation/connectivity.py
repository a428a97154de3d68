"""Inequalities (7) to (9), by one flow from each anchor to a common root.

Here anchor v < n is a vertex, and anchor n + i is the i-th of the required sets. Quotas follow.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled, inner
from cspbench.graphs.flow import Flow, can_send, new_flow
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support
from cspbench.priced.cuts.requirements import first_on_side

_SWEEPS = 3
_LOCAL = 200


class Scene(NamedTuple):
    point: Support
    network: Support  # `point`, and a vertex for each quota
    nearest: Ints  # to each vertex, of those that `point` visits
    actual: Support  # the LP's own point, which cuts must cut off; `point` holds its edges
    core: Support  # the LP's columns; x says how readily the LP would take each
    sets: Lists
    demands: Ints
    sources: Lists  # of each anchor: so many of its vertices that the tour must visit one
    lasting: (
        int  # anchors from here up are regions, whose cuts hold in one subtree only; then quotas
    )


@compiled
def find_shores(
    scene: Scene, root: int, targets: Ints, least: float, overlap: int, horizon: int
) -> tuple[Lists, Ints]:
    """Return the smaller shores of violated cuts, and the inner and outer anchor of each.

    A target is passed over once it lies inside `overlap` of the cuts found. A cut around more than
    _LOCAL vertices is made good in the flow, so that it is found once and hides none inside it.
    """
    point, sources, n = scene.point, scene.sources, len(scene.nearest)
    start, anchors = np.zeros(len(targets) + 1, np.int64), np.empty((len(targets), 2), np.int64)
    item, count = np.empty(8 * n, np.int64), 0
    enclosed = np.zeros(len(scene.network.y), np.int64)
    shore, is_free, free = np.empty(n, np.bool_), np.zeros(n, np.bool_), np.empty(n, np.int64)
    flow = new_flow(scene.network, sources.item[sources.start[root] : sources.start[root + 1]])
    for target in targets:
        members = sources.item[sources.start[target] : sources.start[target + 1]]
        is_new = False
        for v in members:
            is_new |= enclosed[v] < overlap
        demand = 2 * (_presence(point, target) + _presence(point, root) - 1) - least
        if not is_new or demand <= 0 or can_send(scene.network, flow, members, demand, horizon):
            continue
        if flow.size[0] <= _LOCAL:
            for i in range(flow.size[0]):
                enclosed[flow.queue[i]] += 1
        else:
            for v in members:
                demand -= flow.supply[v]
            flow.supply[members[0]] += demand + least
        slack = 2 - least - _leaving(scene.actual, flow)
        if slack <= 0:
            continue
        is_large = 2 * _place_unvisited(scene, flow.reached, flow.supply, shore, is_free, free) > n
        near, far = (
            _best_anchor(scene, shore, True, target),
            _best_anchor(scene, shore, False, root),
        )
        if slack <= 2 * (2 - _presence(scene.actual, near) - _presence(scene.actual, far)):
            continue
        anchors[count, int(is_large)], anchors[count, int(not is_large)] = near, far
        size = start[count]
        if size + n > len(item):
            item = np.concatenate((item, item))
        for v in range(n):
            item[size], size = v, size + (shore[v] != is_large)
        count += size > start[count]
        start[count] = size
    return Lists(start[: count + 1], item[: start[count]]), anchors[:count]


@inner
def _leaving(point: Support, flow: Flow) -> float:
    total = 0.0
    for i in range(flow.size[0]):
        v = flow.queue[i]
        for arc in range(point.start[v], point.start[v + 1]) if v < len(point.y) else range(0):
            total += point.x[arc] * (not flow.reached[point.head[arc]])
    return total


@inner
def _presence(point: Support, anchor: int) -> float:
    return min(1.0, float(point.y[anchor])) if anchor < len(point.y) else 1.0


@inner
def _place_unvisited(
    scene: Scene, reached: Bools, supply: Floats, shore: Bools, is_free: Bools, free: Ints
) -> int:
    """Choose a side for each unvisited vertex, so that few tempting edges cross. Return the size.

    This changes nothing at the present point, but decides how cheaply the next one evades the cut.
    """
    core, size, count = scene.core, 0, 0
    for v in range(len(shore)):
        shore[v] = reached[v] | reached[np.uint64(scene.nearest[v])] & (supply[v] < np.inf)
        size += shore[v]
    smaller = 2 * size <= len(shore)
    for u in range(len(shore)):
        if shore[u] == smaller:
            for arc in range(core.start[u] - 1, core.start[u + 1]):
                v = u if arc < core.start[u] else core.head[arc]
                if scene.point.y[v] == 0 and not (is_free[v] or reached[v] or supply[v] == np.inf):
                    is_free[v], free[count], count = True, v, count + 1
    for _ in range(_SWEEPS):
        moved = False
        for i in range(count):
            v, pull = free[i], 0.0
            for arc in range(core.start[v], core.start[v + 1]):
                pull += core.x[arc] if shore[core.head[arc]] != shore[v] else -core.x[arc]
            if pull > 1e-9:
                shore[v], moved = not shore[v], True
                size += 1 if shore[v] else -1
        if not moved:
            break
    for i in range(count):
        is_free[free[i]] = False
    return size


@inner
def _best_anchor(scene: Scene, shore: Bools, inside: bool, known: int) -> int:
    """Return a required set on that side if there is one, and else its most visited vertex."""
    n = len(shore)
    if n <= known < scene.lasting:
        return known
    first = first_on_side(scene.sets, scene.demands, shore, inside)
    if first >= 0:
        return n + first
    for v in range(n if known < n else 0):
        if shore[v] == inside and scene.actual.y[v] > scene.actual.y[known]:
            known = v
    return known
