"""Which searches run, and what share of the effort each gets."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from cspbench.contract import Context
from cspbench.fleet.certify import by_the_farthest_set, by_too_few_vehicles
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.costs import farthest_out_and_back
from cspbench.fleet.edges.circuit import Circuit
from cspbench.fleet.edges.one_tour import OneTour
from cspbench.fleet.fewest import fewest_rounds
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.schedule import Schedule
from cspbench.problem.model import Problem

_SHORT_ROUND, _SMALL_MAP = 8, 120  # stops, up to which columns need no help
_LARGE_MAP = 800
_FIRST_COOLINGS, _FIRST_EFFORT = 2, 0.5  # Either is enough to start on the bounds.
_FIRST_COLUMNS = 200
_HEAD_START = 1.0  # of the columns, which prove small cases alone
_EFFORT_WITHOUT_A_PLAN = 60.0  # once no bound can rise, in a run with no deadline
_TRAILING, _LEADING, _LARGEST = 0.25, 1.0, 1.5  # shares
_NEARLY_FITTING, _FITTING = 3.0, 30.0  # shares of one tour
_NEARLY = 1.15  # times a limit


def uses_edges(problem: Problem) -> bool:
    """Whether CSP-Priced is to help. If not, it need not be compiled."""
    longest = min(problem.max_stops or math.inf, problem.stops - 1)
    return problem.stops > _SMALL_MAP or longest > _SHORT_ROUND


class Turns:
    """The planner and up to three searches for a bound. Those that lead get most."""

    def __init__(
        self, problem: Problem, network: RoundNetwork, progress: FleetProgress, context: Context
    ) -> None:
        self._problem, self._network = problem, network
        self._progress, self._context = progress, context
        self._schedule = Schedule(context.threads)
        self._one_tour = OneTour(problem, network, progress, context)
        self._circuit = Circuit(problem, network, progress, context)
        self._bounding: set[object] = set()  # the searches whose bounds may still rise
        self.tree: RoundTree | None = None

    def run(self) -> None:
        """Go on until `progress` ends it. With no deadline, end once no bound can rise."""
        network, progress, schedule = self._network, self._progress, self._schedule
        progress.raise_bound(farthest_out_and_back(network), by_the_farthest_set(network))
        planner, progress.on_effort = self._planner(0), schedule.spend
        if uses_edges(self._problem):
            delay, cores = _HEAD_START * bool(network.riders), self._context.threads
            self._bound_by(self._run_one_tour, self._one_tours_share, delay, cores)
        schedule.add(partial(self._start, planner), partial(self._planners_share, planner))
        schedule.run()

    def _planner(self, thread: int) -> Planner:
        rng = np.random.default_rng([self._context.seed, thread])
        return Planner(self._network, self._progress, rng, lambda: self._one_tour.rounds)

    def _start(self, planner: Planner) -> None:
        """Both trees gain from a good plan, so they wait for one."""
        while planner.coolings < _FIRST_COOLINGS and planner.effort < _FIRST_EFFORT:
            planner.take_turn()
        columns = [*self._progress.rounds, *planner.pool.best_rounds(_FIRST_COLUMNS)]
        self._bound_by(partial(self._run_columns, columns), self._columns_share)
        if uses_edges(self._problem) and self._circuit.has_cuts:
            run = partial(self._circuit.run, self._circuit_is_outdone)
            self._bound_by(run, self._circuits_share, _HEAD_START)
        for thread in range(1, self._context.threads):
            other = self._planner(thread)
            self._schedule.add(partial(self._plan, other), partial(self._planners_share, other))
        self._plan(planner)

    def _bound_by(
        self, work: Callable[[], None], share: Callable[[], float], delay: float = 0, cores: int = 1
    ) -> None:
        def to_its_end() -> None:
            work()
            self._bounding.remove(work)
            self._progress.check()

        self._bounding.add(work)
        self._schedule.add(to_its_end, share, delay, cores)

    def _plan(self, planner: Planner) -> None:
        progress = self._progress
        while self._bounding or math.isfinite(progress.seconds_left()):
            planner.take_turn()
        enough = progress.effort + _EFFORT_WITHOUT_A_PLAN
        while not progress.rounds and progress.effort < enough:
            planner.take_turn()

    def _run_one_tour(self) -> None:
        self._one_tour.run(self._schedule.spender())

    def _run_columns(self, columns: list[Round]) -> None:
        network, progress = self._network, self._progress
        fewest = fewest_rounds(network, progress)
        if fewest.rounds > network.vehicles:
            progress.raise_bound(progress.cost, by_too_few_vehicles(network, fewest.reason))
        else:
            self.tree = RoundTree(network, progress)
            self.tree.search(columns, fewest)

    def _columns_lead(self) -> bool:
        """They count as leading until the circuit has had its first turn."""
        if self.tree is None or not self._circuit.passes:
            return True
        return self.tree.bound >= self._progress.bound

    def _circuit_is_outdone(self) -> bool:
        return self._progress.nodes > 1 and self._columns_lead()

    def _columns_share(self) -> float:
        """On a large map they may never catch up, so there they must show that they will."""
        promise = 0.0 if self.tree is None else self.tree.bounder.promise
        is_hopeful = len(self._network.stops) <= _LARGE_MAP or promise > self._progress.bound
        return _LEADING if is_hopeful or self._columns_lead() else _TRAILING

    def _circuits_share(self) -> float:
        return _LEADING if self._circuit.is_rising else _TRAILING

    def _one_tours_share(self) -> float:
        excess = self._one_tour.excess
        return _FITTING if excess <= 1 else _NEARLY_FITTING if excess <= _NEARLY else _LEADING

    def _planners_share(self, planner: Planner) -> float:
        """Plans with seats gain from long coolings, which get most while no proof is in sight."""
        if self._network.riders and self._progress.nodes <= 1 and not self._columns_lead():
            return _LARGEST
        return _LEADING if planner.is_improving else _TRAILING
