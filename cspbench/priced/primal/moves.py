"""Local search: drop, exchange, 2-opt and Or-opt, tried only where the tour has changed."""

from cspbench.compiled import inner
from cspbench.priced.network import Network
from cspbench.priced.primal.route import (
    ENTRIES,
    SIZE,
    WAITING,
    Route,
    beside,
    cost,
    count_visit,
    detour,
    insert,
    is_on,
    reconnect,
    remove,
    unmet_sets,
)

_LONGEST_SEGMENT = 3


@inner
def settle(network: Network, route: Route) -> None:
    """Descend to the end, for good: the journal is lost."""
    while route.totals[WAITING]:
        route.totals[ENTRIES] = 0
        descend(network, route)


@inner
def descend(network: Network, route: Route) -> None:
    """Make improving moves until no waiting vertex has one, or the journal is full."""
    while route.totals[WAITING] > 0 and route.totals[ENTRIES] + 10 < len(route.journal):
        route.totals[WAITING] -= 1
        vertex = route.waiting[route.totals[WAITING]]
        route.is_waiting[vertex] = False
        if not is_on(route, vertex) or _drop_or_exchange(network, route, vertex):
            continue
        for side in range(2):
            if _two_opt(network, route, vertex, side) or _or_opt(network, route, vertex, side):
                break


@inner
def _drop_or_exchange(network: Network, route: Route, vertex: int) -> bool:
    """Drop a vertex that nothing needs, or put one in its place that covers as much for less."""
    sets, sets_at = network.sets, network.sets_at
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    saving = detour(network, before, vertex, after)
    needed, one_needed = 0, -1
    for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
        if route.spare[sets_at.item[entry]] == 0:
            needed, one_needed = needed + 1, sets_at.item[entry]
    if needed == 0:
        if saving < 0 or route.totals[SIZE] <= 3:
            return False
        remove(network, route, vertex)
        return True
    count_visit(network, route, vertex, -1)
    best = -1
    for entry in range(sets.start[one_needed], sets.start[one_needed + 1]):
        other = sets.item[entry]
        added = detour(network, before, other, after)
        is_free = added < saving and not is_on(route, other)
        if is_free and unmet_sets(network, route, other) == needed:
            saving, best = added, other
    count_visit(network, route, vertex, 1)
    if best < 0:
        return False
    remove(network, route, vertex)
    insert(network, route, best, before, after)
    return True


@inner
def _two_opt(network: Network, route: Route, a: int, side: int) -> bool:
    b = beside(route, a, side)
    dropped = cost(network, a, b)
    for i in range(network.neighbours.shape[1]):
        c = network.neighbours[a, i]
        if is_on(route, c):
            gain, d = dropped - cost(network, a, c), beside(route, c, side)
            if gain <= 0:
                break
            if cost(network, b, d) < gain + cost(network, c, d):
                reconnect(network, route, a, b, c, d)
                return True
    return False


@inner
def _or_opt(network: Network, route: Route, first: int, side: int) -> bool:
    """Move a short segment that starts at `first` so that `first` joins one of its neighbours."""
    before, middle, last = beside(route, first, 1 - side), first, first
    for count in range(1, min(_LONGEST_SEGMENT, route.totals[SIZE] - 4) + 1):
        after = beside(route, last, side)
        saving = cost(network, before, first) + cost(network, last, after)
        saving -= cost(network, before, after)
        for i in range(network.neighbours.shape[1]):
            near = network.neighbours[first, i]
            if cost(network, first, near) >= saving:
                break
            if not is_on(route, near) or near in (middle, last):
                continue
            for way in range(2):
                other = beside(route, near, way)
                added = cost(network, first, near) + cost(network, last, other)
                if other not in (first, last) and added - cost(network, near, other) < saving:
                    for place in range(count):
                        vertex = first if place == 0 else last if place == count - 1 else middle
                        remove(network, route, vertex)
                        insert(network, route, vertex, near, other)
                        near = vertex
                    return True
        middle, last = last, after
    return False
