"""The stops that an answer could visit. None has any other, but these need not all be in one."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.problem.model import NO_ROAD, Problem

_CELLS_AT_ONCE = 1 << 20


def usable_stops(problem: Problem) -> Bools:
    """Mark those on a way from the depot to the end, or on a round within the limits."""
    if problem.has_rounds:
        return _within_limits(problem)
    if not problem.required or problem.costs.min() != NO_ROAD:
        return np.ones(problem.stops, bool)
    return np.asarray(np.logical_and(*joined_by_roads(problem)))


def start_of(problem: Problem) -> int:
    """Return the depot, or else a required stop, from which every tour can be driven."""
    return problem.required[0] if problem.depot is None else problem.depot


def finish_of(problem: Problem) -> int:
    """Return where the last leg leads, unless the tour is open."""
    return start_of(problem) if problem.end is None else problem.end


def joined_by_roads(problem: Problem) -> tuple[Bools, Bools]:
    """Mark the stops that roads lead to from the start, and those they lead from to the end."""
    start, roads = start_of(problem), problem.costs != NO_ROAD
    if problem.end is not None:
        roads[problem.end] = roads[:, start] = False
    there = reachable(roads, start)
    if problem.open:
        return there, np.ones_like(there)
    return there, reachable(roads.T, finish_of(problem))


def reachable(roads: Bools, start: int) -> Bools:
    """Mark `start` and all that roads lead to from it."""
    reached = latest = np.arange(len(roads)) == start
    while latest.any() and not reached.all():
        latest = roads[latest].any(axis=0) & ~reached
        reached = reached | latest
    return np.asarray(reached)


def _within_limits(problem: Problem) -> Bools:
    """A detour may be cheaper than the direct road, so go by the cheapest ways of so many legs."""
    costs, fees = problem.costs, problem.visit_costs
    depot, end = start_of(problem), finish_of(problem)
    ends = list({depot, end})
    limit = np.finfo(float).max if problem.max_cost is None else problem.max_cost
    room = limit - fees[ends].sum()
    most = min(problem.max_stops or problem.stops, problem.stops)
    usable: Bools = _lengths(costs[depot]) + fees + _lengths(costs[:, end]) <= room
    usable[ends] = True
    if not usable.all():
        there = _cheapest_ways(problem, costs, depot, end, most)
        back = _cheapest_ways(problem, costs.T, end, depot, most)
        for legs, way in enumerate(there, 1):
            # Both ways pay for the stop at which they meet, and count it.
            usable |= way + back[min(most - legs, len(back) - 1)] - fees <= room
    usable[depot] = fees[depot] <= limit
    usable[end] = np.delete(usable, ends).any() or 0 <= costs[depot, end] <= room
    return usable


def _cheapest_ways(
    problem: Problem, costs: Ints, start: int, avoided: int, most: int
) -> list[Floats]:
    """Return the least cost to each stop by at most 1, 2, … legs, until more legs gain nothing."""
    fees = problem.visit_costs.astype(float)
    fees[avoided] = np.inf
    best = np.where(np.arange(len(costs)) == start, 0, np.inf)
    ways: list[Floats] = []
    changed = np.array([start])
    while len(changed) and len(ways) < most:
        better = best.copy()
        for some in np.array_split(changed, 1 + len(changed) * len(costs) // _CELLS_AT_ONCE):
            onward = (best[some, None] + _lengths(costs[some])).min(axis=0) + fees
            np.minimum(better, onward, out=better)
        changed, best = np.flatnonzero(better < best), better
        ways.append(best)
    return ways


def _lengths(costs: Ints) -> Floats:
    return np.where(costs == NO_ROAD, np.inf, costs)
