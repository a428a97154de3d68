"""Simulated annealing over kicks, each followed by a local search."""

import math

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled, inner
from cspbench.priced.network import Network
from cspbench.priced.primal.kicks import (
    add_vertex,
    draw,
    repair,
    rewire,
    ruin,
    swap_segments,
    visited_near,
)
from cspbench.priced.primal.moves import descend, settle
from cspbench.priced.primal.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    insert,
    undo,
    unmet_sets,
)

# A kick is of the first kind whose mark a draw from 0 to 1 falls below, or else a plain ruin.
_SWAPS, _ADDITIONS, _REWIRINGS = 0.1, 0.25, 0.35


@compiled
def complete(network: Network, route: Route, start: Ints, appeal: Floats, seed: int) -> None:
    """Fill an empty route with `start`, extend it to meet every demand and search locally."""
    np.random.seed(seed)
    _fill(network, route, start, np.empty(len(route.spare), np.int64), appeal)


@inner
def _fill(network: Network, route: Route, start: Ints, unmet: Ints, appeal: Floats) -> None:
    for vertex in start:
        if len(network.clusters.item) == 0 or unmet_sets(network, route, vertex):
            last = route.totals[SOME_VERTEX] if route.totals[SIZE] else vertex
            following = beside(route, last, 0) if route.totals[SIZE] else vertex
            insert(network, route, vertex, last, following)
    for i in range(len(unmet)):
        unmet[i] = i
    repair(network, route, unmet, len(unmet), appeal)
    settle(network, route)


@compiled
def anneal(
    network: Network,
    route: Route,
    appeal: Floats,
    temperatures: Floats,
    best: Ints,
    record: int,
    seed: int,
) -> tuple[int, int]:
    """Try a kick at each temperature.

    Write the shortest tour met to `best`, if it beats the record. Return its size and length.
    """
    np.random.seed(seed)
    unmet, size = np.empty(len(route.spare), np.int64), 0
    for temperature in temperatures:
        route.totals[ENTRIES], length = 0, route.totals[LENGTH]
        _kick(network, route, unmet, appeal)
        if route.totals[LENGTH] < record:
            size, record = _write_tour(route.link, best), route.totals[LENGTH]
        if route.totals[LENGTH] > length - temperature * math.log(1 - np.random.random()):
            undo(network, route)
    return size, record


@inner
def _kick(network: Network, route: Route, unmet: Ints, appeal: Floats) -> None:
    choice, vertex = np.random.random(), draw(len(route.link))
    centre = visited_near(network, route, vertex, 0)
    if choice < _SWAPS and route.totals[SIZE] >= 8:
        swap_segments(network, route, centre)
    elif choice < _ADDITIONS:
        add_vertex(network, route, vertex)
    else:
        if choice < _REWIRINGS:
            rewire(network, route, centre)
        repair(network, route, unmet, ruin(network, route, centre, unmet), appeal)
    descend(network, route)


@inner
def _write_tour(link: Ints, order: Ints) -> int:
    first = 0
    while link[first, 0] < 0:
        first += 1
    order[0], size = first, 1
    while link[order[size - 1], 0] != first:
        order[size], size = link[order[size - 1], 0], size + 1
    return size


@compiled
def tour_of(link: Ints) -> Ints:
    order = np.empty(len(link), np.int64)
    return order[: _write_tour(link, order)]
