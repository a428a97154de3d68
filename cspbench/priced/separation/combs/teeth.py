"""Teeth: sets that the point enters about once, to go from one anchor to another.

If a tooth T has an anchor in each of its halves A and B, every tour has x(δ(T)) + x(A : B) ≥ 3.
What the point has beyond that is the tooth's *slack*.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled, inner

# A *code* is a vertex shifted by VERTEX, with these bits. An anchor's members are pinned.
SECOND, PINNED, VERTEX = 1, 2, 2

_OUTSIDE, _FIRST, _SECOND = 0, 1, 2
_GAIN = 1e-9  # the least that a move must save
_PARTNERS = 8  # that are tried for a first half


class Shores(NamedTuple):
    """Sets that the point enters about once, each with an anchor inside."""

    stops: Lists
    anchors: Lists  # the members of each one's
    misses: Floats  # of those anchors
    around: Lists  # for each vertex, the shores that hold it


class Teeth(NamedTuple):
    codes: Lists  # of the visited and the pinned vertices
    shores: Ints  # for each, the two that it was made from
    slacks: Floats


class _Work(NamedTuple):
    """Between tries, all but `listed` are zero."""

    half: Ints
    is_pinned: Ints
    is_listed: Ints
    listed: Ints


def find_teeth(point: Support, shores: Shores, dice: Floats, loosest: float) -> Teeth:
    """Join two neighbouring shores for each row of three random numbers."""
    room = len(point.y) + 1  # a vertex is written down before it is known to be new
    return _teeth(point, shores, dice, loosest, _Work(*np.zeros((4, room), np.int64)))


@compiled
def _teeth(point: Support, shores: Shores, dice: Floats, loosest: float, work: _Work) -> Teeth:
    half, is_pinned, is_listed, listed = work
    start, item = np.zeros(len(dice) + 1, np.int64), listed.copy()
    pairs, slacks, count = np.empty((len(dice), 2), np.int64), np.empty(len(dice)), 0
    for row in range(len(dice)):
        first = int(dice[row, 0] * len(shores.misses))
        size = _add_half(point, shores, first, _FIRST, work, 0)
        second = _partner(point, shores, dice[row, 1], dice[row, 2], work, size)
        if second >= 0:
            size = _add_half(point, shores, second, _SECOND, work, size)
            size, weight = _settle(point, work, size)
            slack = weight - 3 + 2 * (shores.misses[first] + shores.misses[second])
            if slack < loosest:
                end = start[count]
                if end + size >= len(item):
                    item = np.concatenate((item, item))
                for v in listed[:size]:
                    item[end] = v << VERTEX | PINNED * is_pinned[v] | half[v] - 1 & SECOND
                    end += half[v] != _OUTSIDE
                pairs[count, 0], pairs[count, 1], slacks[count] = first, second, max(0, slack)
                count += 1
                start[count] = end
        for v in listed[:size]:
            half[v] = is_pinned[v] = is_listed[v] = 0
    return Teeth(Lists(start[: count + 1], item[: start[count]]), pairs[:count], slacks[:count])


@inner
def _add_half(point: Support, shores: Shores, shore: int, name: int, work: _Work, size: int) -> int:
    """Return how many vertices are listed."""
    half, is_pinned, is_listed, listed = work
    stops, anchors = shores.stops, shores.anchors
    for v in anchors.item[anchors.start[shore] : anchors.start[shore + 1]]:
        half[v], is_pinned[v] = name, 1
    for v in stops.item[stops.start[shore] : stops.start[shore + 1]]:
        if is_pinned[v] or point.y[v] > 0:
            half[v] = half[v] or name
            listed[size], size, is_listed[v] = v, size + 1 - is_listed[v], 1
    return size


@inner
def _partner(
    point: Support, shores: Shores, for_arc: float, for_shore: float, work: _Work, size: int
) -> int:
    """Follow an arc out of the first half, to a shore with a separate anchor. −1 is none."""
    total, head = 0.0, -1
    for v in work.listed[:size]:
        for arc in range(point.start[v], point.start[v + 1]):
            total += (work.half[point.head[arc]] == _OUTSIDE) * point.x[arc] ** 2
    total *= for_arc
    for v in work.listed[:size]:
        for arc in range(point.start[v], point.start[v + 1]):
            if work.half[point.head[arc]] == _OUTSIDE and total >= 0:
                total, head = total - point.x[arc] ** 2, point.head[arc]
    if head < 0:
        return -1
    first, anchors = shores.around.start[head], shores.anchors
    count = shores.around.start[head + 1] - first
    for step in range(min(count, _PARTNERS)):
        shore, shared = shores.around.item[first + (int(for_shore * count) + step) % count], 0
        for v in anchors.item[anchors.start[shore] : anchors.start[shore + 1]]:
            shared += work.is_pinned[v]
        if not shared:
            return int(shore)
    return -1


@inner
def _settle(point: Support, work: _Work, size: int) -> tuple[int, float]:
    """Move vertices while that lowers the x between the halves and the outside, and return that."""
    half, is_pinned, is_listed, listed = work
    has_moved, weight = True, 0.0
    while has_moved:
        has_moved, weight, place = False, 0.0, 0
        while place < size:
            v, place = np.uint32(listed[place]), place + 1
            arcs = range(np.uint32(point.start[v]), np.uint32(point.start[v + 1]))
            first = second = 0.0
            for arc in arcs:
                other = half[np.uint32(point.head[arc])]
                first += (other == _FIRST) * point.x[arc]
                second += (other == _SECOND) * point.x[arc]
            pulls = 2 * point.y[v] - first - second, first, second
            for other in range(0 if is_pinned[v] else 3):
                if pulls[other] > pulls[half[v]] + _GAIN:
                    half[v], has_moved = other, True
            weight += point.y[v] - pulls[half[v]] / 2
            if half[v] != _OUTSIDE:
                for arc in arcs:
                    head = np.uint32(point.head[arc])
                    listed[size], size, is_listed[head] = head, size + 1 - is_listed[head], 1
    return size, weight
