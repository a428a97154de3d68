"""The local search behind forks and ramps: it puts the vertices around a few sets into zones."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists, select_lists
from cspbench.graphs.support import Support
from cspbench.jit.decorators import compiled, inlined, inner
from cspbench.priced.separation.moves import (
    CORE,
    FIRST_PART,
    FORK_ZONES,
    OUTSIDE,
    Zones,
    best_in_fork,
    best_on_ramp,
)

_LISTED = 1 << FORK_ZONES  # in `barred`, past the bits of the zones


class Tries(NamedTuple):
    sets: Lists
    chosen: Ints  # for each try, a row of three sets for a fork, or of one for a ramp
    visits: Ints  # its q
    seeds: Ints  # of its first zones


def find_zones(tries: Tries, point: Support, tempting: Support, least: float) -> tuple[Ints, Lists]:
    """Return the best tries whose weight, divided by q, is more than `least` below 2.

    Each has a list of n · zone + v, for the vertices that are not outside. A try is passed over
    if its visits lie in one better try or more, on average. The edges that tempt the LP place the
    vertices that the point does not visit.
    """
    zone, barred, listed = np.zeros((3, len(point.y)), np.int64)
    work = Zones(zone, barred, listed, np.zeros(len(point.y) + FORK_ZONES))
    weights = _weights(tries, point, work)
    ranked = weights.argsort(kind="stable")[: np.count_nonzero(weights < 2 - least)]
    found = _zones(tries, ranked, point, tempting, work)
    is_kept = np.diff(found.start) > 0
    return ranked[is_kept], select_lists(found, is_kept)


@compiled
def _weights(tries: Tries, point: Support, work: Zones) -> Floats:
    weights = np.empty(len(tries.seeds))
    for index in range(len(weights)):
        size, weights[index] = _settle(tries, index, point, point.y, True, work, 0)
        _clear(work, size)
    return weights


@compiled
def _zones(tries: Tries, ranked: Ints, point: Support, tempting: Support, work: Zones) -> Lists:
    """A try that is passed over gets an empty list."""
    y, zone, listed = point.y, work.zone, work.listed
    start, item, taken = np.zeros(len(ranked) + 1, np.int64), listed.copy(), np.zeros(len(y))
    for rank in range(len(ranked)):
        size = _settle(tries, ranked[rank], point, y, True, work, 0)[0]
        end, excess = start[rank], 0.0
        for v in listed[:size]:
            excess += (zone[v] != OUTSIDE) * y[v] * (taken[v] - 1)
        if excess < 0:
            size = _settle(tries, ranked[rank], tempting, y, False, work, size)[0]
            if end + size > len(item):
                item = np.concatenate((item, item))
            for v in listed[:size]:
                if zone[v] != OUTSIDE:
                    item[end], end, taken[v] = len(y) * zone[v] + v, end + 1, taken[v] + 1
        start[rank + 1] = end
        _clear(work, size)
    return Lists(start, item[: start[-1]])


@inner
def _settle(
    tries: Tries, index: int, graph: Support, y: Floats, visited: bool, work: Zones, size: int
) -> tuple[int, float]:
    """Move the visited vertices, or the others, one by one for as long as that saves weight.

    Return how many are listed, and the weight divided by q.
    """
    zone, barred, listed, _ = work
    size, q = _deal(tries, index, y, visited, work, size), tries.visits[index]
    has_moved, weight = True, 0.0
    while has_moved:
        has_moved, weight, place = False, 0.0, 0
        while place < size:
            v, place = listed[place], place + 1
            if (y[v] > 0) == visited:
                if tries.chosen.shape[1] > 1:
                    best, least = best_in_fork(v, graph, work)
                else:
                    best, least = best_on_ramp(v, graph, q, work)
                has_moved |= best != zone[v]
                zone[v], weight = best, weight + least
            if zone[v] != OUTSIDE:
                for arc in range(np.uint32(graph.start[v]), np.uint32(graph.start[v + 1])):
                    head = np.uint32(graph.head[arc])
                    if not barred[head] and (y[head] > 0) == visited:
                        barred[head], listed[size], size = _LISTED, head, size + 1
    return size, weight / (2 * q)


@inner
def _deal(tries: Tries, index: int, y: Floats, visited: bool, work: Zones, size: int) -> int:
    """List the sets' members, each in a zone that is drawn from those open to it."""
    zone, barred, listed, _ = work
    sets, before, is_fork = tries.sets, size, tries.chosen.shape[1] > 1
    for i in range(tries.chosen.shape[1]):
        chosen = tries.chosen[index, i]
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            v = sets.item[entry]
            if (y[v] > 0) == visited:
                if not barred[v]:
                    listed[size], size = v, size + 1
                barred[v] |= 1 << OUTSIDE | is_fork << (FIRST_PART + i)
    dice = tries.seeds[index]  # a generator of its own, so that a try can be made again
    core_share = dice & 255  # of 256, on a ramp
    for place in range(before, size):
        v, dice = listed[place], (dice * 1103515245 + 12345) & 0x7FFFFFFF
        if is_fork:
            choice = FIRST_PART + (dice >> 8) % 3
            for _ in range(2):
                if barred[v] >> choice & 1:
                    choice = FIRST_PART + (choice - FIRST_PART + 1) % 3
            zone[v] = CORE if barred[v] >> choice & 1 else choice
        else:
            zone[v] = CORE if dice >> 23 < core_share else FIRST_PART + v
    return size


@inlined
def _clear(work: Zones, size: int) -> None:
    for place in range(size):
        work.zone[work.listed[place]] = work.barred[work.listed[place]] = 0
