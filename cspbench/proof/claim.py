"""What the tree of a certificate must show: that no cycle of three or more stops beats `lb`."""

import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.errors import CheckError
from cspbench.problem.cycles import as_cycles
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import require
from cspbench.proof.units import LARGEST_LOAD, SCALE

Edges = NDArray[np.int16]  # two rows: the ends. With roads, each leads from the first to the second
Weighted = tuple[int, list[int]]  # a weight and its shore

_BLOCK = 1 << 17  # edges that are worked on at a time


def in_blocks(edges: Edges) -> Iterator[tuple[slice, Ints]]:
    """Yield the edges in parts, each with its place, so that little memory is needed at once."""
    for start in range(0, edges.shape[1], _BLOCK):
        place = slice(start, start + _BLOCK)
        yield place, edges[:, place].astype(np.intp)


def worst_objective(problem: Problem) -> int:
    """Return a value that no tour passes. A bound above it says that there is no tour."""
    return problem.objective.worst(as_cycles(problem).most_cost)


def check_short_tours(problem: Problem, lb: int) -> None:
    """A tour of one or two stops is no cycle, so no tree bounds it."""
    if (short := best_short_tour(problem)) is not None:
        value = check_tour(problem, short)
        fault = f"a tour of one or two vertices has {problem.objective.noun} {value} < {lb}"
        require(value >= lb, fault)


class Claim:
    """No cycle costs less than `cost`. Another objective than the cost has a subclass.

    Attributes:
        costs, visit_costs, usable, most_cost: As `Cycles` has them.
        comes_apart: Whether districts may prove it.
        hubs: So many of the first stops may be visited any number of times.
    """

    comes_apart = True
    hubs = 0

    def __init__(self, problem: Problem, lb: int) -> None:
        self.problem, self.cost = problem, lb
        self.costs, self.visit_costs, self.usable, self.most_cost = as_cycles(problem)
        self.edge_count = math.comb(problem.stops, 2)
        if problem.has_roads:
            self.edge_count = int(np.count_nonzero(self.costs != NO_ROAD)) - problem.stops

    @classmethod
    def check_limits(cls, problem: Problem) -> None:
        """Refuse numbers that are too large for the arithmetic."""
        travel, visit = problem.objective.rates
        dearest = travel * int(problem.costs.max()) + visit * int(problem.visit_costs.max())
        require(SCALE * dearest <= LARGEST_LOAD, "the costs are too large")

    def group(self, vertex: int) -> int | None:
        """Return the group with which a cover set is missed, if a tour may miss it."""
        return None

    def nearest(self, vertex: object, count: object, allowance: Allowance) -> tuple[list[int], int]:
        """Return so many of a vertex's nearest stops, and the group with which they are missed."""
        raise CheckError("walks do not count")

    def rules_out_avoiding(self, region: list[int], allowance: Allowance) -> bool:
        """Whether no cycle without these stops beats the claim."""
        return False

    def own_cut(self, cut: object, allowance: Allowance) -> tuple[list[Weighted], int]:
        """Return the weights with their shores, and the right side, of a cut of its own."""
        raise CheckError("it is of no known family")

    def most_penalty(self, penalties: Mapping[int, int]) -> int:
        """Bound what the missed groups take from a bound, given the penalty on each."""
        return 0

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
