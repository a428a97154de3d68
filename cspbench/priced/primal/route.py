"""A tour under repair, and the elementary changes to it."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.compiled import inner
from cspbench.priced.network import Network

SIZE, LENGTH, WAITING = range(3)

_SCAN_ALL = 24  # a tour this short is searched whole rather than by neighbour lists
_NEAR = 4


class Route(NamedTuple):
    totals: Ints  # at SIZE, LENGTH and WAITING
    order: Ints
    position: Ints  # of each vertex in `order`, or −1
    hits: Ints  # how many vertices of each cover set are on the tour
    waiting: Ints  # a stack of the vertices around which a move may now improve
    is_waiting: Bools


def empty_route(network: Network) -> Route:
    n = len(network.costs)
    totals, order, hits = (np.zeros(size, np.int64) for size in (3, n, len(network.owners)))
    return Route(totals, order, np.full(n, -1), hits, order.copy(), np.zeros(n, bool))


@inner
def beside(route: Route, vertex: int, step: int) -> int:
    """Return the next vertex on the tour if `step` is 1, and the one before if it is −1."""
    place = route.position[vertex] + step
    size = route.totals[SIZE]
    return int(route.order[0 if place == size else size - 1 if place < 0 else place])


@inner
def wake(route: Route, vertex: int) -> None:
    if not route.is_waiting[vertex]:
        route.is_waiting[vertex] = True
        route.waiting[route.totals[WAITING]] = vertex
        route.totals[WAITING] += 1


@inner
def detour(costs: Ints, before: int, vertex: int, after: int) -> int:
    return int(costs[vertex, before] + costs[vertex, after] - costs[before, after])


@inner
def count_hits(network: Network, route: Route, vertex: int, change: int) -> None:
    for entry in range(network.sets_at.start[vertex], network.sets_at.start[vertex + 1]):
        route.hits[network.sets_at.item[entry]] += change


@inner
def sets_hit(network: Network, route: Route, vertex: int, times: int) -> int:
    """Count the cover sets of a vertex that the tour meets exactly so many times."""
    count = 0
    for entry in range(network.sets_at.start[vertex], network.sets_at.start[vertex + 1]):
        count += route.hits[network.sets_at.item[entry]] == times
    return count


@inner
def insert(network: Network, route: Route, vertex: int, before: int) -> None:
    """Put a vertex after `before`, which is ignored if the tour is empty."""
    size, place = route.totals[SIZE], 0
    if size > 0:
        after, place = beside(route, before, 1), route.position[before] + 1
        route.totals[LENGTH] += detour(network.costs, before, vertex, after)
        wake(route, before)
        wake(route, after)
    for i in range(size, place, -1):
        route.order[i] = route.order[i - 1]
        route.position[route.order[i]] = i
    route.order[place], route.position[vertex] = vertex, place
    route.totals[SIZE] += 1
    count_hits(network, route, vertex, 1)
    wake(route, vertex)


@inner
def remove(network: Network, route: Route, vertex: int) -> None:
    before, after = beside(route, vertex, -1), beside(route, vertex, 1)
    route.totals[LENGTH] -= detour(network.costs, before, vertex, after)
    route.totals[SIZE] -= 1
    for i in range(route.position[vertex], route.totals[SIZE]):
        route.order[i] = route.order[i + 1]
        route.position[route.order[i]] = i
    route.position[vertex] = -1
    count_hits(network, route, vertex, -1)
    wake(route, before)
    wake(route, after)


@inner
def reconnect(costs: Ints, route: Route, a: int, b: int, c: int, d: int) -> None:
    """Replace the edges ab and cd, which point the same way round, by ac and bd."""
    route.totals[LENGTH] += costs[a, c] + costs[b, d] - costs[a, b] - costs[c, d]
    for vertex in (a, b, c, d):
        wake(route, vertex)
    if beside(route, a, 1) != b:
        a, b, c, d = d, c, b, a
    size, left, right = route.totals[SIZE], route.position[b], route.position[c]
    count = (right - left) % size + 1
    if 2 * count > size:  # reversing the rest gives the same cycle
        left, right, count = route.position[d], route.position[a], size - count
    for _ in range(count // 2):
        route.order[left], route.order[right] = route.order[right], route.order[left]
        route.position[route.order[left]], route.position[route.order[right]] = left, right
        left = 0 if left == size - 1 else left + 1
        right = size - 1 if right == 0 else right - 1


@inner
def cheapest_insertion(network: Network, route: Route, vertex: int) -> tuple[int, int]:
    """Return the added length and the vertex to insert after, for a vertex off the tour."""
    costs, size = network.costs, route.totals[SIZE]
    least, best, seen = 1 << 62, -1, 0
    if size > _SCAN_ALL:
        # Edges near the vertex, and those just made, which may be long and pass close by.
        recent = min(route.totals[WAITING], 2 * _NEAR)
        for i in range(-recent, network.neighbours.shape[1]):
            other = (
                route.waiting[route.totals[WAITING] + i] if i < 0 else network.neighbours[vertex, i]
            )
            if route.position[other] >= 0:
                before, after = beside(route, other, -1), beside(route, other, 1)
                added = detour(costs, before, vertex, other)
                if added < least:
                    least, best = added, before
                added = detour(costs, other, vertex, after)
                if added < least:
                    least, best = added, other
                seen += i >= 0
                if seen == _NEAR:
                    return least, best
    for i in range(size):
        before = route.order[i - 1 if i > 0 else size - 1]
        added = detour(costs, before, vertex, route.order[i])
        if added < least:
            least, best = added, before
    if size == 0:
        least = 0
    return least, best
