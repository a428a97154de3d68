"""What the tree of a certificate must show: that no cycle of three or more stops beats `lb`."""

import math
from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.problem.cycles import cycle_costs, most_cost, stops_on_cycles
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.proof.unserved import Unserved

Edges = NDArray[np.int16]  # two rows: the ends. With roads, each leads from the first to the second

_BLOCK = 1 << 17  # edges that are worked on at a time


def in_blocks(edges: Edges) -> Iterator[tuple[slice, Ints]]:
    """Yield the edges in parts, each with its place, so that little memory is needed at once."""
    for start in range(0, edges.shape[1], _BLOCK):
        place = slice(start, start + _BLOCK)
        yield place, edges[:, place].astype(np.intp)


def worst_objective(problem: Problem) -> int:
    """Return a value that no tour passes. A bound above it says that there is no tour."""
    if problem.budget is None:
        return most_cost(problem, cycle_costs(problem))
    return problem.total_weight


class Claim:
    """No cycle costs less than `cost`, or under a budget none of those that `unserved` admits.

    Attributes:
        costs: Those under which each tour is a cycle.
        usable: The stops that a cycle can visit.
    """

    def __init__(self, problem: Problem, lb: int) -> None:
        self.problem, self.costs = problem, cycle_costs(problem)
        self.usable, self.cost, self.unserved = stops_on_cycles(self.costs), lb, None
        if problem.budget is not None:
            self.unserved = Unserved(problem, self.usable, lb)
            affordable = min(problem.budget, most_cost(problem, self.costs))
            # If too much is lost whatever the tour does, there is nothing left to show.
            self.cost = 0 if self.unserved.most < 0 else affordable + 1
        self.edge_count = math.comb(problem.stops, 2)
        if problem.has_roads:
            self.edge_count = int(np.count_nonzero(self.costs != NO_ROAD)) - problem.stops

    def edges(self, is_wanted: Callable[[slice, slice], Bools | bool] = lambda *_: True) -> Edges:
        """List the edges, or those that a function marks in each block of `costs`."""
        n, has_roads, found = self.problem.stops, self.problem.has_roads, []
        height = 1 + _BLOCK // n
        for top in range(0, n, height):
            left = 0 if has_roads else top
            block = slice(top, top + height), slice(left, None)
            u, v = np.nonzero(is_wanted(*block) & (self.costs[block] != NO_ROAD))
            u, v = top + u, left + v
            is_edge = u != v if has_roads else u < v
            found.append(np.array([u[is_edge], v[is_edge]], np.int16))
        return np.concatenate(found, axis=1)
