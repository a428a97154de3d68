"""A problem as one about cycles of three or more stops, which is what a bound is proved for."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.model import NO_ROAD, Problem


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
        roads, start = costs != NO_ROAD, min(problem.required)
        is_apart = ~(reachable(roads, start) & reachable(roads.T, start))
        costs[is_apart] = costs[:, is_apart] = NO_ROAD
    np.fill_diagonal(costs, 0)
    return costs


def most_cost(problem: Problem, costs: Ints) -> int:
    """Return a cost that no tour passes, given `cycle_costs`."""
    return int(costs.max(axis=1).sum() + problem.visit_costs.sum())


def usable_stops(costs: Ints) -> Bools:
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


def reachable(roads: Bools, start: int) -> Bools:
    """Mark `start` and all that roads lead to from it."""
    reached = latest = np.arange(len(roads)) == start
    while latest.any() and not reached.all():
        latest = roads[latest].any(axis=0) & ~reached
        reached = reached | latest
    return np.asarray(reached)
