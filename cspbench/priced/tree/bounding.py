"""Bounding one node: passes of solving, separating and pricing."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from cspbench.graphs.support import are_among
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violated, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.engines import made_exact
from cspbench.priced.lp.entering import edges_for_probes, missing_edges
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Relaxation, Step
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.node import Node


@dataclass(frozen=True)
class _Thoroughness:
    """Cutting ends once `passes` passes close under `share` of the gap, and no cut is `deep`.

    Of a wide gap only the part counts that a tree could close.
    """

    least: float  # the violation that counts
    passes: int
    share: float
    deep: float
    patience: int  # passes that a slack cut stays in the LP


# By whether the LP is solved exactly, and whether the node is the root.
_THOROUGHNESS = {
    (True, True): _Thoroughness(least=1e-3, passes=10, share=0.01, deep=0.5, patience=3),
    (True, False): _Thoroughness(least=0.02, passes=2, share=0.05, deep=1.0, patience=3),
    (False, True): _Thoroughness(least=0.01, passes=10, share=0.03, deep=1.0, patience=1),
    (False, False): _Thoroughness(least=0.15, passes=1, share=0.3, deep=1.0, patience=3),
}
_LAG = 0.05  # the share of the gap that edges outside the core may keep from a bound
_PASSES_TO_CATCH_UP = 12
_CORE = 5  # columns for each vertex
_NEARLY = 0.1  # edges whose reduced cost is below this share of a mean edge enter in advance
_BATCHES_BETWEEN_BOUNDS = 25
_MOST_EXACT = 2000  # edges in use, past which the simplex method is too slow to hand over to
_PRECISION = 1e-5  # of the first-order method, as a share of the objective
_CLOSE_CALLS = 2
_MOST_LIVE = 4_000_000


class Bounder:
    def __init__(
        self,
        incumbent: Incumbent,
        separator: Separator,
        after_pass: Callable[[Relaxation], None],
        keep_proof: bool,
    ) -> None:
        self._incumbent = incumbent
        self._separator = separator
        self._after_pass = after_pass
        self._keep_proof = keep_proof
        self.passes = 0
        self.root_value: float | None = None

    def bound(self, node: Node, relaxation: Relaxation, required: Requirements) -> Relaxation:
        """Raise the node's bound until the node is closed, or until cuts no longer pay."""
        value = self._cut(node, relaxation, required)
        if node.bound < self._incumbent.value and self._needs_exactness(node, relaxation):
            relaxation = made_exact(relaxation)
            value = self._cut(node, relaxation, required)
        if not node.depth:
            self.root_value = value
        return relaxation

    def _cut(self, node: Node, relaxation: Relaxation, required: Requirements) -> float:
        """Return the best bound of the passes, before it is rounded up."""
        limits, n = _THOROUGHNESS[relaxation.is_exact, not node.depth], relaxation.n
        values: list[float] = []
        best, is_loose = 0.0, False
        while True:
            self.passes += 1
            relaxation.aim(self._target, is_loose)
            is_solved = self._solve(node, relaxation)
            prices, step = self._price(node, relaxation)
            best = max(best, prices.unrounded)
            values.append(relaxation.lp_value if relaxation.is_exact else prices.value)
            cuts: list[Cut] = []
            if is_solved and node.bound < self._incumbent.value:
                self._after_pass(relaxation)
            if is_solved and node.bound < self._incumbent.value:
                cuts = self._separator.separate(relaxation, required, limits.least)
                if node.decisions:
                    cuts += violated(node.decisions, relaxation.point(), limits.least)
            if node.bound >= self._incumbent.value:
                return best
            missing = missing_edges(relaxation, prices, self._nearly, n // 2 + 10)
            if not (is_solved or len(missing) or is_loose) and relaxation.frame.own_rows:
                # The LP was cut off by its errors alone, to which those rows are prone.
                is_loose = True
                continue
            is_last = self._is_tailing_off(values, limits, cuts, relaxation)
            if relaxation.is_exact:
                cuts = [] if is_last else cuts
                is_last = not cuts and not len(missing)
            elif is_last and len(missing) and len(values) < _PASSES_TO_CATCH_UP:
                is_last = relaxation.core_bound - prices.value < _LAG * self._gap(max(values))
            if is_behind := self.is_behind(relaxation):
                is_last, values = False, []
            self._eliminate(node, relaxation, prices, step, is_last)
            if is_solved:
                # Dropping less and less as the passes go on rules out going round in circles.
                lenience = 1 + len(values) // 100 * relaxation.is_exact
                self._separator.pool.keep(relaxation.drop_idle_cuts(lenience * limits.patience))
                relaxation.drop_dear_edges(lenience * _CORE * n + 100, self._incumbent.tour)
            if is_last:
                relaxation.add_edges(edges_for_probes(relaxation, prices))
                return best
            if not (relaxation.add_cuts(cuts) or len(missing) or is_behind) and relaxation.is_exact:
                return best
            if relaxation.live is not None:
                missing = missing[are_among(missing, relaxation.live)]
            relaxation.add_edges(missing)

    def is_behind(self, relaxation: Relaxation) -> bool:
        """Tell whether a tour has been found that is as good as the LP's rows ask for."""
        return relaxation.target != self._target

    @property
    def _target(self) -> int:
        return self._incumbent.objective.target(self._incumbent.value)

    @property
    def _nearly(self) -> float:
        return _NEARLY * self._incumbent.mean_edge

    def _solve(self, node: Node, relaxation: Relaxation) -> bool:
        for batch in count(1):
            self._incumbent.check_clock()
            if (is_solved := relaxation.solve(self._incumbent.cutoff)) is not None:
                break
            if batch % _BATCHES_BETWEEN_BOUNDS == 0:
                self._price(node, relaxation)
        return bool(is_solved)

    def _price(self, node: Node, relaxation: Relaxation) -> tuple[Prices, Step]:
        prices, step = relaxation.price(self._nearly)
        if prices.bound > node.bound:
            if self._keep_proof or not node.depth:
                node.bounding = step  # first, in case of an interrupt
            node.bound = prices.bound
        return prices, step

    def _is_tailing_off(
        self, values: list[float], limits: _Thoroughness, cuts: list[Cut], relaxation: Relaxation
    ) -> bool:
        if len(values) <= limits.passes:
            return False
        gain = max(values[-limits.passes :]) - max(values[: -limits.passes])
        if gain >= limits.share * self._gap(values[-1]):
            return False
        return not cuts or bool(violations(pack(cuts), relaxation.point()).max() < limits.deep)

    def _gap(self, value: float) -> float:
        return min(self._incumbent.cutoff - value, self._incumbent.wide_gap)

    def _needs_exactness(self, node: Node, relaxation: Relaxation) -> bool:
        """Tell whether only the errors of an inexact LP keep the node open.

        Many a node comes close by chance, and a split closes it for less than the simplex method.
        """
        x = relaxation.x
        if relaxation.is_exact or np.count_nonzero(x) > _MOST_EXACT:
            return False
        is_close = relaxation.lp_value > (1 - _PRECISION) * self._incumbent.cutoff
        node.close_calls = node.close_calls + 1 if is_close else 0
        return node.close_calls > _CLOSE_CALLS or not ((x > 0.05) & (x < 0.95)).any()

    def _eliminate(
        self, node: Node, relaxation: Relaxation, prices: Prices, step: Step, is_last: bool
    ) -> None:
        """Kill the edges that are too dear. Each time lengthens the proof, so wait for many."""
        most, before = self._incumbent.most_cost, relaxation.live
        if before is None and not is_last and most - prices.value >= self._incumbent.mean_edge:
            return
        live = prices.survivors(most, _MOST_LIVE)
        if live is None:
            return
        if before is None or len(live) < (0.98 if is_last else 0.6) * len(before):
            if self._keep_proof:
                node.eliminations.append(step)
            relaxation.restrict(live)
