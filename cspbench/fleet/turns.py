"""How the effort is shared between the planner, the tree and the bound from arcs."""

import math
from collections.abc import Iterator

import numpy as np

from cspbench.fleet.arcs.relaxation import ArcRelaxation
from cspbench.fleet.certify import by_nothing, by_the_farthest_set, by_too_few_vehicles
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.costs import farthest_out_and_back
from cspbench.fleet.fewest import fewest_rounds
from cspbench.fleet.network import RoundNetwork
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FleetProgress

_FIRST_COOLINGS, _FIRST_EFFORT = 2, 0.5  # Either is enough to start on the bounds.
_FIRST_COLUMNS = 200
_EFFORT_BEFORE_ARCS = 1.0
_EFFORT_WITHOUT_A_PLAN = 60.0  # once the tree has ended, in a run with no deadline
_LARGEST_SHARE, _LEADING_SHARE, _TRAILING_SHARE = 1.5, 1.0, 0.25


class Turns:
    """The tree runs, and as it spends effort the other two take their turns.

    Each has a clock that goes by its effort over its share, and the one that is behind is next.
    """

    def __init__(
        self,
        network: RoundNetwork,
        progress: FleetProgress,
        rng: np.random.Generator,
        certify: bool = False,
    ) -> None:
        self._certify = certify
        self._network = network
        self._progress = progress
        self._planner = Planner(network, progress, rng)
        self._arcs: Iterator[int] = iter(())
        self._planner_clock = self._tree_clock = self._counted = 0.0
        self._arcs_clock = _EFFORT_BEFORE_ARCS
        self.tree: RoundTree | None = None

    def run(self) -> None:
        """Go on until `progress` ends it. With no deadline, end once no bound can rise."""
        network, progress, planner = self._network, self._progress, self._planner
        progress.raise_bound(farthest_out_and_back(network), by_the_farthest_set(network))
        while planner.coolings < _FIRST_COOLINGS and progress.effort < _FIRST_EFFORT:
            planner.take_turn()
        self._counted = progress.effort
        fewest = fewest_rounds(network, progress)
        if fewest.rounds > network.vehicles:
            progress.raise_bound(progress.cost, by_too_few_vehicles(network, fewest.reason))
            return
        if not self._certify:
            self._arcs = self._arc_bounds(fewest.rounds)
        progress.on_effort = self._catch_up
        self.tree = RoundTree(network, progress)
        self.tree.search([*progress.rounds, *planner.pool.best_rounds(_FIRST_COLUMNS)], fewest)
        progress.on_effort = lambda: None
        enough = progress.effort + _EFFORT_WITHOUT_A_PLAN
        while progress.bound < progress.cost and (
            math.isfinite(min(progress.seconds_left(), self._arcs_clock))
            or (not progress.rounds and progress.effort < enough)
        ):
            self._take_turn()

    def _arc_bounds(self, fewest: int) -> Iterator[int]:
        yield from ArcRelaxation(self._network, self._progress, fewest).bounds()

    def _catch_up(self) -> None:
        progress = self._progress
        self._tree_clock += self._spent() / self._share(self._tree_is_promising())
        if progress.nodes > 1 and self._tree_leads():
            self._arcs_clock = math.inf
        progress.on_effort = lambda: None
        while min(self._planner_clock, self._arcs_clock) < self._tree_clock:
            self._take_turn()
        progress.on_effort = self._catch_up

    def _take_turn(self) -> None:
        if self._planner_clock <= self._arcs_clock:
            self._planner.take_turn()
            self._planner_clock += self._spent() / self._planners_share()
        elif (bound := next(self._arcs, None)) is None:
            self._arcs_clock = math.inf
        else:
            self._progress.raise_bound(bound, by_nothing)
            self._arcs_clock += self._spent() / self._share(not self._tree_leads())

    def _tree_leads(self) -> bool:
        """Whether the bound is the tree's, or the arcs have not had their first turn."""
        is_early = self._arcs_clock == _EFFORT_BEFORE_ARCS
        return is_early or (self.tree is not None and self.tree.bound >= self._progress.bound)

    def _tree_is_promising(self) -> bool:
        promise = 0.0 if self.tree is None else self.tree.bounder.promise
        return self._tree_leads() or promise > self._progress.bound

    def _planners_share(self) -> float:
        """Plans with seats gain from long coolings, which get most while no proof is in sight."""
        progress = self._progress
        if self._network.riders and progress.nodes <= 1 and not self._tree_leads():
            return _LARGEST_SHARE
        return self._share(self._planner.is_improving)

    def _share(self, leads: bool) -> float:
        return _LEADING_SHARE if leads else _TRAILING_SHARE

    def _spent(self) -> float:
        """Return the effort since this was last called."""
        before, self._counted = self._counted, self._progress.effort
        return self._counted - before
