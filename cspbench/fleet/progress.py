"""The best plan and bound so far, and the clock. All the searches of a run share them."""

import threading
import time
from collections.abc import Callable, Sequence

from cspbench.contract import Context
from cspbench.fleet.certify import Proving, by_nothing, write_certificate
from cspbench.fleet.costs import dearest_plan, is_plan, round_cost
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.problem.model import Problem


class FinishedError(Exception):
    """Unwinds the search at the deadline, or once the bound has met the plan."""


class FleetProgress:
    """Until there is a plan, `rounds` is empty and `cost` is past any plan's.

    Attributes:
        effort: The work so far, in about seconds. It is counted, not timed, so that a seed always
            gives the same search.
        on_effort: Called with each part of that, to let other work take its turn.
    """

    def __init__(self, network: RoundNetwork, context: Context) -> None:
        self._network = network
        self._context = context
        self.rounds: Sequence[Round] = ()
        self.cost = dearest_plan(network) + 1
        self._proved: tuple[int, Proving] = 0, by_nothing  # in one, so no interrupt parts them
        self.nodes = 0
        self.effort = 0.0
        self.on_effort: Callable[[float], None] = lambda effort: None
        self._lock = threading.Lock()

    @property
    def certifies(self) -> bool:
        return self._context.certify

    @property
    def bound(self) -> int:
        return self._proved[0]

    @property
    def tour(self) -> list[int]:
        """The plan as a method reports it."""
        names, ending = self._network.stops.tolist(), self._network.ending.tolist()
        depot, tour = names[DEPOT], []
        for stops in self.rounds:
            tour += [depot, *(names[stop] for stop in stops if names[stop] != depot), *ending]
        return tour

    def seconds_left(self) -> float:
        return self._context.seconds_left()

    def spend(self, effort: float) -> None:
        self.effort += effort
        self.check()
        self.on_effort(effort)

    def check(self) -> None:
        if self.bound >= self.cost or time.monotonic() >= self._context.deadline:
            raise FinishedError

    def offer(self, rounds: Sequence[Round]) -> None:
        """Keep rounds that are each within the limits, if they make a better plan."""
        cost = sum(round_cost(self._network, stops) for stops in rounds)
        with self._lock:
            if rounds and cost < self.cost and is_plan(self._network, rounds):
                self.rounds, self.cost = sorted(rounds), cost
                self._context.report(tour=self.tour)

    def raise_bound(self, bound: int, proving: Proving) -> None:
        """Take a bound on the plans that are better than the best so far, and how to prove it."""
        with self._lock:
            if min(bound, self.cost) > self.bound:
                self._proved = min(bound, self.cost), proving
            self._context.report(lb=self.bound, nodes=self.nodes)

    def certificate(self, problem: Problem) -> bytes:
        """Report the bounds again, in case an interrupt came between, and certify them."""
        if self.bound < self.cost or self.rounds:
            self._context.report(lb=self.bound, tour=self.tour or None)
        return write_certificate(problem, self.tour, *self._proved)
