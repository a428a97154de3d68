"""The weight that a tour within a budget may leave unserved, if it is to beat the claim."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from cspbench.problem.cycles import first_alike
from cspbench.problem.model import Problem
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.claim import Claim
from cspbench.proof.fields import require

LARGEST_WEIGHT = 1 << 62  # of all the vertices together


class BudgetClaim(Claim):
    """No cycle that leaves less than `lb` unserved is within the budget.

    The vertices form groups that a cycle serves together. A group goes by its first vertex.

    Attributes:
        most: What the missed groups may weigh, besides those that every cycle misses.
    """

    comes_apart = False

    def __init__(self, problem: Problem, lb: int) -> None:
        super().__init__(problem, lb)
        self._groups = first_alike(problem, self.usable)
        self._spare = problem.covers.sum(axis=0, where=self.usable[:, None]) - problem.demands
        is_lost = self._spare < 0
        self.most = lb - 1 - int(problem.weights[is_lost].sum())
        # A group that is lost has been paid for, so to miss it costs nothing more.
        self._weights = np.zeros(problem.n, np.int64)
        np.add.at(self._weights, self._groups[~is_lost], problem.weights[~is_lost])
        self._served: dict[int, NDArray[np.int32]] = {}
        assert problem.budget is not None
        # If too much is lost whatever the tour does, there is nothing left to show.
        self.cost = 0 if self.most < 0 else min(problem.budget, self.most_cost) + 1

    @classmethod
    def check_limits(cls, problem: Problem) -> None:
        super().check_limits(problem)
        require(sum(problem.weights.tolist()) <= LARGEST_WEIGHT, "the weights are too large")

    def group(self, vertex: int) -> int:
        return int(self._groups[vertex])

    def rules_out_avoiding(self, region: list[int], allowance: Allowance) -> bool:
        """Whether a cycle without these stops misses too much."""
        served = [self._served_by(stop) for stop in region if self.usable[stop]]
        allowance.spend(BATCH + (len(self._spare) + sum(map(len, served))) // 16)
        taken = np.zeros_like(self._spare)
        for groups in served:
            taken[groups] += 1
        return int(self._weights[taken > self._spare].sum()) > self.most

    def most_penalty(self, penalties: Mapping[int, int]) -> int:
        """Bound the sum of the missed groups' penalties, by the fractional knapsack.

        Any rate of penalty to weight gives a bound. The least is at the first group that does not
        fit, when they are taken by falling rate.
        """
        items = [(penalty, int(self._weights[group])) for group, penalty in penalties.items()]
        by_rate = sorted((item for item in items if item[1]), key=_rate, reverse=True)
        price, per, room = 0, 1, self.most
        for penalty, weight in by_rate:
            if (room := room - weight) < 0:
                price, per = penalty, weight
                break
        excess = sum(max(0, penalty * per - price * weight) for penalty, weight in items)
        return (price * self.most + excess) // per

    def _served_by(self, stop: int) -> NDArray[np.int32]:
        if stop not in self._served:
            groups = np.flatnonzero(self.problem.covers[stop] & (self._weights > 0))
            self._served[stop] = groups.astype(np.int32)
        return self._served[stop]


def _rate(item: tuple[int, int]) -> int:
    """Penalty over weight, to so many places that unequal rates stay so."""
    return item[0] * LARGEST_WEIGHT**2 // item[1]
