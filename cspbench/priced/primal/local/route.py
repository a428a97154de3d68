"""A tour under repair, and what it serves."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.terrain import ABSENT, Terrain, by_budget, by_direction

SIZE, LENGTH, UNSERVED, WAITING, ENTRIES, SOME_VERTEX = range(6)


class Route(NamedTuple):
    totals: Ints  # at SIZE, LENGTH, UNSERVED, WAITING, ENTRIES and SOME_VERTEX
    link: Ints  # of each vertex, the next one and the one before, or −1 off the tour
    spare: Ints  # for each set, its visits less its demand
    waiting: Ints  # a stack of the vertices around which a move may now improve
    is_waiting: Bools
    journal: Ints
    gains: Ints  # under a budget: for each vertex, the weight of its sets that lack one visit
    trail: Ints  # with one-way costs: room to search for a way round a missing road


def empty_route(terrain: Terrain, demands: Ints) -> Route:
    n = len(terrain.costs)
    totals, waiting, journal = (np.zeros(size, np.int64) for size in (6, n, (3 * n + 2000, 4)))
    gains, trail = ABSENT, ABSENT if terrain.exits is None else np.full((n, 3), -1)
    if terrain.weights is not None:
        totals[UNSERVED], at = terrain.weights.sum(), terrain.sets_at
        sums = np.concatenate(([0], (terrain.weights * (demands == 1))[at.item].cumsum()))
        gains = np.diff(sums[at.start])
    link, is_waiting = np.full((n, 2), -1), np.zeros(n, bool)
    return Route(totals, link, -demands, waiting, is_waiting, journal, gains, trail)


@inner
def draw(count: int) -> int:
    return int(np.random.random() * count)


@inlined
def has_room(route: Route) -> bool:
    """Whether the journal can take another move."""
    return bool(route.totals[ENTRIES] + 10 < len(route.journal))


@inlined
def is_on(route: Route, vertex: int) -> bool:
    return bool(route.link[np.uint64(vertex), 0] >= 0)


@inlined
def beside(route: Route, vertex: int, side: int) -> int:
    """Return the next vertex on the tour if `side` is 0, and the one before if it is 1."""
    return int(route.link[np.uint64(vertex), np.uint64(side)])


@inlined
def cost(terrain: Terrain, u: int, v: int) -> int:
    return int(terrain.costs[np.uint64(u), np.uint64(v)])


@inlined
def wake(route: Route, vertex: int) -> None:
    if not route.is_waiting[vertex]:
        route.is_waiting[vertex] = True
        route.waiting[route.totals[WAITING]] = vertex
        route.totals[WAITING] += 1


def _two_way_detour(terrain: Terrain, before: int, vertex: int, after: int) -> int:
    """Return what a visit adds, with its fee. Many vertices are tried within the same two rows."""
    legs = cost(terrain, before, vertex) + cost(terrain, after, vertex)
    return int(legs - cost(terrain, before, after) + terrain.fees[np.uint64(vertex)])


def _one_way_detour(terrain: Terrain, before: int, vertex: int, after: int) -> int:
    legs = cost(terrain, before, vertex) + cost(terrain, vertex, after)
    return int(legs - cost(terrain, before, after) + terrain.fees[np.uint64(vertex)])


detour = by_direction(_two_way_detour, _one_way_detour, inline=True)


def _count(terrain: Terrain, route: Route, vertex: int, change: int) -> None:
    sets_at = terrain.sets_at
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        route.spare[np.uint64(sets_at.item[entry])] += change


def _count_and_weigh(terrain: Terrain, route: Route, vertex: int, change: int) -> None:
    sets, sets_at, served = terrain.sets, terrain.sets_at, 0
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        changed = np.uint64(sets_at.item[entry])
        fewer = route.spare[changed] + min(change, 0)  # the spare visits without this one
        route.spare[changed] += change
        if -2 <= fewer <= -1:
            weight = change * terrain.weights[changed]
            served += weight if fewer == -1 else 0
            gained = -weight if fewer == -1 else weight
            for at in range(np.uint64(sets.start[changed]), np.uint64(sets.start[1:][changed])):
                route.gains[np.uint64(sets.item[at])] += gained
    route.totals[UNSERVED] -= served


count_visit = by_budget(_count, _count_and_weigh, inline=True)


@inlined
def unmet_sets(terrain: Terrain, route: Route, vertex: int) -> int:
    """Count the sets of a vertex that lack visits."""
    sets_at, count = terrain.sets_at, 0
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        count += route.spare[np.uint64(sets_at.item[entry])] < 0
    return count
