"""The claim where walking counts: to miss the nearest stops of a vertex has a price."""

from collections.abc import Mapping

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import Problem
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.claim import Claim
from cspbench.proof.fields import integer, require
from cspbench.proof.units import SCALE


class WalkingClaim(Claim):
    """No cycle costs less than `lb` with the shortest walks and the prices of the sets it misses.

    A group is one such set, however many vertices it is the nearest of.
    """

    comes_apart = False

    def __init__(self, problem: Problem, lb: int) -> None:
        super().__init__(problem, lb)
        assert problem.walks is not None
        self._walks = walks = problem.walks
        self.cost = lb - walks.extremes()[0]
        walkers = walks.walkers[walks.stops[walks.start[walks.walkers]].argsort()]
        ends = walks.stops[walks.start[walkers]].searchsorted(np.arange(1, problem.stops))
        self._nearest_to = np.split(walkers, ends)  # each stop
        self._groups: dict[tuple[int, ...], int] = {}
        self._prices: list[int] = []

    def nearest(self, vertex: object, count: object, allowance: Allowance) -> tuple[list[int], int]:
        start, v = self._walks.start, integer(vertex, "the vertex", self.problem.n)
        size = integer(count, "the number of nearest stops", int(start[v + 1] - start[v]) + 1)
        require(size, "an anchor has no stop")
        members = np.sort(self._walks.stops[start[v] : start[v] + size])
        if (key := tuple(members.tolist())) not in self._groups:
            self._groups[key] = len(self._prices)
            self._prices.append(self._price(members, allowance))
        return list(key), self._groups[key]

    def most_penalty(self, penalties: Mapping[int, int]) -> int:
        return sum(max(0, p - SCALE * self._prices[group]) for group, p in penalties.items())

    def _price(self, members: Ints, allowance: Allowance) -> int:
        """Add up the step to the next stop, of each vertex whose nearest stops are just these."""
        walks, size = self._walks, len(members)
        walkers = np.concatenate([self._nearest_to[stop] for stop in members])
        allowance.spend(BATCH + len(walkers) * size)
        firsts = walks.start[walkers][walks.start[walkers + 1] - walks.start[walkers] > size]
        theirs = np.sort(walks.stops[firsts[:, None] + np.arange(size)])
        nexts = firsts[(theirs == members).all(axis=1)] + size
        return int(sum((walks.costs[nexts] - walks.costs[nexts - 1]).tolist()))
