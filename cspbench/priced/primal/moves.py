"""Local search: drop, exchange, 2-opt and Or-opt, tried only where the tour has changed."""

from cspbench.compiled import inner
from cspbench.priced.network import Network
from cspbench.priced.primal.route import (
    SIZE,
    WAITING,
    Route,
    beside,
    count_hits,
    detour,
    insert,
    reconnect,
    remove,
    sets_hit,
)

_LONGEST_SEGMENT = 3


@inner
def descend(network: Network, route: Route) -> None:
    """Make improving moves until no waiting vertex has one."""
    while route.totals[WAITING] > 0:
        route.totals[WAITING] -= 1
        vertex = route.waiting[route.totals[WAITING]]
        route.is_waiting[vertex] = False
        if route.position[vertex] < 0 or _drop_or_exchange(network, route, vertex):
            continue
        for step in (1, -1):
            if _two_opt(network, route, vertex, step) or _or_opt(network, route, vertex, step):
                break


@inner
def _drop_or_exchange(network: Network, route: Route, vertex: int) -> bool:
    """Drop a vertex that nothing needs, or put one in its place that covers as much for less."""
    costs, sets, sets_at = network.costs, network.sets, network.sets_at
    before, after = beside(route, vertex, -1), beside(route, vertex, 1)
    saving = detour(costs, before, vertex, after)
    needed, one_needed = 0, -1
    for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
        if route.hits[sets_at.item[entry]] == 1:
            needed, one_needed = needed + 1, sets_at.item[entry]
    if needed == 0:
        if saving < 0 or route.totals[SIZE] <= 3:
            return False
        remove(network, route, vertex)
        return True
    count_hits(network, route, vertex, -1)
    best = -1
    for entry in range(sets.start[one_needed], sets.start[one_needed + 1]):
        other = sets.item[entry]
        added = detour(costs, before, other, after)
        if added < saving and sets_hit(network, route, other, 0) == needed:
            saving, best = added, other
    count_hits(network, route, vertex, 1)
    if best < 0:
        return False
    remove(network, route, vertex)
    insert(network, route, best, before)
    return True


@inner
def _two_opt(network: Network, route: Route, a: int, step: int) -> bool:
    costs, b = network.costs, beside(route, a, step)
    for i in range(network.neighbours.shape[1]):
        c = network.neighbours[a, i]
        if costs[a, c] >= costs[a, b]:
            break
        if route.position[c] >= 0:
            d = beside(route, c, step)
            if costs[a, c] + costs[b, d] < costs[a, b] + costs[c, d]:
                reconnect(costs, route, a, b, c, d)
                return True
    return False


@inner
def _or_opt(network: Network, route: Route, first: int, step: int) -> bool:
    """Move a short segment that starts at `first` so that `first` joins one of its neighbours."""
    costs, size = network.costs, route.totals[SIZE]
    before, last = beside(route, first, -step), first
    for count in range(1, min(_LONGEST_SEGMENT, size - 4) + 1):
        after = beside(route, last, step)
        saving = costs[before, first] + costs[last, after] - costs[before, after]
        for i in range(network.neighbours.shape[1]):
            near = network.neighbours[first, i]
            if costs[first, near] >= saving:
                break
            if route.position[near] < 0:
                continue
            ahead = (route.position[near] - route.position[first]) * step % size
            for side in (step, -step):
                if not count <= ahead - (side != step) < size - 1:
                    continue
                other = beside(route, near, side)
                if costs[first, near] + costs[last, other] - costs[near, other] < saving:
                    c, d = (near, other) if side == step else (other, near)
                    reconnect(costs, route, before, first, c, d)
                    reconnect(costs, route, before, c, after, last)
                    if side == step:
                        reconnect(costs, route, c, last, first, d)
                    return True
        last = after
    return False
