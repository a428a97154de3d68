"""The elementary changes to a route, and a journal by which to undo them."""

from cspbench.jit.decorators import inner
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
from cspbench.priced.primal.local.terrain import Terrain, by_direction

_INSERTED, _REMOVED, EXCHANGE = -1, -2, -3
_SCAN_ALL = 24  # a tour this short is searched whole rather than by neighbour lists
_NEAR = 4


@inner
def insert(terrain: Terrain, route: Route, vertex: int, before: int, after: int) -> None:
    """Put a vertex between two that are adjacent. In an empty tour, both are the vertex itself."""
    if beside(route, before, 0) != after:
        before, after = after, before
    route.link[before, 0] = route.link[after, 1] = vertex
    route.link[vertex, 0], route.link[vertex, 1] = after, before
    route.totals[LENGTH] += detour(terrain, before, vertex, after)
    route.totals[SIZE] += 1
    route.totals[SOME_VERTEX] = vertex
    count_visit(terrain, route, vertex, 1)
    _note(route, before, after, vertex, _INSERTED)


@inner
def remove(terrain: Terrain, route: Route, vertex: int) -> None:
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    route.link[before, 0], route.link[after, 1] = after, before
    route.link[vertex, 0] = route.link[vertex, 1] = -1
    route.totals[LENGTH] -= detour(terrain, before, vertex, after)
    route.totals[SIZE] -= 1
    route.totals[SOME_VERTEX] = before
    count_visit(terrain, route, vertex, -1)
    _note(route, before, after, vertex, _REMOVED)


def _two_way_reconnect(terrain: Terrain, route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges ab and cd, which point the same way round, by ac and bd."""
    link, added = route.link, cost(terrain, a, c) + cost(terrain, b, d)
    route.totals[LENGTH] += added - cost(terrain, a, b) - cost(terrain, c, d)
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


def _one_way_reconnect(terrain: Terrain, route: Route, a: int, b: int, c: int, d: int) -> None:
    """With d as `EXCHANGE`, the stretch after a up to b changes places with the next, up to c."""
    _note(route, a, b, c, d)
    if d == EXCHANGE:
        after_a, after_b, after_c = beside(route, a, 0), beside(route, b, 0), beside(route, c, 0)
        for tail, old, new in ((a, after_a, after_b), (b, after_b, after_c), (c, after_c, after_a)):
            route.totals[LENGTH] += cost(terrain, tail, new) - cost(terrain, tail, old)
            route.link[tail, 0], route.link[new, 1] = new, tail
            wake(route, new)
        return
    if beside(route, a, 0) != b:
        a, b, c, d = d, c, b, a
    link, vertex = route.link, b
    added = cost(terrain, a, c) + cost(terrain, b, d) - cost(terrain, a, b) - cost(terrain, c, d)
    while vertex != d:
        following = beside(route, vertex, 0)
        if following != d:
            added += cost(terrain, following, vertex) - cost(terrain, vertex, following)
        link[vertex, 0], link[vertex, 1] = link[vertex, 1], following
        vertex = following
    link[a, 0], link[c, 1], link[b, 0], link[d, 1] = c, a, d, b
    route.totals[LENGTH] += added


reconnect = by_direction(_two_way_reconnect, _one_way_reconnect)


@inner
def undo(terrain: Terrain, route: Route) -> None:
    """Take back every change in the journal."""
    for entry in range(route.totals[ENTRIES] - 1, -1, -1):
        journal, route.totals[ENTRIES] = route.journal, entry
        a, b, c, d = journal[entry, 0], journal[entry, 1], journal[entry, 2], journal[entry, 3]
        if d == _INSERTED:
            remove(terrain, route, c)
        elif d == _REMOVED:
            insert(terrain, route, c, a, b)
        else:
            reconnect(terrain, route, a, c, b, d)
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
def cheapest_insertion(terrain: Terrain, route: Route, vertex: int) -> tuple[int, int, int]:
    """Return what a vertex off the tour would add, and the two to put it between."""
    size, seen = route.totals[SIZE], 0
    if size == 0:
        return int(terrain.fees[vertex]), vertex, vertex
    least, best = 1 << 62, -1
    # Edges near the vertex, and those just made, which may be long and pass close by.
    recent = min(route.totals[WAITING], 2 * _NEAR)
    for i in range(-recent, terrain.neighbours.shape[1] if size > _SCAN_ALL else -recent):
        other = route.waiting[route.totals[WAITING] + i] if i < 0 else terrain.neighbours[vertex, i]
        if is_on(route, other):
            after, before = beside(route, other, 0), beside(route, other, 1)
            added = detour(terrain, before, vertex, other)
            if added < least:
                least, best = added, before
            added = detour(terrain, other, vertex, after)
            if added < least:
                least, best = added, other
            seen += i >= 0
            if seen == _NEAR:
                break
    before = route.totals[SOME_VERTEX]
    for _ in range(size if seen < _NEAR and (size < 10 * _SCAN_ALL or best < 0) else 0):
        added = detour(terrain, before, vertex, beside(route, before, 0))
        if added < least:
            least, best = added, before
        before = beside(route, before, 0)
    return least, best, beside(route, best, 0)
