"""Simulated annealing over kicks, each followed by a local search."""

import math

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.primal.local.best import BestTour, challenge, tour_to_beat
from cspbench.priced.primal.local.changes import insert, undo
from cspbench.priced.primal.local.data import TourData, by_objective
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
from cspbench.priced.primal.local.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    draw,
    has_room,
    score,
    unmet_sets,
)

NO_STOPS = np.zeros(0, np.int64)

# A kick is of the first kind whose mark a draw from 0 to 1 falls below, or else a plain ruin.
_SWAPS, _ADDITIONS, _REWIRINGS = 0.1, 0.25, 0.35
_MOST_BALANCES = 8


def complete(data: TourData, route: Route, start: Ints, appeal: Floats, seed: int) -> None:
    """Fill an empty route with `start`, extend it to meet every demand and search locally."""
    _search(data, route, start, appeal, np.zeros(0), tour_to_beat(0, 0, 0), seed)


def anneal(
    data: TourData, route: Route, appeal: Floats, temperatures: Floats, to_beat: BestTour, seed: int
) -> None:
    """Try a kick at each temperature."""
    _search(data, route, NO_STOPS, appeal, temperatures, to_beat, seed)


@compiled
def _search(
    data: TourData,
    route: Route,
    start: Ints,
    appeal: Floats,
    temperatures: Floats,
    to_beat: BestTour,
    seed: int,
) -> None:
    """Both are one entry point, so that the local search is made into machine code once."""
    np.random.seed(seed)
    unmet = np.empty(len(route.spare), np.int64)
    if not route.totals[SIZE]:
        _fill(data, route, start, unmet, appeal)
    for temperature in temperatures:
        route.totals[ENTRIES], before = 0, score(data, route.totals)
        _kick(data, route, unmet, appeal)
        challenge(data, route, to_beat)
        if score(data, route.totals) > before - temperature * math.log(1 - np.random.random()):
            undo(data, route)
        adapt(data, route)


@inner
def _fill(data: TourData, route: Route, start: Ints, unmet: Ints, appeal: Floats) -> None:
    for vertex in start:
        if not data.has_clusters or unmet_sets(data, route, vertex):
            last = route.totals[SOME_VERTEX] if route.totals[SIZE] else vertex
            following = beside(route, last, 0) if route.totals[SIZE] else vertex
            insert(data, route, vertex, last, following)
    count = len(unmet) - data.optional
    for i in range(count):
        unmet[i] = data.optional + i
    repair(data, route, unmet, count, appeal)
    settle(data, route)


@inner
def _kick(data: TourData, route: Route, unmet: Ints, appeal: Floats) -> None:
    choice, vertex = np.random.random(), draw(len(route.link))
    length = route.totals[LENGTH]
    centre = visited_near(data, route, vertex, 0)
    if choice < _SWAPS and route.totals[SIZE] >= 8:
        swap_segments(data, route, centre)
    elif choice < _ADDITIONS:
        add_vertex(data, route, vertex)
    else:
        if choice < _REWIRINGS:
            rewire(data, route, centre)
        count = sets_to_meet(data, route, centre, unmet, ruin(data, route, centre, unmet))
        repair(data, route, unmet, count, appeal)
    for _ in range(_MOST_BALANCES):
        descend(data, route)
        if route.totals[LENGTH] == length or not has_room(route) or not balance(data, route):
            break


@by_objective(inline=True)
def adapt(data: TourData, route: Route) -> None:
    """After each kick, let the score follow the route."""


@by_objective()
def balance(data: TourData, route: Route) -> bool:
    """After a descent, make a move that looks at the whole tour. Return whether there was one."""
    return False
