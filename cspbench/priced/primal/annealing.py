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
from cspbench.priced.primal.moves import descend
from cspbench.priced.primal.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    WAITING,
    Route,
    beside,
    insert,
    undo,
    unmet_sets,
)


@compiled
def complete(network: Network, route: Route, start: Ints, appeal: Floats, seed: int) -> None:
    """Fill an empty route with `start`, extend it to meet every demand and search locally."""
    np.random.seed(seed)
    for vertex in start:
        if len(network.clusters.item) == 0 or unmet_sets(network, route, vertex):
            last = route.totals[SOME_VERTEX] if route.totals[SIZE] else vertex
            following = beside(route, last, 0) if route.totals[SIZE] else vertex
            insert(network, route, vertex, last, following)
    unmet = np.empty(len(route.spare), np.int64)
    for i in range(len(unmet)):
        unmet[i] = i
    repair(network, route, unmet, len(unmet), appeal)
    while route.totals[WAITING]:
        route.totals[ENTRIES] = 0
        descend(network, route)


@compiled
def anneal(
    network: Network,
    route: Route,
    focus: Ints,
    appeal: Floats,
    temperatures: Floats,
    best: Ints,
    record: int,
    seed: int,
    mix: Floats,
) -> tuple[int, int]:
    """Try a kick near a vertex of `focus` at each temperature.

    Write the shortest tour met to `best`, if it beats the record. Return its size and length.
    """
    np.random.seed(seed)
    unmet, size = np.empty(len(route.spare), np.int64), 0
    for temperature in temperatures:
        route.totals[ENTRIES], length = 0, route.totals[LENGTH]
        choice, vertex = np.random.random(), focus[draw(len(focus))]
        centre = visited_near(network, route, vertex, 0)
        if choice < mix[0] and route.totals[SIZE] >= 8:
            swap_segments(network, route, centre)
        elif choice < mix[1]:
            add_vertex(network, route, vertex)
        else:
            if choice < mix[2]:
                rewire(network, route, centre)
            repair(network, route, unmet, ruin(network, route, centre, unmet), appeal)
        descend(network, route)
        if route.totals[LENGTH] < record:
            size, record = write_tour(route, best), route.totals[LENGTH]
        if route.totals[LENGTH] > length - temperature * math.log(1 - np.random.random()):
            undo(network, route)
    return size, record


@inner
def write_tour(route: Route, order: Ints) -> int:
    vertex = route.totals[SOME_VERTEX]
    for i in range(route.totals[SIZE]):
        order[i], vertex = vertex, beside(route, vertex, 0)
    return int(route.totals[SIZE])


@compiled
def tour_of(route: Route) -> Ints:
    order = np.empty(route.totals[SIZE], np.int64)
    write_tour(route, order)
    return order
