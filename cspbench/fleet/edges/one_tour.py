"""CSP-Priced on the problem without its limits. It gives a bound, and tours to split."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cspbench.contract import Context
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.fleet.plans.split import split
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.schedule import Spend
from cspbench.priced.brevity import Proofs
from cspbench.priced.certify import proofs
from cspbench.priced.incumbent import OutOfTimeError
from cspbench.priced.run import Searches
from cspbench.problem.model import Problem
from cspbench.problem.relaxations import as_one_tour
from cspbench.problem.short_tours import best_short_tour

_SECONDS = 1e-6  # in CSP-Priced's unit of effort


class OneTour:
    """Its stops have the network's numbers.

    Attributes:
        rounds: The best tour, split into a plan if that can be done.
        excess: The best tour's stops or cost over the limit on a round, as a ratio. It is 0 if
            the best plan costs no more than that tour.
    """

    def __init__(
        self, problem: Problem, network: RoundNetwork, progress: FleetProgress, context: Context
    ) -> None:
        self._problem, self._network, self._progress = problem, network, progress
        self._context = context
        self._counted = 0.0
        self.excess = np.inf
        self.rounds: list[Round] = []

    def run(self, spend: Spend) -> None:
        """End once its optimum is proved, or another bound has passed its best tour."""
        self._relaxed = relaxed = as_one_tour(self._problem)
        context = replace(self._context, report=self._take, short_tour=best_short_tour(relaxed))
        self._searches = searches = Searches(relaxed, context)
        searches.incumbent.pause = lambda: self._pause(spend)
        try:
            searches.search()
        finally:
            self._take_bound()

    def _pause(self, spend: Spend) -> None:
        effort = _SECONDS * sum(search.whole_effort for search in self._searches.made)
        before, self._counted = self._counted, effort
        self._progress.check()
        spend(max(effort - before, 0))
        incumbent = self._searches.incumbent
        if len(incumbent.tour) and self._progress.bound >= incumbent.value:
            raise OutOfTimeError

    def _take(self, *, tour: Sequence[int] | None = None, **_: object) -> None:
        if tour is None:
            self._take_bound()
        else:
            self._take_tour(tour)

    def _take_tour(self, tour: Sequence[int]) -> None:
        network, progress, cost = self._network, self._progress, self._searches.incumbent.value
        if not network.riders:
            stops = np.roll(tour, -tour.index(DEPOT))[1:]
            progress.offer(rounds := split(network, stops))
            self.rounds = rounds if len(rounds) <= network.vehicles else []
            shares = len(stops) / network.max_stops, cost / max(network.max_cost, 1)
            self.excess = 0 if progress.cost <= cost else max(shares)

    def _take_bound(self) -> None:
        progress, incumbent = self._progress, self._searches.incumbent
        frontier = self._searches.trees[-1].frontier
        has_none = frontier.is_closed and not len(incumbent.tour)
        progress.raise_bound(progress.cost if has_none else frontier.lower_bound, self._prove)

    def _prove(self, most: int) -> Proofs:
        searches, best = self._searches, self._searches.incumbent.value
        found = proofs(self._relaxed, searches.trees, searches.divisions.best, min(most, best))
        for claim, proof in found:
            has_none = claim >= best and not len(searches.incumbent.tour)
            yield most if has_none else min(claim, most), {"one_tour": proof}
