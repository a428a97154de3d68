"""Simulated annealing over kicks, each followed by a local search."""

import math

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.primal.local.budget import balance, follow_budget, score
from cspbench.priced.primal.local.changes import insert, undo
from cspbench.priced.primal.local.descent import descend, settle
from cspbench.priced.primal.local.kicks import (
    add_vertex,
    repair,
    rewire,
    ruin,
    sets_to_meet,
    swap_segments,
    visited_near,
)
from cspbench.priced.primal.local.record import Record, challenge, new_record
from cspbench.priced.primal.local.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    draw,
    has_room,
    unmet_sets,
)
from cspbench.priced.primal.local.terrain import Terrain

NO_STOPS = np.zeros(0, np.int64)

# A kick is of the first kind whose mark a draw from 0 to 1 falls below, or else a plain ruin.
_SWAPS, _ADDITIONS, _REWIRINGS = 0.1, 0.25, 0.35
_MOST_BALANCES = 8


def complete(terrain: Terrain, route: Route, start: Ints, appeal: Floats, seed: int) -> None:
    """Fill an empty route with `start`, extend it to meet every demand and search locally."""
    _search(terrain, route, start, appeal, np.zeros(0), new_record(0, 0, 0), seed)


def anneal(
    terrain: Terrain, route: Route, appeal: Floats, temperatures: Floats, record: Record, seed: int
) -> None:
    """Try a kick at each temperature."""
    _search(terrain, route, NO_STOPS, appeal, temperatures, record, seed)


@compiled
def _search(
    terrain: Terrain,
    route: Route,
    start: Ints,
    appeal: Floats,
    temperatures: Floats,
    record: Record,
    seed: int,
) -> None:
    """Both are one entry point, so that the local search is made into machine code once."""
    np.random.seed(seed)
    unmet = np.empty(len(route.spare), np.int64)
    if not route.totals[SIZE]:
        _fill(terrain, route, start, unmet, appeal)
    for temperature in temperatures:
        route.totals[ENTRIES], before = 0, score(terrain, route.totals)
        _kick(terrain, route, unmet, appeal)
        challenge(terrain, route, record)
        if score(terrain, route.totals) > before - temperature * math.log(1 - np.random.random()):
            undo(terrain, route)
        follow_budget(terrain, route)


@inner
def _fill(terrain: Terrain, route: Route, start: Ints, unmet: Ints, appeal: Floats) -> None:
    for vertex in start:
        if not terrain.has_clusters or unmet_sets(terrain, route, vertex):
            last = route.totals[SOME_VERTEX] if route.totals[SIZE] else vertex
            following = beside(route, last, 0) if route.totals[SIZE] else vertex
            insert(terrain, route, vertex, last, following)
    count = len(unmet) - terrain.optional
    for i in range(count):
        unmet[i] = terrain.optional + i
    repair(terrain, route, unmet, count, appeal)
    settle(terrain, route)


@inner
def _kick(terrain: Terrain, route: Route, unmet: Ints, appeal: Floats) -> None:
    choice, vertex = np.random.random(), draw(len(route.link))
    length = route.totals[LENGTH]
    centre = visited_near(terrain, route, vertex, 0)
    if choice < _SWAPS and route.totals[SIZE] >= 8:
        swap_segments(terrain, route, centre)
    elif choice < _ADDITIONS:
        add_vertex(terrain, route, vertex)
    else:
        if choice < _REWIRINGS:
            rewire(terrain, route, centre)
        count = sets_to_meet(terrain, route, centre, unmet, ruin(terrain, route, centre, unmet))
        repair(terrain, route, unmet, count, appeal)
    for _ in range(_MOST_BALANCES):
        descend(terrain, route)
        if route.totals[LENGTH] == length or not has_room(route) or not balance(terrain, route):
            break
