"""The best tour of one or two stops. Models with a variable for each edge have no room for it."""

from functools import partial

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import NO_ROAD, Problem


def best_short_tour(problem: Problem) -> list[int] | None:
    """Return the best tour of one or two stops, if there is one."""
    if len(set(problem.required)) > 2:
        return None
    tours = problem.objective.short_tours(_fixed_start(problem), partial(_partners, problem))
    return min(tours, default=(None,))[-1]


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
