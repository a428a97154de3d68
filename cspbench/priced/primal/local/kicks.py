"""Random changes that leave a valid tour: ruin and repair, an extra visit, and a new order."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.changes import cheapest_insertion, insert, reconnect, remove
from cspbench.priced.primal.local.data import TourData, by_objective
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    draw,
    is_on,
    unmet_sets,
    wake,
)

MOST_REMOVED = 6
_LONGEST_SWAP = 25


@inner
def visited_near(data: TourData, route: Route, vertex: int, skip: int) -> int:
    """Return a visited vertex near this one, past the `skip` nearest. It may be any, if none is."""
    for i in range(-1, data.neighbours.shape[1]):
        other = vertex if i < 0 else data.neighbours[vertex, i]
        skip -= is_on(route, other)
        if skip < 0:
            return int(other)
    return int(route.totals[SOME_VERTEX])


@inner
def swap_segments(data: TourData, route: Route, a: int) -> None:
    """The double bridge: two neighbouring stretches of the tour change places."""
    longest = min(_LONGEST_SWAP, (route.totals[SIZE] - 2) // 2)
    c = a
    for _ in range(1 + draw(longest)):
        c = beside(route, c, 0)
    e = c
    for _ in range(1 + draw(longest)):
        e = beside(route, e, 0)
    b, d, f = beside(route, a, 0), beside(route, c, 0), beside(route, e, 0)
    reconnect(data, route, a, b, e, f)
    reconnect(data, route, a, e, d, c)
    reconnect(data, route, e, c, b, f)


@inner
def rewire(data: TourData, route: Route, a: int) -> None:
    """Make two 2-opt moves between close vertices, whatever they cost. Lanes swap partners."""
    for _ in range(1 + draw(2)):
        side, c = draw(2), visited_near(data, route, a, 1 + draw(10))
        b, d = beside(route, a, side), beside(route, c, side)
        if c not in (a, b) and d != a:
            reconnect(data, route, a, b, c, d)
            a = d if draw(2) else b


@inner
def add_vertex(data: TourData, route: Route, vertex: int) -> None:
    """Add a vertex, and let the others that it may relieve move before it can be dropped."""
    if is_on(route, vertex):
        return
    if data.has_clusters:
        if data.sets_at.start[vertex] == data.sets_at.start[vertex + 1]:
            return  # its cluster has a required stop
        make_room(data, route, vertex)
    wake(route, vertex)
    _, before, after = cheapest_insertion(data, route, vertex)
    insert(data, route, vertex, before, after)
    for i in range(min(16, data.neighbours.shape[1])):
        if is_on(route, data.neighbours[vertex, i]):
            wake(route, data.neighbours[vertex, i])


@inner
def make_room(data: TourData, route: Route, vertex: int) -> None:
    """Remove any other visit to the vertex's cluster."""
    sets, cluster = data.sets, data.sets_at.item[data.sets_at.start[vertex]]
    for entry in range(sets.start[cluster], sets.start[cluster + 1]):
        if sets.item[entry] != vertex and is_on(route, sets.item[entry]):
            remove(data, route, sets.item[entry])


@inner
def ruin(data: TourData, route: Route, centre: int, unmet: Ints) -> int:
    """Remove a stretch of the tour, or its vertices near one. List the sets left short."""
    vertex, side, count = centre, draw(4), 0
    for _ in range(min(1 + draw(MOST_REMOVED), route.totals[SIZE])):
        following = beside(route, vertex, side % 2)
        remove(data, route, vertex)
        for entry in range(data.sets_at.start[vertex], data.sets_at.start[vertex + 1]):
            if route.spare[data.sets_at.item[entry]] == -1:
                unmet[count] = data.sets_at.item[entry]
                count += 1
        vertex = following if side < 2 else visited_near(data, route, centre, 0)
    return count


@inner
def repair(data: TourData, route: Route, unmet: Ints, count: int, appeal: Floats) -> None:
    """Meet the listed sets in random order, by vertices that add little and cover much."""
    sets = data.sets
    while count > 0:
        drawn = draw(count)
        chosen = unmet[drawn]
        if route.spare[chosen] >= 0:
            count -= 1
            unmet[drawn] = unmet[count]
            continue
        mean_edge = route.totals[LENGTH] % data.no_road / (route.totals[SIZE] + 1)
        # The offset keeps a vertex that lies on the way from winning whatever it covers.
        offset = 0.2 * np.random.random() * mean_edge + 0.1
        least, best, best_before, best_after = np.inf, -1, -1, -1
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            vertex = sets.item[entry]
            if is_on(route, vertex):
                continue
            scale = (1 + np.random.random()) / (unmet_sets(data, route, vertex) * appeal[vertex])
            if (offset + data.fees[vertex]) * scale >= least:
                continue
            added, before, after = cheapest_insertion(data, route, vertex)
            price = (max(added, 0) + offset) * scale
            if price < least:
                least, best, best_before, best_after = price, vertex, before, after
        insert(data, route, best, best_before, best_after)
    while route.totals[SIZE] < 3:
        near = draw(min(5, data.neighbours.shape[1]))
        vertex = data.neighbours[route.totals[SOME_VERTEX], near]
        if data.has_clusters:
            vertex = draw(len(route.link))
        if not is_on(route, vertex) and (unmet_sets(data, route, vertex) or not data.has_clusters):
            _, before, after = cheapest_insertion(data, route, vertex)
            insert(data, route, vertex, before, after)


@by_objective(inline=True)
def sets_to_meet(data: TourData, route: Route, centre: int, unmet: Ints, count: int) -> int:
    """Choose among the sets that a ruin has listed, and return how many there now are."""
    return count
