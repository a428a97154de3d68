"""A tour under repair, the elementary changes to it, and a journal by which to undo them."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.compiled import inlined, inner
from cspbench.priced.network import Network

SIZE, LENGTH, WAITING, ENTRIES, SOME_VERTEX = range(5)

_INSERTED, _REMOVED = -1, -2
_SCAN_ALL = 24  # a tour this short is searched whole rather than by neighbour lists
_NEAR = 4


class Route(NamedTuple):
    totals: Ints  # at SIZE, LENGTH, WAITING, ENTRIES and SOME_VERTEX
    link: Ints  # of each vertex, the next one and the one before, or −1 off the tour
    spare: Ints  # for each set, its visits less its demand
    waiting: Ints  # a stack of the vertices around which a move may now improve
    is_waiting: Bools
    journal: Ints


def empty_route(network: Network) -> Route:
    n = len(network.costs)
    totals, waiting, journal = (np.zeros(size, np.int64) for size in (5, n, (2 * n + 2000, 4)))
    return Route(totals, np.full((n, 2), -1), -network.demands, waiting, np.zeros(n, bool), journal)


@inlined
def is_on(route: Route, vertex: int) -> bool:
    return bool(route.link[np.uint64(vertex), 0] >= 0)


@inlined
def beside(route: Route, vertex: int, side: int) -> int:
    """Return the next vertex on the tour if `side` is 0, and the one before if it is 1."""
    return int(route.link[np.uint64(vertex), np.uint64(side)])


@inlined
def cost(network: Network, u: int, v: int) -> int:
    return int(network.costs[np.uint64(u), np.uint64(v)])


@inlined
def wake(route: Route, vertex: int) -> None:
    if not route.is_waiting[vertex]:
        route.is_waiting[vertex] = True
        route.waiting[route.totals[WAITING]] = vertex
        route.totals[WAITING] += 1


@inlined
def detour(network: Network, before: int, vertex: int, after: int) -> int:
    """Return what a visit adds, with its fee."""
    legs = cost(network, before, vertex) + cost(network, after, vertex)
    return int(legs - cost(network, before, after) + network.fees[np.uint64(vertex)])


@inlined
def count_visit(network: Network, route: Route, vertex: int, change: int) -> None:
    sets_at = network.sets_at
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        route.spare[np.uint64(sets_at.item[entry])] += change


@inlined
def unmet_sets(network: Network, route: Route, vertex: int) -> int:
    """Count the sets of a vertex that lack visits."""
    sets_at, count = network.sets_at, 0
    for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
        count += route.spare[np.uint64(sets_at.item[entry])] < 0
    return count


@inner
def insert(network: Network, route: Route, vertex: int, before: int, after: int) -> None:
    """Put a vertex between two that are adjacent. In an empty tour, both are the vertex itself."""
    if beside(route, before, 0) != after:
        before, after = after, before
    route.link[before, 0] = route.link[after, 1] = vertex
    route.link[vertex, 0], route.link[vertex, 1] = after, before
    route.totals[LENGTH] += detour(network, before, vertex, after)
    route.totals[SIZE] += 1
    route.totals[SOME_VERTEX] = vertex
    count_visit(network, route, vertex, 1)
    _note(route, before, after, vertex, _INSERTED)


@inner
def remove(network: Network, route: Route, vertex: int) -> None:
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    route.link[before, 0], route.link[after, 1] = after, before
    route.link[vertex, 0] = route.link[vertex, 1] = -1
    route.totals[LENGTH] -= detour(network, before, vertex, after)
    route.totals[SIZE] -= 1
    route.totals[SOME_VERTEX] = before
    count_visit(network, route, vertex, -1)
    _note(route, before, after, vertex, _REMOVED)


@inner
def reconnect(network: Network, route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges ab and cd, which point the same way round, by ac and bd."""
    link, added = route.link, cost(network, a, c) + cost(network, b, d)
    route.totals[LENGTH] += added - cost(network, a, b) - cost(network, c, d)
    _note(route, a, b, c, d)
    if beside(route, a, 0) != b:
        a, b, c, d = d, c, b, a
    one, other = b, d
    while one != c and other != a:  # reversing the rest gives the same cycle, so take the shorter
        one, other = beside(route, one, 0), beside(route, other, 0)
    if one != c:
        a, b, c, d = c, d, a, b
    vertex = b
    while vertex != d:
        following = beside(route, vertex, 0)
        link[vertex, 0], link[vertex, 1] = link[vertex, 1], following
        vertex = following
    link[a, 0], link[c, 1], link[b, 0], link[d, 1] = c, a, d, b


@inner
def undo(network: Network, route: Route) -> None:
    """Take back every change in the journal."""
    for entry in range(route.totals[ENTRIES] - 1, -1, -1):
        journal, route.totals[ENTRIES] = route.journal, entry
        a, b, c, d = journal[entry, 0], journal[entry, 1], journal[entry, 2], journal[entry, 3]
        if d == _INSERTED:
            remove(network, route, c)
        elif d == _REMOVED:
            insert(network, route, c, a, b)
        else:
            reconnect(network, route, a, c, b, d)
    for i in range(route.totals[WAITING]):
        route.is_waiting[route.waiting[i]] = False
    route.totals[ENTRIES] = route.totals[WAITING] = 0


@inner
def _note(route: Route, a: int, b: int, c: int, d: int) -> None:
    entry, journal = route.totals[ENTRIES], route.journal
    journal[entry, 0], journal[entry, 1], journal[entry, 2], journal[entry, 3] = a, b, c, d
    route.totals[ENTRIES] += 1
    for vertex in (a, b, c, d):
        if vertex >= 0:
            wake(route, vertex)


@inner
def cheapest_insertion(network: Network, route: Route, vertex: int) -> tuple[int, int, int]:
    """Return what a vertex off the tour would add, and the two to put it between."""
    size, seen = route.totals[SIZE], 0
    if size == 0:
        return int(network.fees[vertex]), vertex, vertex
    least, best = 1 << 62, -1
    # Edges near the vertex, and those just made, which may be long and pass close by.
    recent = min(route.totals[WAITING], 2 * _NEAR)
    for i in range(-recent, network.neighbours.shape[1] if size > _SCAN_ALL else -recent):
        other = route.waiting[route.totals[WAITING] + i] if i < 0 else network.neighbours[vertex, i]
        if is_on(route, other):
            after, before = beside(route, other, 0), beside(route, other, 1)
            added = detour(network, before, vertex, other)
            if added < least:
                least, best = added, before
            added = detour(network, other, vertex, after)
            if added < least:
                least, best = added, other
            seen += i >= 0
            if seen == _NEAR:
                break
    before = route.totals[SOME_VERTEX]
    for _ in range(size if seen < _NEAR and (size < 10 * _SCAN_ALL or best < 0) else 0):
        added = detour(network, before, vertex, beside(route, before, 0))
        if added < least:
            least, best = added, before
        before = beside(route, before, 0)
    return least, best, beside(route, best, 0)
