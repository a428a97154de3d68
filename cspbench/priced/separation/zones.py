"""The local search behind forks and ramps: it puts the vertices around a few sets into zones.

Both cuts ask a tour to visit a *core*, or else q *parts*, and to come out again. An edge weighs q
from outside to the core, 1 from outside to a part, q − 1 on to the core, and 2 between parts.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled, inlined, inner
from cspbench.graphs.lists import Lists, select_lists
from cspbench.graphs.support import Support

# Each vertex that is ALONE is a part by itself. Part FIRST_PART + i holds none of a fork's set i.
OUTSIDE, CORE, ALONE, FIRST_PART, ZONES = 0, 1, 2, 3, 6
_PARTS = 0b111 << FIRST_PART


class Tries(NamedTuple):
    sets: Lists
    chosen: Ints  # for each try, a row of three sets for a fork, or of one for a ramp
    visits: Ints  # its q
    seeds: Ints  # of its first zones


class _Map(NamedTuple):
    """Between tries, `zone` and `barred` are zero."""

    zone: Ints
    barred: Ints  # for each vertex that is listed, a bit for each zone that it may not enter
    listed: Ints
    tally: Floats  # one vertex's x towards each zone


def find_zones(
    tries: Tries, point: Support, tempting: Support, least: float, overlap: float
) -> tuple[Ints, Lists]:
    """Return the best tries whose weight, divided by q, is more than `least` below 2.

    Each has a list of ZONES · v + zone, for the vertices that are not outside. A try is passed over
    if its visits lie in `overlap` better ones, on average. The edges that tempt the LP place the
    vertices that the point does not visit.
    """
    zone, barred, listed = np.zeros((3, len(point.y)), np.int64)
    work = _Map(zone, barred, listed, np.empty(ZONES))
    weights = _weights(tries, point, work)
    ranked = weights.argsort(kind="stable")[: np.count_nonzero(weights < 2 - least)]
    found = _zones(tries, ranked, point, tempting, overlap, work)
    is_kept = np.diff(found.start) > 0
    return ranked[is_kept], select_lists(found, is_kept)


@compiled
def _weights(tries: Tries, point: Support, work: _Map) -> Floats:
    weights = np.empty(len(tries.seeds))
    for index in range(len(weights)):
        size, weights[index] = _settle(tries, index, point, point.y, True, work, 0)
        _clear(work, size)
    return weights


@compiled
def _zones(
    tries: Tries, ranked: Ints, point: Support, tempting: Support, overlap: float, work: _Map
) -> Lists:
    """A try that is passed over gets an empty list."""
    y, zone, listed = point.y, work.zone, work.listed
    start, item, taken = np.zeros(len(ranked) + 1, np.int64), listed.copy(), np.zeros(len(y))
    for rank in range(len(ranked)):
        size = _settle(tries, ranked[rank], point, y, True, work, 0)[0]
        end, excess = start[rank], 0.0
        for v in listed[:size]:
            excess += (zone[v] != OUTSIDE) * y[v] * (taken[v] - overlap)
        if excess < 0:
            size = _settle(tries, ranked[rank], tempting, y, False, work, size)[0]
            if end + size > len(item):
                item = np.concatenate((item, item))
            for v in listed[:size]:
                if zone[v] != OUTSIDE:
                    item[end], end, taken[v] = ZONES * v + zone[v], end + 1, taken[v] + 1
        start[rank + 1] = end
        _clear(work, size)
    return Lists(start, item[: start[-1]])


@inner
def _settle(
    tries: Tries, index: int, graph: Support, y: Floats, visited: bool, work: _Map, size: int
) -> tuple[int, float]:
    """Move the visited vertices, or the others, one by one for as long as that saves weight.

    Return how many are listed, and the weight divided by q.
    """
    zone, barred, listed, tally = work
    size, q = _deal(tries, index, y, visited, work, size), tries.visits[index]
    for_others = 1 << ALONE | (_PARTS if tries.chosen.shape[1] == 1 else 0)
    has_moved, weight = True, 0.0
    while has_moved:
        has_moved, weight, place = False, 0.0, 0
        while place < size:
            v, place = np.uint32(listed[place]), place + 1
            first, end = np.uint32(graph.start[v]), np.uint32(graph.start[v + 1])
            if (y[v] > 0) == visited:
                for other in range(ZONES):
                    tally[other] = 0
                for arc in range(first, end):
                    tally[np.uint32(zone[np.uint32(graph.head[arc])])] += graph.x[arc]
                least = _weight(zone[v], tally, q)
                for other in range(ZONES):
                    if not barred[v] >> other & 1 and _weight(other, tally, q) < least - 1e-9:
                        zone[v], least, has_moved = other, _weight(other, tally, q), True
                weight += least
            if zone[v] != OUTSIDE:
                for arc in range(first, end):
                    head = np.uint32(graph.head[arc])
                    if not barred[head] and (y[head] > 0) == visited:
                        barred[head], listed[size], size = for_others, head, size + 1
    return size, weight / (2 * q)


@inlined
def _weight(zone: int, tally: Floats, q: int) -> float:
    """Return what a vertex's edges weigh, if it is in that zone."""
    parts = tally[ALONE] + tally[FIRST_PART] + tally[FIRST_PART + 1] + tally[FIRST_PART + 2]
    if zone == OUTSIDE:
        return float(parts + q * tally[CORE])
    if zone == CORE:
        return float((q - 1) * parts + q * tally[OUTSIDE])
    other_parts = parts if zone == ALONE else parts - tally[zone]
    return float(tally[OUTSIDE] + (q - 1) * tally[CORE] + 2 * other_parts)


@inner
def _deal(tries: Tries, index: int, y: Floats, visited: bool, work: _Map, size: int) -> int:
    """List the sets' members, each in a zone that is drawn from those open to it."""
    zone, barred, listed, _ = work
    sets, before, is_fork = tries.sets, size, tries.chosen.shape[1] > 1
    for i in range(tries.chosen.shape[1]):
        chosen = tries.chosen[index, i]
        closed = 1 << ALONE | 1 << (FIRST_PART + i) if is_fork else _PARTS
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            v = sets.item[entry]
            if (y[v] > 0) == visited:
                if not barred[v]:
                    listed[size], size = v, size + 1
                barred[v] |= 1 << OUTSIDE | closed
    dice = tries.seeds[index]  # a generator of its own, so that a try can be made again
    core_share = 0 if is_fork else dice & 255  # of 256
    for place in range(before, size):
        v, dice = listed[place], (dice * 1103515245 + 12345) & 0x7FFFFFFF
        choice = FIRST_PART + (dice >> 8) % 3 if is_fork else ALONE
        for _ in range(2 * is_fork):
            if barred[v] >> choice & 1:
                choice = FIRST_PART + (choice + 1) % 3
        zone[v] = CORE if barred[v] >> choice & 1 or dice >> 23 < core_share else choice
    return size


@inlined
def _clear(work: _Map, size: int) -> None:
    for place in range(size):
        work.zone[work.listed[place]] = work.barred[work.listed[place]] = 0
