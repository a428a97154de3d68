"""Inequalities (7) to (9), by one flow from each anchor to a common root.

Here anchor v < n is a vertex, and anchor n + i is the i-th of the required sets.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled, inner
from cspbench.graphs.flow import can_send, new_flow
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support

_OUT, _IN, _FREE = 0, 1, -1
_SWEEPS = 3
_MOST_CUTS = 2000


class Scene(NamedTuple):
    point: Support
    y: Floats  # of the LP's own point, by which anchors are chosen
    core: Support  # the LP's columns; x says how readily the LP would take each
    sets: Lists
    neighbours: Ints


@compiled
def find_shores(
    scene: Scene, root: int, targets: Ints, least: float, overlap: int
) -> tuple[Bools, Ints]:
    """Return the smaller shores of violated cuts, and the inner and outer anchor of each.

    A target is passed over once it lies inside `overlap` of the cuts found.
    """
    point, n = scene.point, len(scene.y)
    most = min(len(targets), _MOST_CUTS)
    shores, anchors, count = np.zeros((most, n), np.bool_), np.empty((most, 2), np.int64), 0
    itself, enclosed, side = np.arange(n), np.zeros(n, np.int64), np.empty(n, np.int64)
    sinks = _members(scene.sets, itself, root)
    flow = new_flow(point, sinks)
    for target in targets:
        members = _members(scene.sets, itself, target)
        if count == most:
            break
        is_new = False
        for v in members:
            is_new |= enclosed[v] < overlap
        demand = 2 * (_presence(point, target) + _presence(point, root) - 1) - least
        if not is_new or demand <= 0 or can_send(point, flow, members, demand):
            continue
        for v in range(n):
            side[v] = _IN if flow.reached[v] else _OUT if point.y[v] > 0 else _FREE
        for v in sinks:
            side[v] = _OUT
        shore = shores[count]
        is_large = 2 * _place_unvisited(scene, side, shore) > n
        anchors[count, int(is_large)] = _best_anchor(scene, shore, True, target)
        anchors[count, int(not is_large)] = _best_anchor(scene, shore, False, root)
        for v in range(n):
            enclosed[v] += shore[v]
            shore[v] ^= is_large
        count += 1
    return shores[:count], anchors[:count]


@compiled
def _members(sets: Lists, itself: Ints, anchor: int) -> Ints:
    n = len(itself)
    if anchor < n:
        return itself[anchor : anchor + 1]
    return sets.item[sets.start[anchor - n] : sets.start[anchor - n + 1]]


@inner
def _presence(point: Support, anchor: int) -> float:
    return min(1.0, float(point.y[anchor])) if anchor < len(point.y) else 1.0


@inner
def _place_unvisited(scene: Scene, side: Ints, shore: Bools) -> int:
    """Choose a side for each free vertex, so that few tempting edges cross. Return the size.

    This changes nothing at the present point, but decides how cheaply the next one evades the cut.
    """
    core, size = scene.core, 0
    for v in range(len(side)):
        nearest, rank = v, 0
        while side[nearest] == _FREE and rank < scene.neighbours.shape[1]:
            nearest, rank = scene.neighbours[v, rank], rank + 1
        shore[v] = side[nearest] == _IN
        size += shore[v]
    for _ in range(_SWEEPS):
        moved = False
        for v in range(len(side)):
            if side[v] == _FREE:
                pull = 0.0
                for arc in range(core.start[v], core.start[v + 1]):
                    pull += core.x[arc] if shore[core.head[arc]] != shore[v] else -core.x[arc]
                if pull > 1e-9:
                    shore[v], moved = not shore[v], True
                    size += 1 if shore[v] else -1
        if not moved:
            break
    return size


@inner
def _best_anchor(scene: Scene, shore: Bools, inside: bool, known: int) -> int:
    """Return a required set on that side if there is one, and else its most visited vertex."""
    sets, n = scene.sets, len(shore)
    for i in range(len(sets.start) - 1):
        entry = sets.start[i]
        while entry < sets.start[i + 1] and shore[sets.item[entry]] == inside:
            entry += 1
        if entry == sets.start[i + 1]:
            return n + i
    for v in range(n):
        if shore[v] == inside and scene.y[v] > scene.y[known]:
            known = v
    return known
