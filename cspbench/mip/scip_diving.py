"""A diving heuristic that respects lazy rows, and knows nothing of what the columns stand for.

SCIP's own dives end at their first integer point, which a lazy row nearly always rejects. This
one takes those rows into its LP and goes on, so it ends in solutions and fills the pool.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from pyscipopt.scip import PY_SCIP_LPSOLSTAT as SCIP_LPSOLSTAT

from cspbench.mip.guard import Guard

# Up to this much is added at random to each value before the largest is fixed, so dives differ.
_NOISE = 0.3
_MOST_IDLE_DIVES = 8


class Diver:
    """Dives from the LP point of the current node, within a budget.

    `lazy_cuts` is called at each integer point. It returns SCIP's rows for what the point
    violates, and the diver releases them.
    """

    def __init__(
        self, model: Any, guard: Guard, seed: int, lazy_cuts: Callable[[], list[Any]]
    ) -> None:
        self._model = model
        self._guard = guard
        self._rng = np.random.default_rng(seed)
        self._lazy_cuts = lazy_cuts
        self._patience = 0
        self._idle_dives = 0
        self._last_node = 0
        self._iterations = 0
        self._root_iterations = 0

    def cut_off_point(self) -> bool:
        """Dive until a lazy row is met that the node's point violates. Say whether one was."""
        model = self._model
        if not self._may_go_on() or not model.getLPBranchCands()[0]:
            return False
        if model.getDepth() > 0:
            return self._in_tree()
        is_cut_off = self._at_root()
        self._root_iterations = self._iterations
        return is_cut_off

    def _at_root(self) -> bool:
        """Each dive that cuts the point off buys patience for one more in a row that does not."""
        while self._idle_dives <= self._patience and self._may_go_on():
            if self._dive():
                self._idle_dives, self._patience = 0, min(self._patience + 1, _MOST_IDLE_DIVES)
                return True
            self._idle_dives += 1
        return False

    def _in_tree(self) -> bool:
        """Dive once a node, while that has taken fewer simplex iterations than the nodes' LPs."""
        model = self._model
        of_nodes = model.getNLPIterations() - self._iterations
        is_spent = self._iterations - self._root_iterations >= of_nodes
        if is_spent or model.getNNodes() == self._last_node:
            return False
        self._last_node = model.getNNodes()
        return self._dive()

    def _dive(self) -> bool:
        model = self._model
        met: list[Any] = []
        before = model.getNLPIterations()
        model.startDive()
        try:
            while self._step(met):
                pass
        finally:
            model.endDive()
            violated = [cut for cut in met if self._may_go_on() and model.isCutEfficacious(cut)]
            for cut in violated:
                model.addCut(cut)
            for cut in met:
                model.releaseRow(cut)
        self._iterations += model.getNLPIterations() - before
        return bool(violated)

    def _step(self, met: list[Any]) -> bool:
        """Fix a fractional column, or cut off an integer point. Say whether the dive goes on."""
        model = self._model
        columns, values, _, fractional, preferred, _ = model.getLPBranchCands()
        if fractional > 0:
            scores = np.array(values[:preferred]) + _NOISE * self._rng.random(preferred)
            return self._fix(columns[int(scores.argmax())])
        if cuts := self._lazy_cuts():
            met.extend(cuts)
            for cut in cuts:
                model.addRowDive(cut)
            return self._solve()
        model.trySol(model.createSol(initlp=True), printreason=False)
        return False

    def _fix(self, column: Any) -> bool:
        """Fix a binary column to 1, or failing that to 0."""
        self._model.chgVarLbDive(column, 1.0)
        if self._solve():
            return True
        self._model.chgVarLbDive(column, 0.0)
        self._model.chgVarUbDive(column, 0.0)
        return self._solve()

    def _solve(self) -> bool:
        failed, cut_off = self._model.solveDiveLP()
        return not (failed or cut_off) and self._may_go_on()

    def _may_go_on(self) -> bool:
        """The deadline, or a better solution, can leave even the node's own LP unsolved."""
        return self._model.getLPSolstat() == SCIP_LPSOLSTAT.OPTIMAL and not self._guard.has_stopped
