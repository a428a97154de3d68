"""The best tour of one or two stops. Models with a variable for each edge have no room for it."""

from collections.abc import Iterator

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import NO_ROAD, Problem

_Ranked = tuple[int, int, int, list[int]]  # the weight unserved, the cost, the size, the tour


def best_short_tour(problem: Problem) -> list[int] | None:
    """Return the best tour of one or two stops, if there is one."""
    if len(set(problem.required)) > 2:
        return None
    tours = _serving_all(problem) if problem.budget is None else _within(problem, problem.budget)
    return min(tours, default=(None,))[-1]


def _serving_all(problem: Problem) -> Iterator[_Ranked]:
    covers, wanted = problem.covers, problem.demands > 0
    # One of two stops that meet every demand covers at least half of the vertices that have one.
    reach = np.count_nonzero(covers if wanted.all() else covers[:, wanted], axis=1)
    for first in _fixed_start(problem) or np.flatnonzero(2 * reach >= wanted.sum()).tolist():
        lacking = problem.demands - covers[first]
        if lacking.max() < 1 and set(problem.required) <= {first}:
            yield 0, int(problem.visit_costs[first]), 1, [first]
        elif lacking.max() <= 1:
            partners, costs = _partners(problem, first)
            for missed in np.flatnonzero(lacking > 0):
                if not len(partners := partners[covers[partners, missed]]):
                    break
            if len(partners):
                partner = int(partners[costs[partners].argmin()])
                yield 0, int(costs[partner]), 2, [first, partner]


def _within(problem: Problem, budget: int) -> Iterator[_Ranked]:
    covers, weights, demands = problem.covers, problem.weights, problem.demands
    total, single = problem.total_weight, weights * (demands == 1)
    alone = np.array([single[row].sum() for row in covers])
    # What a second cover adds to the sum of the two stops' own gains.
    shared = weights * (demands == 2) - single
    for first in _fixed_start(problem) or range(problem.stops):
        if set(problem.required) <= {first} and problem.visit_costs[first] <= budget:
            yield total - int(alone[first]), int(problem.visit_costs[first]), 1, [first]
        partners, costs = _partners(problem, first)
        if len(partners := partners[costs[partners] <= budget]):
            near = np.flatnonzero(covers[first])
            served = alone[first] + alone[partners] + covers[np.ix_(partners, near)] @ shared[near]
            best = np.lexsort((costs[partners], -served))[0]
            partner = int(partners[best])
            yield total - int(served[best]), int(costs[partner]), 2, [first, partner]


def _fixed_start(problem: Problem) -> tuple[int, ...]:
    """Return a stop of every tour, if one is known, and the depot for choice."""
    return tuple(sorted(problem.required, key=lambda stop: stop != problem.depot)[:1])


def _partners(problem: Problem, first: int) -> tuple[Ints, Ints]:
    """Return the stops that can follow this one and end a tour, and its cost with each stop."""
    there = problem.costs[first]
    back = np.zeros_like(there) if problem.is_path else problem.costs[:, first]
    is_open = (there != NO_ROAD) & (back != NO_ROAD)
    is_open[first] = False
    for other in set(problem.required) - {first}:
        is_open &= np.arange(problem.stops) == other
    if problem.exactly_once:
        is_open &= ~problem.covers[first, : problem.stops]
    fees = problem.visit_costs
    return np.flatnonzero(is_open), there + back + fees[first] + fees
