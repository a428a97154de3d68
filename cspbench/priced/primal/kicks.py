"""Random changes that leave a valid tour: ruin and repair, an extra visit, and a new order."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import inner
from cspbench.priced.network import Network
from cspbench.priced.primal.route import (
    LENGTH,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    cheapest_insertion,
    insert,
    is_on,
    reconnect,
    remove,
    unmet_sets,
    wake,
)

_MOST_REMOVED = 6
_LONGEST_SWAP = 25


@inner
def draw(count: int) -> int:
    return int(np.random.random() * count)


@inner
def visited_near(network: Network, route: Route, vertex: int, skip: int) -> int:
    """Return a visited vertex near this one, past the `skip` nearest. It may be any, if none is."""
    for i in range(-1, network.neighbours.shape[1]):
        other = vertex if i < 0 else network.neighbours[vertex, i]
        skip -= is_on(route, other)
        if skip < 0:
            return int(other)
    return int(route.totals[SOME_VERTEX])


@inner
def swap_segments(network: Network, route: Route, a: int) -> None:
    """The double bridge: two neighbouring stretches of the tour change places."""
    longest = min(_LONGEST_SWAP, (route.totals[SIZE] - 2) // 2)
    c = a
    for _ in range(1 + draw(longest)):
        c = beside(route, c, 0)
    e = c
    for _ in range(1 + draw(longest)):
        e = beside(route, e, 0)
    b, d, f = beside(route, a, 0), beside(route, c, 0), beside(route, e, 0)
    reconnect(network, route, a, b, e, f)
    reconnect(network, route, a, e, d, c)
    reconnect(network, route, e, c, b, f)


@inner
def rewire(network: Network, route: Route, a: int) -> None:
    """Make two 2-opt moves between close vertices, whatever they cost. Lanes swap partners."""
    for _ in range(1 + draw(2)):
        side, c = draw(2), visited_near(network, route, a, 1 + draw(10))
        b, d = beside(route, a, side), beside(route, c, side)
        if c not in (a, b) and d != a:
            reconnect(network, route, a, b, c, d)
            a = d if draw(2) else b


@inner
def add_vertex(network: Network, route: Route, vertex: int) -> None:
    """Add a vertex, and let the others that it may relieve move before it can be dropped."""
    if is_on(route, vertex):
        return
    if len(network.clusters.item):
        if network.sets_at.start[vertex] == network.sets_at.start[vertex + 1]:
            return  # its cluster has a required stop
        make_room(network, route, vertex)
    wake(route, vertex)
    _, before, after = cheapest_insertion(network, route, vertex)
    insert(network, route, vertex, before, after)
    for i in range(min(16, network.neighbours.shape[1])):
        if is_on(route, network.neighbours[vertex, i]):
            wake(route, network.neighbours[vertex, i])


@inner
def make_room(network: Network, route: Route, vertex: int) -> None:
    """Remove any other visit to the vertex's cluster."""
    sets, cluster = network.sets, network.sets_at.item[network.sets_at.start[vertex]]
    for entry in range(sets.start[cluster], sets.start[cluster + 1]):
        if sets.item[entry] != vertex and is_on(route, sets.item[entry]):
            remove(network, route, sets.item[entry])


@inner
def ruin(network: Network, route: Route, centre: int, unmet: Ints) -> int:
    """Remove a stretch of the tour, or its vertices near one. List the sets left short."""
    vertex, side, count = centre, draw(4), 0
    for _ in range(min(1 + draw(_MOST_REMOVED), route.totals[SIZE])):
        following = beside(route, vertex, side % 2)
        remove(network, route, vertex)
        for entry in range(network.sets_at.start[vertex], network.sets_at.start[vertex + 1]):
            if route.spare[network.sets_at.item[entry]] == -1:
                unmet[count] = network.sets_at.item[entry]
                count += 1
        vertex = following if side < 2 else visited_near(network, route, centre, 0)
    return count


@inner
def repair(network: Network, route: Route, unmet: Ints, count: int, appeal: Floats) -> None:
    """Meet the listed sets in random order, by vertices that add little and cover much."""
    sets = network.sets
    while count > 0:
        drawn = draw(count)
        chosen = unmet[drawn]
        if route.spare[chosen] >= 0:
            count -= 1
            unmet[drawn] = unmet[count]
            continue
        # The offset keeps a vertex that lies on the way from winning whatever it covers.
        offset = 0.2 * np.random.random() * route.totals[LENGTH] / (route.totals[SIZE] + 1) + 0.1
        least, best, best_before, best_after = np.inf, -1, -1, -1
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            vertex = sets.item[entry]
            if is_on(route, vertex):
                continue
            scale = (1 + np.random.random()) / (unmet_sets(network, route, vertex) * appeal[vertex])
            if (offset + network.fees[vertex]) * scale >= least:
                continue
            added, before, after = cheapest_insertion(network, route, vertex)
            price = (max(added, 0) + offset) * scale
            if price < least:
                least, best, best_before, best_after = price, vertex, before, after
        insert(network, route, best, best_before, best_after)
    while route.totals[SIZE] < 3:
        last = route.totals[SOME_VERTEX]
        vertex = network.neighbours[last, draw(min(5, network.neighbours.shape[1]))]
        if not is_on(route, vertex):
            insert(network, route, vertex, last, beside(route, last, 0))
