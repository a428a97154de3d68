"""Random changes that leave a valid tour: ruin and repair, an extra visit, and a new order."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.changes import cheapest_insertion, insert, reconnect, remove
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
from cspbench.priced.primal.local.terrain import Terrain, by_budget

_MOST_REMOVED = 6
_LONGEST_SWAP = 25
_AROUND = 60  # neighbours


@inner
def visited_near(terrain: Terrain, route: Route, vertex: int, skip: int) -> int:
    """Return a visited vertex near this one, past the `skip` nearest. It may be any, if none is."""
    for i in range(-1, terrain.neighbours.shape[1]):
        other = vertex if i < 0 else terrain.neighbours[vertex, i]
        skip -= is_on(route, other)
        if skip < 0:
            return int(other)
    return int(route.totals[SOME_VERTEX])


@inner
def swap_segments(terrain: Terrain, route: Route, a: int) -> None:
    """The double bridge: two neighbouring stretches of the tour change places."""
    longest = min(_LONGEST_SWAP, (route.totals[SIZE] - 2) // 2)
    c = a
    for _ in range(1 + draw(longest)):
        c = beside(route, c, 0)
    e = c
    for _ in range(1 + draw(longest)):
        e = beside(route, e, 0)
    b, d, f = beside(route, a, 0), beside(route, c, 0), beside(route, e, 0)
    reconnect(terrain, route, a, b, e, f)
    reconnect(terrain, route, a, e, d, c)
    reconnect(terrain, route, e, c, b, f)


@inner
def rewire(terrain: Terrain, route: Route, a: int) -> None:
    """Make two 2-opt moves between close vertices, whatever they cost. Lanes swap partners."""
    for _ in range(1 + draw(2)):
        side, c = draw(2), visited_near(terrain, route, a, 1 + draw(10))
        b, d = beside(route, a, side), beside(route, c, side)
        if c not in (a, b) and d != a:
            reconnect(terrain, route, a, b, c, d)
            a = d if draw(2) else b


@inner
def add_vertex(terrain: Terrain, route: Route, vertex: int) -> None:
    """Add a vertex, and let the others that it may relieve move before it can be dropped."""
    if is_on(route, vertex):
        return
    if terrain.has_clusters:
        if terrain.sets_at.start[vertex] == terrain.sets_at.start[vertex + 1]:
            return  # its cluster has a required stop
        make_room(terrain, route, vertex)
    wake(route, vertex)
    _, before, after = cheapest_insertion(terrain, route, vertex)
    insert(terrain, route, vertex, before, after)
    for i in range(min(16, terrain.neighbours.shape[1])):
        if is_on(route, terrain.neighbours[vertex, i]):
            wake(route, terrain.neighbours[vertex, i])


@inner
def make_room(terrain: Terrain, route: Route, vertex: int) -> None:
    """Remove any other visit to the vertex's cluster."""
    sets, cluster = terrain.sets, terrain.sets_at.item[terrain.sets_at.start[vertex]]
    for entry in range(sets.start[cluster], sets.start[cluster + 1]):
        if sets.item[entry] != vertex and is_on(route, sets.item[entry]):
            remove(terrain, route, sets.item[entry])


@inner
def ruin(terrain: Terrain, route: Route, centre: int, unmet: Ints) -> int:
    """Remove a stretch of the tour, or its vertices near one. List the sets left short."""
    vertex, side, count = centre, draw(4), 0
    for _ in range(min(1 + draw(_MOST_REMOVED), route.totals[SIZE])):
        following = beside(route, vertex, side % 2)
        remove(terrain, route, vertex)
        for entry in range(terrain.sets_at.start[vertex], terrain.sets_at.start[vertex + 1]):
            if route.spare[terrain.sets_at.item[entry]] == -1:
                unmet[count] = terrain.sets_at.item[entry]
                count += 1
        vertex = following if side < 2 else visited_near(terrain, route, centre, 0)
    return count


@inner
def repair(terrain: Terrain, route: Route, unmet: Ints, count: int, appeal: Floats) -> None:
    """Meet the listed sets in random order, by vertices that add little and cover much."""
    sets = terrain.sets
    while count > 0:
        drawn = draw(count)
        chosen = unmet[drawn]
        if route.spare[chosen] >= 0:
            count -= 1
            unmet[drawn] = unmet[count]
            continue
        mean_edge = route.totals[LENGTH] % terrain.no_road / (route.totals[SIZE] + 1)
        # The offset keeps a vertex that lies on the way from winning whatever it covers.
        offset = 0.2 * np.random.random() * mean_edge + 0.1
        least, best, best_before, best_after = np.inf, -1, -1, -1
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            vertex = sets.item[entry]
            if is_on(route, vertex):
                continue
            scale = (1 + np.random.random()) / (unmet_sets(terrain, route, vertex) * appeal[vertex])
            if (offset + terrain.fees[vertex]) * scale >= least:
                continue
            added, before, after = cheapest_insertion(terrain, route, vertex)
            price = (max(added, 0) + offset) * scale
            if price < least:
                least, best, best_before, best_after = price, vertex, before, after
        insert(terrain, route, best, best_before, best_after)
    while route.totals[SIZE] < 3:
        near = draw(min(5, terrain.neighbours.shape[1]))
        vertex = terrain.neighbours[route.totals[SOME_VERTEX], near]
        if terrain.has_clusters:
            vertex = draw(len(route.link))
        if not is_on(route, vertex) and (
            unmet_sets(terrain, route, vertex) or not terrain.has_clusters
        ):
            _, before, after = cheapest_insertion(terrain, route, vertex)
            insert(terrain, route, vertex, before, after)


def _all_sets(terrain: Terrain, route: Route, centre: int, unmet: Ints, count: int) -> int:
    return count


def _some_sets(terrain: Terrain, route: Route, centre: int, unmet: Ints, count: int) -> int:
    """Keep the required stops and a few other sets. Add a few that were unmet before."""
    share, kept, sets_at = draw(_MOST_REMOVED + 1) / max(count, 1), 0, terrain.sets_at
    for i in range(count):
        if unmet[i] >= terrain.optional or np.random.random() < share:
            unmet[kept], kept = unmet[i], kept + 1
    for _ in range(min(draw(3), len(unmet) - kept)):
        vertex = terrain.neighbours[
            centre, draw(1 + draw(min(_AROUND, terrain.neighbours.shape[1])))
        ]
        first, end = sets_at.start[vertex], sets_at.start[vertex + 1]
        if first < end:
            unmet[kept], kept = sets_at.item[first + draw(end - first)], kept + 1
    return kept


sets_to_meet = by_budget(_all_sets, _some_sets, inline=True)
"""Choose among the sets that a ruin has listed, and return how many there now are."""
