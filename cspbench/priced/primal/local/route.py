"""A tour under repair, and what it serves."""

from typing import Any, NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.data import ABSENT, TourData, by_direction, by_objective

# The penalty is what the objective counts beside the length.
SIZE, LENGTH, PENALTY, WAITING, ENTRIES, SOME_VERTEX = range(6)


class Route(NamedTuple):
    totals: Ints  # at SIZE, LENGTH, PENALTY, WAITING, ENTRIES and SOME_VERTEX
    link: Ints  # of each vertex, the next one and the one before, or −1 off the tour
    spare: Ints  # for each set, its visits less its demand
    waiting: Ints  # a stack of the vertices around which a move may now improve
    is_waiting: Bools
    journal: Ints
    tally: Any  # what the objective's own moves keep up to date
    trail: Ints  # with one-way costs: room to search for a way round a missing road


def empty_route(data: TourData) -> Route:
    n = len(data.costs)
    totals, waiting, journal = (np.zeros(size, np.int64) for size in (6, n, (3 * n + 2000, 5)))
    tally, trail = ABSENT, ABSENT if data.exits is None else np.full((n, 3), -1)
    if data.moves is not None:
        totals[PENALTY], tally = data.moves.without_visits(data)
    link, is_waiting = np.full((n, 2), -1), np.zeros(n, bool)
    return Route(totals, link, -data.demands, waiting, is_waiting, journal, tally, trail)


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
def cost(data: TourData, u: int, v: int) -> int:
    return int(data.costs[np.uint64(u), np.uint64(v)])


@inlined
def wake(route: Route, vertex: int) -> None:
    if not route.is_waiting[vertex]:
        route.is_waiting[vertex] = True
        route.waiting[route.totals[WAITING]] = vertex
        route.totals[WAITING] += 1


def _two_way_detour(data: TourData, before: int, vertex: int, after: int) -> int:
    """Return what a visit adds, with its fee. Many vertices are tried within the same two rows."""
    legs = cost(data, before, vertex) + cost(data, after, vertex)
    return int(legs - cost(data, before, after) + data.fees[np.uint64(vertex)])


def _one_way_detour(data: TourData, before: int, vertex: int, after: int) -> int:
    legs = cost(data, before, vertex) + cost(data, vertex, after)
    return int(legs - cost(data, before, after) + data.fees[np.uint64(vertex)])


detour = by_direction(_two_way_detour, _one_way_detour, inline=True)


@by_objective(inline=True)
def count_visit(data: TourData, route: Route, vertex: int, change: int) -> None:
    """Note in `spare`, the penalty and the tally that a vertex comes or goes."""
    count_in_sets(data, route, vertex, change)


@inlined
def count_in_sets(data: TourData, route: Route, vertex: int, change: int) -> None:
    sets_at = data.sets_at
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        route.spare[np.uint64(sets_at.item[entry])] += change


@by_objective(inline=True)
def score(data: TourData, totals: Ints) -> float:
    """Return what the search minimises, given the totals of a route."""
    return float(totals[LENGTH])


@inlined
def unmet_sets(data: TourData, route: Route, vertex: int) -> int:
    """Count the sets of a vertex that lack visits."""
    sets_at, count = data.sets_at, 0
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        count += route.spare[np.uint64(sets_at.item[entry])] < 0
    return count
