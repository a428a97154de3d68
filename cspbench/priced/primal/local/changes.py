"""The elementary changes to a route, and a journal by which to undo them."""

import numpy as np

from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.data import TourData, by_direction
from cspbench.priced.primal.local.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    WAITING,
    Route,
    beside,
    cost,
    count_visit,
    detour,
    is_on,
    wake,
)

# As numpy's integers, or numba would compile `_note` once for each.
_INSERTED, _REMOVED, _RECONNECTED, _EXCHANGED = np.arange(4)
_SCAN_ALL = 24  # a tour this short is searched whole rather than by neighbour lists
_NEAR = 4


@inner
def insert(data: TourData, route: Route, vertex: int, before: int, after: int) -> None:
    """Put a vertex between two that are adjacent. In an empty tour, both are the vertex itself."""
    if beside(route, before, 0) != after:
        before, after = after, before
    route.link[before, 0] = route.link[after, 1] = vertex
    route.link[vertex, 0], route.link[vertex, 1] = after, before
    route.totals[LENGTH] += detour(data, before, vertex, after)
    route.totals[SIZE] += 1
    route.totals[SOME_VERTEX] = vertex
    count_visit(data, route, vertex, 1)
    _note(route, _INSERTED, before, after, vertex, vertex)


@inner
def remove(data: TourData, route: Route, vertex: int) -> None:
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    route.link[before, 0], route.link[after, 1] = after, before
    route.link[vertex, 0] = route.link[vertex, 1] = -1
    route.totals[LENGTH] -= detour(data, before, vertex, after)
    route.totals[SIZE] -= 1
    route.totals[SOME_VERTEX] = before
    count_visit(data, route, vertex, -1)
    _note(route, _REMOVED, before, after, vertex, vertex)


@inner
def replace_or_drop(data: TourData, route: Route, vertex: int, other: int) -> None:
    """Put another vertex in the place of one, or none if the two are the same."""
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    remove(data, route, vertex)
    if other != vertex:
        insert(data, route, other, before, after)


def _two_way_reconnect(data: TourData, route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges ab and cd, which point the same way round, by ac and bd."""
    link, added = route.link, cost(data, a, c) + cost(data, b, d)
    route.totals[LENGTH] += added - cost(data, a, b) - cost(data, c, d)
    _note(route, _RECONNECTED, a, b, c, d)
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


def _one_way_reconnect(data: TourData, route: Route, a: int, b: int, c: int, d: int) -> None:
    _note(route, _RECONNECTED, a, b, c, d)
    if beside(route, a, 0) != b:
        a, b, c, d = d, c, b, a
    link, vertex = route.link, b
    added = cost(data, a, c) + cost(data, b, d) - cost(data, a, b) - cost(data, c, d)
    while vertex != d:
        following = beside(route, vertex, 0)
        if following != d:
            added += cost(data, following, vertex) - cost(data, vertex, following)
        link[vertex, 0], link[vertex, 1] = link[vertex, 1], following
        vertex = following
    link[a, 0], link[c, 1], link[b, 0], link[d, 1] = c, a, d, b
    route.totals[LENGTH] += added


reconnect = by_direction(_two_way_reconnect, _one_way_reconnect)


@inner
def exchange(data: TourData, route: Route, a: int, b: int, c: int) -> None:
    """The stretch after a up to b changes places with the next, up to c. No leg is turned."""
    _note(route, _EXCHANGED, a, b, c, c)
    after_a, after_b, after_c = beside(route, a, 0), beside(route, b, 0), beside(route, c, 0)
    for tail, old, new in ((a, after_a, after_b), (b, after_b, after_c), (c, after_c, after_a)):
        route.totals[LENGTH] += cost(data, tail, new) - cost(data, tail, old)
        route.link[tail, 0], route.link[new, 1] = new, tail
        wake(route, new)


@inner
def undo(data: TourData, route: Route) -> None:
    """Take back every change in the journal."""
    for entry in range(route.totals[ENTRIES] - 1, -1, -1):
        journal, route.totals[ENTRIES] = route.journal, entry
        kind, a, b, c = journal[entry, 0], journal[entry, 1], journal[entry, 2], journal[entry, 3]
        if kind == _INSERTED:
            remove(data, route, c)
        elif kind == _REMOVED:
            insert(data, route, c, a, b)
        elif kind == _EXCHANGED:
            exchange(data, route, a, c, b)
        else:
            reconnect(data, route, a, c, b, journal[entry, 4])
    for i in range(route.totals[WAITING]):
        route.is_waiting[route.waiting[i]] = False
    route.totals[ENTRIES] = route.totals[WAITING] = 0


@inner
def _note(route: Route, kind: np.integer, a: int, b: int, c: int, d: int) -> None:
    """A change of three vertices names its last twice."""
    entry, journal = route.totals[ENTRIES], route.journal
    journal[entry, 0], journal[entry, 1], journal[entry, 2] = kind, a, b
    journal[entry, 3], journal[entry, 4] = c, d
    route.totals[ENTRIES] += 1
    for vertex in (a, b, c, d):
        wake(route, vertex)


@inner
def cheapest_insertion(data: TourData, route: Route, vertex: int) -> tuple[int, int, int]:
    """Return what a vertex off the tour would add, and the two to put it between."""
    size, seen = route.totals[SIZE], 0
    if size == 0:
        return int(data.fees[vertex]), vertex, vertex
    least, best = 1 << 62, -1
    # Edges near the vertex, and those just made, which may be long and pass close by.
    recent = min(route.totals[WAITING], 2 * _NEAR)
    for i in range(-recent, data.neighbours.shape[1] if size > _SCAN_ALL else -recent):
        other = route.waiting[route.totals[WAITING] + i] if i < 0 else data.neighbours[vertex, i]
        if is_on(route, other):
            after, before = beside(route, other, 0), beside(route, other, 1)
            added = detour(data, before, vertex, other)
            if added < least:
                least, best = added, before
            added = detour(data, other, vertex, after)
            if added < least:
                least, best = added, other
            seen += i >= 0
            if seen == _NEAR:
                break
    before = route.totals[SOME_VERTEX]
    for _ in range(size if seen < _NEAR and (size < 10 * _SCAN_ALL or best < 0) else 0):
        added = detour(data, before, vertex, beside(route, before, 0))
        if added < least:
            least, best = added, before
        before = beside(route, before, 0)
    return least, best, beside(route, best, 0)
