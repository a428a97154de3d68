"""The stops that a tour could visit. No tour has any other, but these need not all have one."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.distances.blocks import row_blocks
from cspbench.problem.cycles import reachable
from cspbench.problem.model import NO_ROAD, Problem

_MOST_PARTS = 300


def usable_stops(problem: Problem) -> Bools:
    """Mark those on a way from the depot to the end, or on a round within the limits."""
    if problem.has_rounds:
        return _within_limits(problem)
    if not problem.required or problem.costs.min() != NO_ROAD:
        return np.ones(problem.stops, bool)
    return np.asarray(np.logical_and(*joined_by_roads(problem)))


def anchor_of(problem: Problem) -> int:
    return problem.required[0] if problem.depot is None else problem.depot


def joined_by_roads(problem: Problem) -> tuple[Bools, Bools]:
    """Mark the stops that roads lead to from the start, and those they lead from to the end."""
    start, roads = anchor_of(problem), problem.costs != NO_ROAD
    if problem.end is not None:
        roads[problem.end] = roads[:, start] = False
    there = reachable(roads, start)
    if problem.open:
        return there, np.ones_like(there)
    return there, reachable(roads.T, start if problem.end is None else problem.end)


def connected_parts(problem: Problem) -> list[Ints]:
    """Return the largest sets of stops among which roads lead from each to each."""
    if problem.costs.min() != NO_ROAD:
        return [np.arange(problem.stops)]
    from scipy.sparse import csgraph, csr_array  # Slow to import, and seldom needed.

    roads = csr_array(problem.costs != NO_ROAD)
    count, parts = csgraph.connected_components(roads, connection="strong")
    return [np.flatnonzero(parts == part) for part in range(count)]


def exclusive_vertices(problem: Problem, demands: Ints) -> tuple[int, int] | None:
    """Find two that no path serves both: no road leads from a stop of one to one of the other."""
    if not problem.is_path or not 1 < len(parts := connected_parts(problem)) <= _MOST_PARTS:
        return None
    onward = np.array([(problem.costs[part] != NO_ROAD).any(axis=0) for part in parts])
    roads = np.array([onward[:, part].any(axis=1) for part in parts]).T
    leads = np.array([reachable(roads, part) for part in range(len(parts))])
    usable, wanting = usable_stops(problem), np.flatnonzero(demands)
    offers = np.array([problem.covers[p[usable[p]]].any(axis=0) for p in parts]).T[wanting]
    kinds, examples = np.unique(offers, axis=0, return_index=True)
    scarce = np.argsort(kinds.sum(axis=1), kind="stable")[:_MOST_PARTS]
    kinds, examples = kinds[scarce], wanting[examples[scarce]]
    pairs = np.argwhere(~(kinds @ (leads | leads.T) @ kinds.T))
    return (int(examples[pairs[0, 0]]), int(examples[pairs[0, 1]])) if len(pairs) else None


def _within_limits(problem: Problem) -> Bools:
    """A detour may be cheaper than the direct road, so go by the cheapest ways of so many legs."""
    depot, fees, costs = anchor_of(problem), problem.visit_costs, problem.costs
    limit = np.finfo(float).max if problem.max_cost is None else problem.max_cost
    most = min(problem.max_stops or problem.stops, problem.stops)
    direct = _open(costs[depot]) + _open(costs[:, depot]) + fees + fees[depot]
    usable: Bools = direct <= limit
    if not usable.all():
        there, back = (_cheapest_ways(way, fees, depot, most) for way in (costs, costs.T))
        for legs, way in enumerate(there, 1):
            # Both ways pay for the stop at which they meet, and count it.
            rest = back[min(most - legs, len(back) - 1)]
            usable |= way + rest - fees + fees[depot] <= limit
    usable[depot] = fees[depot] <= limit
    return usable


def _cheapest_ways(costs: Ints, fees: Ints, start: int, most: int) -> list[Floats]:
    """Return the least cost to each stop by at most 1, 2, … legs, until more legs gain nothing."""
    best = np.where(np.arange(len(costs)) == start, 0, np.inf)
    ways: list[Floats] = []
    changed = np.array([start])
    while len(changed) and len(ways) < most:
        better = best.copy()
        for rows in row_blocks(len(changed), len(costs)):
            some = changed[rows]
            np.minimum(
                better, (best[some, None] + _open(costs[some])).min(axis=0) + fees, out=better
            )
        changed, best = np.flatnonzero(better < best), better
        ways.append(best)
    return ways


def _open(costs: Ints) -> Floats:
    return np.where(costs == NO_ROAD, np.inf, costs)
