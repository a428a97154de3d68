"""The search of the whole map, which stays at its root while districts gain more than a tree."""

import threading

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.districts.division import Division
from cspbench.priced.districts.plan import plan_districts
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.search import TreeSearch
from cspbench.priced.tree.shared import SearchTree
from cspbench.problem.model import Problem

_GAP_IN_A_DISTRICT = 1.7  # mean edges of the root's gap, at first
_FEWEST_STOPS, _LARGE_DISTRICT = 320, 800  # stops
_LEAST_MAP = 800  # stops
_HUGE_MAP = 4000  # stops, past which its own tree is too far off to keep cuts for
_SHARE = 1.2  # of the effort on bounds, for tours, while districts can narrow the gap


class Divisions:
    """Each has half as many districts as the last, and so loses less at their borders.

    Attributes:
        best: The one with the highest bound.
    """

    def __init__(self, problem: Problem, tree: SearchTree) -> None:
        self._problem, self._tree = problem, tree
        self._latest: Division | None = None
        self.best: Division | None = None
        self._lock = threading.Lock()  # so that the floor is never above what `best` proves
        is_plain = not problem.has_roads and tree.incumbent.objective.comes_apart
        is_large = problem.stops >= _LEAST_MAP
        self._most = problem.stops // _FEWEST_STOPS if is_plain and is_large else 0  # in the next

    @property
    def are_promising(self) -> bool:
        """Whether one is at work or still to come."""
        return self._count() > 1 and (self._most > 1 or self._latest is not None)

    def have_work(self, root: Relaxation, rng: np.random.Generator, keep_proof: bool) -> bool:
        """Tell whether a division is worth more effort, and make the next if that is due."""
        count, frontier = self._count(), self._tree.frontier
        if count > 1 and self._latest is not None and self._latest.can_pass(frontier.lower_bound):
            return True
        self._latest, count = None, min(count, self._most)
        if count < 2 or (step := frontier.root.bounding) is None:
            return False
        self._most = (count + 1) // 2
        plan = plan_districts(self._problem, self._tree, step, root.frame.rank, count, rng)
        if plan is not None:
            self._latest = Division(self._tree, root, plan, rng, keep_proof)
        return plan is not None

    def take_turn(self) -> float | None:
        """Return the effort, or None if there was nothing to do."""
        if (division := self._latest) is None:
            return None
        try:
            return division.take_turn()
        finally:  # a turn that the deadline ends has raised the bound too
            with self._lock:
                if self.best is None or division.bound > self.best.bound:
                    self.best = division
                self._tree.frontier.floor = self.best.bound

    def _count(self) -> int:
        """Return how many districts the gap at the root calls for."""
        incumbent, frontier = self._tree.incumbent, self._tree.frontier
        if frontier.is_closed or not len(incumbent.tour):
            return 0
        gap = incumbent.value - frontier.root.bound
        count = int(gap / (_GAP_IN_A_DISTRICT * incumbent.mean_edge))
        return count and max(count, self._problem.stops // _LARGE_DISTRICT)


class WholeMapSearch(TreeSearch):
    def __init__(
        self,
        tree: SearchTree,
        divisions: Divisions,
        heuristic: Heuristic,
        rank: Ints,
        rng: np.random.Generator,
        keep_proof: bool,
    ) -> None:
        super().__init__(tree, heuristic, rank, rng, keep_proof)
        self._divisions, self._rng = divisions, rng

    def _linger_at_root(self, relaxation: Relaxation) -> None:
        super()._linger_at_root(relaxation)
        if relaxation.n > _HUGE_MAP and self._divisions.are_promising:
            self.separator.pool.forget()
        while self._divisions.have_work(relaxation, self._rng, self._keep_proof):
            if (effort := self._divisions.take_turn()) is None:
                self._heuristic.take_turn(relaxation.guide)
            self._effort += effort or 0
            self._after_pass(relaxation)

    def _later_share(self, relaxation: Relaxation) -> float:
        return _SHARE if self._divisions.are_promising else super()._later_share(relaxation)

    def _wait(self) -> None:
        if self._divisions.take_turn() is None:
            super()._wait()
