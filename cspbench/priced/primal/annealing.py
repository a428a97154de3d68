"""Simulated annealing over perturbations: ruin part of the tour, repair it, search locally."""

import math

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled, inner
from cspbench.priced.network import Network
from cspbench.priced.primal.moves import descend
from cspbench.priced.primal.route import (
    LENGTH,
    SIZE,
    Route,
    beside,
    cheapest_insertion,
    count_hits,
    insert,
    reconnect,
    remove,
    sets_hit,
    wake,
)

_MOST_REMOVED = 6
_LONGEST_SWAP = 25


@compiled
def complete(network: Network, route: Route, start: Ints, appeal: Floats, seed: int) -> None:
    """Fill an empty route with `start`, extend it to a covering tour and search locally."""
    np.random.seed(seed)
    for i in range(len(start)):
        insert(network, route, start[i], start[i - 1])
    unmet = np.empty(len(route.hits), np.int64)
    for i in range(len(unmet)):
        unmet[i] = i
    _repair(network, route, unmet, len(unmet), appeal)
    descend(network, route)


@compiled
def anneal(
    network: Network, route: Route, best: Route, appeal: Floats, temperatures: Floats, seed: int
) -> None:
    """Try one perturbation at each temperature, and keep the shortest tour met in `best`."""
    np.random.seed(seed)
    saved = np.empty_like(route.order)
    unmet = np.empty(len(route.hits), np.int64)
    for temperature in temperatures:
        size, length = route.totals[SIZE], route.totals[LENGTH]
        for i in range(size):
            saved[i] = route.order[i]
        choice = np.random.random()
        if choice < 0.1 and size >= 8:
            _swap_segments(network, route)
        elif choice < 0.25:
            _add_vertex(network, route)
        else:
            _repair(network, route, unmet, _ruin(network, route, unmet), appeal)
        descend(network, route)
        if route.totals[LENGTH] < best.totals[LENGTH]:
            _restore(network, best, route.order, route.totals[SIZE], route.totals[LENGTH])
        if route.totals[LENGTH] > length - temperature * math.log(1 - np.random.random()):
            _restore(network, route, saved, size, length)


@inner
def _draw(count: int) -> int:
    return int(np.random.random() * count)


@inner
def _restore(network: Network, route: Route, order: Ints, size: int, length: int) -> None:
    for i in range(size):
        if route.position[order[i]] < 0:
            count_hits(network, route, order[i], 1)
        route.position[order[i]] = -1
    for i in range(route.totals[SIZE]):
        if route.position[route.order[i]] >= 0:
            count_hits(network, route, route.order[i], -1)
            route.position[route.order[i]] = -1
    for i in range(size):
        route.order[i], route.position[order[i]] = order[i], i
    route.totals[SIZE], route.totals[LENGTH] = size, length


@inner
def _swap_segments(network: Network, route: Route) -> None:
    """The double bridge: two neighbouring stretches of the tour change places."""
    size = route.totals[SIZE]
    longest = min(_LONGEST_SWAP, (size - 2) // 2)
    first = _draw(size)
    second = first + 1 + _draw(longest)
    third = second + 1 + _draw(longest)
    a, c, e = route.order[first], route.order[second % size], route.order[third % size]
    b, d, f = beside(route, a, 1), beside(route, c, 1), beside(route, e, 1)
    reconnect(network.costs, route, a, b, e, f)
    reconnect(network.costs, route, a, e, d, c)
    reconnect(network.costs, route, e, c, b, f)


@inner
def _add_vertex(network: Network, route: Route) -> None:
    """Add a vertex, and let the others that it may relieve move before it can be dropped."""
    vertex = _draw(len(route.order))
    if route.position[vertex] >= 0:
        return
    wake(route, vertex)
    insert(network, route, vertex, cheapest_insertion(network, route, vertex)[1])
    for i in range(min(16, network.neighbours.shape[1])):
        if route.position[network.neighbours[vertex, i]] >= 0:
            wake(route, network.neighbours[vertex, i])


@inner
def _ruin(network: Network, route: Route, unmet: Ints) -> int:
    """Remove a stretch of the tour, or its vertices near one. List the sets that this uncovers."""
    centre = vertex = route.order[_draw(route.totals[SIZE])]
    along_tour, rank, count = np.random.random() < 0.5, 0, 0
    for _ in range(min(1 + _draw(_MOST_REMOVED), route.totals[SIZE])):
        following = beside(route, vertex, 1)
        remove(network, route, vertex)
        for entry in range(network.sets_at.start[vertex], network.sets_at.start[vertex + 1]):
            if route.hits[network.sets_at.item[entry]] == 0:
                unmet[count] = network.sets_at.item[entry]
                count += 1
        vertex = following
        while not along_tour and rank < network.neighbours.shape[1]:
            rank += 1
            if route.position[network.neighbours[centre, rank - 1]] >= 0:
                vertex = network.neighbours[centre, rank - 1]
                break
    return count


@inner
def _repair(network: Network, route: Route, unmet: Ints, count: int, appeal: Floats) -> None:
    """Meet the listed sets in random order, each by a vertex that adds little and covers much."""
    sets = network.sets
    while count > 0:
        drawn = _draw(count)
        chosen, count = unmet[drawn], count - 1
        unmet[drawn] = unmet[count]
        if route.hits[chosen] > 0:
            continue
        # The offset keeps a vertex that lies on the way from winning whatever it covers.
        offset = 0.2 * np.random.random() * route.totals[LENGTH] / (route.totals[SIZE] + 1) + 0.1
        least, best, best_before = np.inf, -1, -1
        for entry in range(sets.start[chosen], sets.start[chosen + 1]):
            vertex = sets.item[entry]
            added, before = cheapest_insertion(network, route, vertex)
            worth = sets_hit(network, route, vertex, 0) * appeal[vertex]
            price = (max(added, 0) + offset) * (1 + np.random.random()) / worth
            if price < least:
                least, best, best_before = price, vertex, before
        insert(network, route, best, best_before)
    while route.totals[SIZE] < 3:
        vertex = network.neighbours[route.order[0], _draw(min(5, network.neighbours.shape[1]))]
        if route.position[vertex] < 0:
            insert(network, route, vertex, route.order[0])
