"""A problem as one about cycles of three or more stops, which is what a bound is proved for."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.usable import usable_stops


class Cycles(NamedTuple):
    """Each tour is a cycle under these costs, which are at the objective's rates."""

    costs: Ints
    visit_costs: Ints
    usable: Bools  # no other stop is on a cycle
    most_cost: int  # no tour passes it


def as_cycles(problem: Problem) -> Cycles:
    costs, (travel, visit) = cycle_costs(problem), problem.objective.rates
    usable, fees = stops_on_cycles(costs), visit * problem.visit_costs
    if travel != 1:
        costs = np.where(costs == NO_ROAD, NO_ROAD, travel * costs)
    return Cycles(costs, fees, usable, most_cost(costs, fees))


def cycle_costs(problem: Problem) -> Ints:
    """Return costs under which each tour is a cycle: a path gets a free leg back to the depot.

    A stop that shares no cycle with the required ones loses its roads.
    """
    if not problem.has_roads:
        return problem.costs
    costs = problem.costs.copy()
    if problem.open:
        costs[:, problem.depot] = 0
    elif problem.end is not None:
        costs[:, problem.depot] = costs[problem.end] = NO_ROAD
        costs[problem.end, problem.depot] = 0
    if problem.required:
        is_apart = ~usable_stops(problem)
        costs[is_apart] = costs[:, is_apart] = NO_ROAD
    np.fill_diagonal(costs, 0)
    return costs


def most_cost(costs: Ints, visit_costs: Ints) -> int:
    """Return a cost that no tour passes."""
    return int(costs.max(axis=1).sum() + visit_costs.sum())


def stops_on_cycles(costs: Ints) -> Bools:
    """Mark the stops with a road out, by `cycle_costs`. No other is on a cycle."""
    if costs.min() != NO_ROAD:
        return np.ones(len(costs), bool)
    return np.asarray(np.count_nonzero(costs != NO_ROAD, axis=1) > 1)


def first_alike(problem: Problem, usable: Bools) -> Ints:
    """Return for each vertex the first with the same demand and the same usable cover set.

    A cycle serves both or neither.
    """
    columns = np.packbits(problem.covers[usable], axis=0).T
    firsts: dict[tuple[int, bytes], int] = {}
    keys = zip(problem.demands.tolist(), map(np.ndarray.tobytes, columns), strict=True)
    return np.array([firsts.setdefault(key, vertex) for vertex, key in enumerate(keys)])
