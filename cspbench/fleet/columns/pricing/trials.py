"""The compiled loops that lower one round's reduced cost by small changes."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.fleet.columns.pricing.labels import COST, Limits
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import compiled, inner

DRAWS = 3  # the random numbers that a step takes

_LONGEST_STRING = 4
_CHANCE_TO_FORCE = 0.4
_HEAT = 0.1  # in mean legs
_CLEARLY = 1 - 1e-9


class Terrain(NamedTuple):
    legs: Floats  # with half the fee at each end; dearer than any round where there is no road
    legs_into: Floats
    is_symmetric: bool
    loads: Ints
    most_cost: float


class Tally(NamedTuple):
    """What the stops of a round have earned."""

    prizes: Floats
    sets: Lists
    sets_at: Lists
    visits: Ints  # to each set
    gains: Floats  # of one more visit to each stop; it starts with the tolls
    earned: Floats  # in its one entry
    detours: Floats


@inner
def _count(tally: Tally, stop: int, change: int) -> None:
    """Add a visit, or take one away."""
    tally.earned[0] += tally.gains[stop] * (change > 0)
    for number in tally.sets_at.item[tally.sets_at.start[stop] : tally.sets_at.start[stop + 1]]:
        tally.visits[number] += change
        if tally.visits[number] == (change > 0):
            for place in range(tally.sets.start[number], tally.sets.start[number + 1]):
                tally.gains[tally.sets.item[place]] -= change * tally.prizes[number]
    tally.earned[0] -= tally.gains[stop] * (change < 0)


@inner
def _measure(terrain: Terrain, tour: Ints, size: int) -> tuple[float, int]:
    """Return the cost and the load of a round of so many stops, with the depot at both ends."""
    cost, load = 0.0, 0
    for place in range(size + 1):
        cost += terrain.legs[tour[place], tour[place + 1]]
        load += terrain.loads[tour[place + 1]]
    return cost, load


@inner
def _remove(tally: Tally, tour: Ints, size: int, place: int) -> int:
    _count(tally, tour[place], -1)
    for later in range(place, size + 1):
        tour[later] = tour[later + 1]
    return size - 1


@inner
def _insert(terrain: Terrain, tally: Tally, tour: Ints, size: int, stop: int) -> int:
    """Put a stop where it costs least."""
    legs, best, least = terrain.legs, 0, np.inf
    for place in range(size + 1):
        a, b = tour[place], tour[place + 1]
        detour = legs[a, stop] + legs[stop, b] - legs[a, b]
        if detour < least:
            best, least = place, detour
    for later in range(size + 1, best, -1):
        tour[later + 1] = tour[later]
    tour[best + 1] = stop
    _count(tally, stop, 1)
    return size + 1


@inner
def _untangle(terrain: Terrain, tour: Ints, size: int) -> None:
    """Turn stretches about, where that is shorter."""
    legs = terrain.legs
    for i in range(size * terrain.is_symmetric):
        for j in range(i + 2, size + 1):
            a, b, c, d = tour[i], tour[i + 1], tour[j], tour[j + 1]
            if legs[a, c] + legs[b, d] < _CLEARLY * (legs[a, b] + legs[c, d]):
                for k in range((j - i) // 2):
                    tour[i + 1 + k], tour[j - k] = tour[j - k], tour[i + 1 + k]


@inner
def _shed(terrain: Terrain, limits: Limits, tally: Tally, tour: Ints, size: int, kept: int) -> int:
    """Remove the stops that earn least, while they lose or the round breaks a limit."""
    legs, sets_at = terrain.legs, tally.sets_at
    while size > 1:
        cost, load = _measure(terrain, tour, size)
        worst, least, is_dear = 0, np.inf, cost > terrain.most_cost
        for place in range(1, size + 1):
            a, stop, b = tour[place - 1], tour[place], tour[place + 1]
            detour, profit = legs[a, stop] + legs[stop, b] - legs[a, b], tally.gains[stop]
            for number in sets_at.item[sets_at.start[stop] : sets_at.start[stop + 1]]:
                profit += tally.prizes[number] * (tally.visits[number] == 1)
            merit = (profit - detour) / (max(detour, 1) if is_dear else 1)
            if merit < least and stop != kept:
                worst, least = place, merit
        is_over = is_dear or size > limits.stops or load > limits.load
        if not worst or (least > 0 and not is_over):
            break
        size = _remove(tally, tour, size, worst)
    return size


@inner
def _grow(
    terrain: Terrain, limits: Limits, tally: Tally, tour: Ints, size: int, barred: int
) -> int:
    """Insert the stops that earn most, while they gain and fit."""
    detours = tally.detours
    while size < min(limits.stops, len(detours)):
        cost, load = _measure(terrain, tour, size)
        detours[:] = np.inf
        for place in range(size + 1):
            there, back = terrain.legs[tour[place]], terrain.legs_into[tour[place + 1]]
            direct = there[tour[place + 1]]
            for stop in range(len(detours)):
                detour = there[stop] + back[stop] - direct
                detours[stop] = detour if detour < detours[stop] else detours[stop]
        best, most = 0, 0.0
        for stop in range(1, len(detours)):
            profit = tally.gains[stop] - detours[stop]
            if profit > 0 and stop != barred and cost + detours[stop] <= terrain.most_cost:
                if limits.resource == COST:
                    profit /= max(detours[stop], 0) + _HEAT * cost / (size + 1) + 1
                if profit > most and load + terrain.loads[stop] <= limits.load:
                    best, most = stop, profit
        if not best:
            break
        size = _insert(terrain, tally, tour, size, best)
    return size


@inner
def _become(tally: Tally, tour: Ints, size: int, other: Ints, length: int) -> int:
    for place in range(1, length + 1):
        _count(tally, other[place], 1)
    for place in range(1, size + 1):
        _count(tally, tour[place], -1)
    for place in range(length + 2):
        tour[place] = other[place]
    return length


@compiled
def improve(
    terrain: Terrain, limits: Limits, tally: Tally, start: Ints, draws: Floats
) -> tuple[Ints, float]:
    """Remove or force in stops, mend the round, and so on. Return the best, and its value."""
    n, length = len(terrain.loads), len(start)
    tours = np.zeros((3, max(n, length) + 3), np.int64)
    tour, kept, best = tours[0], tours[1], tours[2]
    for place in range(length):
        kept[place + 1] = start[place]
    size, best_size, value, least = _become(tally, tour, 0, kept, length), 0, np.inf, np.inf
    for turn in range(len(draws)):
        forced = barred = 0
        if turn and draws[turn, 0] < _CHANCE_TO_FORCE:
            stop = int(draws[turn, 1] * n)
            for _ in range(n):
                stop = (stop + 1) % n
                if tally.gains[stop] > 0 and size < n:
                    size, forced = _insert(terrain, tally, tour, size, stop), stop
                    break
        elif turn:
            count = 1 + int(draws[turn, 2] * min(_LONGEST_STRING, size - 1))
            place = 1 + int(draws[turn, 1] * (size - count + 1))
            barred = tour[place]
            for _ in range(count):
                size = _remove(tally, tour, size, place)
        for _ in range(2):
            _untangle(terrain, tour, size)
            size = _shed(terrain, limits, tally, tour, size, forced)
            size = _grow(terrain, limits, tally, tour, size, barred)
            forced = barred = 0
        cost, load = _measure(terrain, tour, size)
        fits = 0 < size <= limits.stops and cost <= terrain.most_cost and load <= limits.load
        if fits and cost - tally.earned[0] < value + _HEAT * cost / (size + 1):
            value, length = cost - tally.earned[0], size
            for place in range(size + 2):
                kept[place] = tour[place]
            if value < least:
                least, best_size = value, size
                for place in range(size):
                    best[place] = tour[place + 1]
        else:
            size = _become(tally, tour, size, kept, length)
    _become(tally, tour, size, kept, 0)
    return best[:best_size], least
