"""Tours that improve by crossover, each replaced by a child of its own that keeps them diverse."""

import math
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import compiled, inlined, inner
from cspbench.priced.primal.breeding.crossover import find_cycles, join_subtours, turn_over
from cspbench.priced.primal.breeding.workspace import Workspace
from cspbench.priced.primal.local.best import BestTour, challenge
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.descent import settle
from cspbench.priced.primal.local.kicks import make_room, repair
from cspbench.priced.primal.local.route import (
    ENTRIES,
    LENGTH,
    SIZE,
    SOME_VERTEX,
    WAITING,
    Route,
    beside,
    count_visit,
    draw,
    is_on,
    score,
)

CHILDREN = 20  # of each pair
_BUCKETS_FOR_A_VERTEX = 32


class Population(NamedTuple):
    """Its first two fields are those of a `Route`, with a row for each tour and a spare one."""

    totals: Ints
    link: Ints
    uses: Ints  # of each edge, by its hash


def new_population(route: Route, size: int) -> Population:
    totals, link = (np.full((size + 1, *field.shape), -1) for field in route[:2])
    return Population(totals, link, np.zeros(_BUCKETS_FOR_A_VERTEX * len(route.link), np.int64))


@compiled
def admit(population: Population, member: int, route: Route) -> None:
    """Put a tour in the place of a member."""
    _replace(population, member, route)


@compiled
def breed(
    data: TourData,
    population: Population,
    pairs: Ints,
    route: Route,
    space: Workspace,
    appeal: Floats,
    reach: int,
    to_beat: BestTour,
    seed: int,
) -> int:
    """Replace the first of each pair by its best child, if that is better. Count the children."""
    np.random.seed(seed)
    unmet, best, born = np.empty(len(route.spare), np.int64), len(population.totals) - 1, 0
    order, turned = np.empty(len(route.link), np.int64), np.empty(len(route.link), np.int64)
    for pair in range(len(pairs)):
        one, other = pairs[pair, 0], pairs[pair, 1]
        ours, theirs = population.link[one], population.link[other]
        count, merit = find_cycles(data, ours, theirs, space), 0.0
        for i in range(count):
            j = draw(i + 1)
            order[i], turned[i] = order[j], -1
            order[j] = i
        for child in range(min(count, CHILDREN)):
            _load(data, population, one, route)
            if _cross(data, route, theirs, space, order[child], turned, unmet, appeal, draw(reach)):
                born += 1
                challenge(data, route, to_beat)
                gain = score(data, population.totals[one]) - score(data, route.totals)
                if gain > 0 and route.totals[LENGTH] != population.totals[other, LENGTH]:
                    worth = gain / max(1e-3, _diversity_lost(population, one, route))
                    if worth > merit:
                        merit = worth
                        _store(population, best, route)
        if merit > 0:
            _load(data, population, best, route)
            _replace(population, one, route)
    return born


@inner
def _cross(
    data: TourData,
    route: Route,
    theirs: Ints,
    space: Workspace,
    cycle: int,
    turned: Ints,
    unmet: Ints,
    appeal: Floats,
    more: int,
) -> bool:
    """Turn a cycle over, and up to `more` that bring the other tour's visits to unmet sets."""
    sets, mark = data.sets, cycle
    while cycle >= 0:
        turn_over(data, route, space.cycles, cycle)
        turned[cycle], cycle, count = mark, -1, 0
        for i in range(np.uint64(data.optional), np.uint64(len(route.spare))):
            if route.spare[i] < 0:
                unmet[count], count = i, count + 1
        if count > 0 and more > 0:
            chosen, more = unmet[draw(count)], more - 1
            for entry in range(sets.start[chosen], sets.start[chosen + 1]):
                v = sets.item[entry]
                if theirs[v, 0] >= 0 and not is_on(route, v) and turned[space.cycle_at[v]] != mark:
                    cycle = space.cycle_at[v]
    is_tour = route.totals[SIZE] >= 3
    if is_tour:
        join_subtours(data, route, space)
        for v in range(len(theirs) if data.has_clusters else 0):
            if theirs[v, 0] >= 0 and is_on(route, v):
                make_room(data, route, v)
        repair(data, route, unmet, count, appeal)
        settle(data, route)
    return bool(is_tour)


@inner
def _replace(population: Population, member: int, route: Route) -> None:
    _count_edges(population, population.link[member], -1)
    _count_edges(population, route.link, 1)
    _store(population, member, route)


@inner
def _store(population: Population, member: int, route: Route) -> None:
    for i in range(len(route.totals)):
        population.totals[member, i] = route.totals[i]
    for v in range(len(route.link)):
        population.link[member, v, 0], population.link[member, v, 1] = (
            route.link[v, 0],
            route.link[v, 1],
        )


@inner
def _load(data: TourData, population: Population, member: int, route: Route) -> None:
    """Go along both tours, which are far shorter than the map is large."""
    for i in range(route.totals[WAITING]):
        route.is_waiting[route.waiting[i]] = False
    link, totals = population.link[member], population.totals[member]
    is_cycle, following = route.totals[SIZE] >= 3, route.totals[SOME_VERTEX]
    for i in range(route.totals[SIZE] if is_cycle else len(link)):
        v = following if is_cycle else i
        following = beside(route, v, 0)
        if following >= 0 and link[np.uint64(v), 0] < 0:
            count_visit(data, route, v, -1)
            route.link[v, 0] = route.link[v, 1] = -1
    v = totals[SOME_VERTEX]
    for _ in range(totals[SIZE]):
        if not is_on(route, v):
            count_visit(data, route, v, 1)
        at = np.uint64(v)
        v = link[at, 0]
        route.link[at, 0], route.link[at, 1] = v, link[at, 1]
    for i in range(len(route.totals)):
        route.totals[i] = totals[i]
    route.totals[ENTRIES] = route.totals[WAITING] = 0


@inlined
def _bucket(u: int, v: int) -> int:
    scattered = max(u, v) * 40503 >> 8
    return min(u, v) * _BUCKETS_FOR_A_VERTEX + scattered % _BUCKETS_FOR_A_VERTEX


@inner
def _count_edges(population: Population, link: Ints, change: int) -> None:
    for v in range(len(link)):
        if link[v, 0] >= 0:
            population.uses[_bucket(v, link[v, 0])] += change


@inner
def _diversity_lost(population: Population, parent: int, child: Route) -> float:
    """Return the fall in the entropy of the edges, times the population's size."""
    link, totals = population.link[parent], population.totals[parent]
    gone = _entropy_lost(population, link, totals, child.link, -1)
    return gone + _entropy_lost(population, child.link, child.totals, link, 1)


@inlined
def _entropy_lost(
    population: Population, link: Ints, totals: Ints, other: Ints, change: int
) -> float:
    """Count the edges of a tour that the other lacks."""
    size, lost, v = len(population.totals) - 1, 0.0, totals[SOME_VERTEX]
    for _ in range(totals[SIZE]):
        at = np.uint64(v)
        end = link[at, 0]
        if end != other[at, 0] and end != other[at, 1]:
            uses = population.uses[_bucket(v, end)]
            lost += _surprise(uses, size) - _surprise(uses + change, size)
        v = end
    return lost


@inlined
def _surprise(uses: int, size: int) -> float:
    return uses * math.log(size / uses) if uses > 0 else 0.0
