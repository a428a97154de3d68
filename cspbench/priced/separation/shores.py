"""Inequalities (7) to (9), by one flow from each anchor to a common root.

Compiled code knows an anchor by its place in `Requirements.anchors`, where the vertices come first.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.flow import Flow, can_send, new_flow
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.cuts.requirements import first_on_side

_SWEEPS = 3
_LOCAL = 200


class Scene(NamedTuple):
    point: Support
    followers: Lists  # of each vertex that `point` visits: those to which it is the nearest such
    actual: Support  # the LP's own point, which cuts must cut off; `point` holds its edges
    core: Support  # the LP's columns; x says how readily the LP would take each
    sets: Lists
    demands: Ints
    sources: Lists  # of each anchor: so many of its vertices that the tour must visit one
    lasting: int  # anchors from here up are regions, whose cuts hold in one subtree only


@compiled
def find_shores(
    scene: Scene, root: int, targets: Ints, least: float, overlap: int, horizon: int
) -> tuple[Lists, Ints]:
    """Return the smaller shores of violated cuts, unsorted, and the inner and outer anchor of each.

    A target is passed over once it lies inside `overlap` of the cuts found. A cut around more than
    _LOCAL vertices is made good in the flow, so that it is found once and hides none inside it.
    """
    point, sources, n = scene.point, scene.sources, len(scene.point.y)
    start, anchors = np.zeros(len(targets) + 1, np.int64), np.empty((len(targets), 2), np.int64)
    item, count = np.empty(8 * n, np.int64), 0
    enclosed = np.zeros(n, np.int64)
    shore, is_near, near = np.zeros(n, np.bool_), np.zeros(n, np.bool_), np.empty(n, np.int64)
    flow = new_flow(point, sources.item[sources.start[root] : sources.start[root + 1]])
    for target in targets:
        members = sources.item[sources.start[target] : sources.start[target + 1]]
        is_new = False
        for v in members:
            is_new |= enclosed[v] < overlap
        demand = 2 * (_presence(point, target) + _presence(point, root) - 1) - least
        if not is_new or demand <= 0 or can_send(point, flow, members, demand, horizon):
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
        listed, is_large = _smaller_side(scene, flow, shore, near)
        listed = _place_unvisited(scene, flow, shore, is_near, near, listed)
        ours = _best_anchor(scene, shore, not is_large, target)
        theirs = _best_anchor(scene, shore, is_large, root)
        anchors[count, int(is_large)], anchors[count, int(not is_large)] = ours, theirs
        size = start[count]
        if size + n > len(item):
            item = np.concatenate((item, item))
        for i in range(listed):
            item[size], size = near[i], size + shore[near[i]]
            shore[near[i]] = is_near[near[i]] = False
        missed = 2 - _presence(scene.actual, ours) - _presence(scene.actual, theirs)
        if slack > 2 * missed and size > start[count]:
            count += 1
            start[count] = size
    return Lists(start[: count + 1], item[: start[count]]), anchors[:count]


@inner
def _leaving(point: Support, flow: Flow) -> float:
    total = 0.0
    for i in range(flow.size[0]):
        v = flow.queue[i]
        for arc in range(point.start[v], point.start[v + 1]):
            total += point.x[arc] * (not flow.reached[point.head[arc]])
    return total


@inner
def _presence(point: Support, anchor: int) -> float:
    if anchor < len(point.y):
        return min(1.0, float(point.y[anchor]))
    index = anchor - len(point.y)
    return 1.0 - float(point.missed[index]) if index < len(point.missed) else 1.0


@inner
def _smaller_side(scene: Scene, flow: Flow, shore: Bools, near: Ints) -> tuple[int, bool]:
    """Mark and list the reached vertices and their followers, or the rest if those are fewer."""
    followers, n, size = scene.followers, len(shore), 0
    for i in range(flow.size[0]):
        u = flow.queue[i]
        shore[u], near[size], size = True, u, size + 1
        for entry in range(followers.start[u], followers.start[u + 1]):
            v = followers.item[entry]
            if not flow.reached[v] and flow.supply[v] < np.inf:
                shore[v], near[size], size = True, v, size + 1
    if 2 * size <= n:
        return size, False
    size = 0
    for v in range(n):
        shore[v], near[size] = not shore[v], v
        size += shore[v]
    return size, True


@inner
def _place_unvisited(
    scene: Scene, flow: Flow, shore: Bools, is_near: Bools, near: Ints, size: int
) -> int:
    """Move unvisited vertices across, so that few tempting edges cross. Return the list's new size.

    This changes nothing at the present point, but decides how cheaply the next one evades the cut.
    """
    core, y = scene.core, scene.point.y
    for i in range(size):
        is_near[near[i]] = True
    for i in range(size):
        for arc in range(core.start[near[i]], core.start[near[i] + 1]):
            v = core.head[arc]
            if y[v] == 0 and not is_near[v]:
                is_near[v], near[size], size = True, v, size + 1
    for _ in range(_SWEEPS):
        moved = False
        for i in range(size):
            v, pull = near[i], 0.0
            if y[v] == 0 and not flow.reached[v] and flow.supply[v] < np.inf:
                for arc in range(core.start[v], core.start[v + 1]):
                    pull += core.x[arc] if shore[core.head[arc]] != shore[v] else -core.x[arc]
                if pull > 1e-9:
                    shore[v], moved = not shore[v], True
        if not moved:
            break
    return size


@inner
def _best_anchor(scene: Scene, shore: Bools, inside: bool, known: int) -> int:
    """Return a sure set on that side, or else the known set, or the most visited vertex."""
    n, missable = len(shore), len(scene.actual.missed)
    if n + missable <= known < scene.lasting:
        return known
    first = first_on_side(scene.sets, scene.demands, missable, shore, inside)
    if first >= 0:
        return n + first
    # A hub must be no anchor by itself, and is never reached here: it is a sure set.
    for v in range(n if known < n else 0):
        if shore[v] == inside and scene.actual.y[v] > scene.actual.y[known]:
            known = v
    return known
