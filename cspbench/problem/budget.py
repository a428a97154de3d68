"""The objective under a budget: the weight of the vertices whose demand a tour does not meet."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.objective import Digest, Objective, Partners, Ranked

if TYPE_CHECKING:
    from cspbench.problem.model import Problem


class UnservedWeight(Objective):
    name, noun, unit, serves_all = "unserved", "unserved weight", "weight", False

    def __init__(self, problem: "Problem", budget: int) -> None:
        super().__init__(problem)
        self.budget = budget

    @property
    def decimals(self) -> int:
        return self._problem.weight_decimals

    def value(self, tour: Sequence[int], cost: int) -> int:
        if cost > self.budget:
            spent, budget = map(self._problem.in_user_units, (cost, self.budget))
            raise CheckError(f"the tour costs {spent}, which is over the budget of {budget}")
        return unserved_weight(self._problem, tour)

    def worst(self, most_cost: int) -> int:
        return self._problem.total_weight

    def short_tours(self, starts: Sequence[int], partners: Partners) -> Iterator[Ranked]:
        problem = self._problem
        covers, weights, demands = problem.covers, problem.weights, problem.demands
        total, single = problem.total_weight, weights * (demands == 1)
        alone = np.array([single[row].sum() for row in covers])
        # What a second cover adds to the sum of the two stops' own gains.
        shared = weights * (demands == 2) - single
        for first in starts or range(problem.stops):
            if set(problem.required) <= {first} and problem.visit_costs[first] <= self.budget:
                yield total - int(alone[first]), int(problem.visit_costs[first]), 1, [first]
            others, costs = partners(first)
            if len(others := others[costs[others] <= self.budget]):
                near = np.flatnonzero(covers[first])
                served = alone[first] + alone[others] + covers[np.ix_(others, near)] @ shared[near]
                best = np.lexsort((costs[others], -served))[0]
                other = int(others[best])
                yield total - int(served[best]), int(costs[other]), 2, [first, other]

    def digests(self) -> list[Digest]:
        return [(f"budget {self.budget} {self.decimals}", self._problem.weights)]


def unserved_weight(problem: "Problem", stops: Sequence[int]) -> int:
    covered = problem.covers[np.asarray(stops)].sum(axis=0, dtype=np.int32)
    return int(problem.weights[covered < problem.demands].sum())
