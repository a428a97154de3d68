"""Bounding one node: passes of solving, separating and pricing."""

from collections.abc import Callable
from itertools import count

import numpy as np

from cspbench.graphs.support import Edges, are_among
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import violated
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.engines import made_exact
from cspbench.priced.lp.entering import edges_for_probes, missing_edges
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Relaxation, Step
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.passes import FewPasses, Passes, is_past_the_cutoff

_CORE = 5  # columns for each vertex
_NEARLY = 0.1  # edges whose reduced cost is below this share of a mean edge enter in advance
_BATCHES_BETWEEN_BOUNDS = 25
_MOST_EXACT = 2000  # edges in use, past which the simplex method is too slow to hand over to
_PRECISION = 1e-5  # of the first-order method, as a share of the objective
_CLOSE_CALLS = 2
_MOST_LIVE = 4_000_000
_FEWER, _FEWER_AT_LAST = 0.6, {True: 0.98, False: 0.65}  # of the live edges; by `is_exact`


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
        passes = Passes(self._incumbent, relaxation, not node.depth)
        if node.depth and isinstance(relaxation, FirstOrderRelaxation):
            self._cut_roughly(node, relaxation, required, passes.limits.least)
            passes = FewPasses(self._incumbent, relaxation)
        value = self._cut(node, relaxation, required, passes)
        if node.bound < self._incumbent.value and self._needs_exactness(node, relaxation):
            relaxation = made_exact(relaxation)
            passes = Passes(self._incumbent, relaxation, not node.depth)
            value = self._cut(node, relaxation, required, passes)
        if not node.depth:
            self.root_value = value
        return relaxation

    def _cut_roughly(
        self, node: Node, relaxation: FirstOrderRelaxation, required: Requirements, least: float
    ) -> None:
        """Find most of the cuts and edges that a split calls for, from the end of its probe."""
        relaxation.aim(self._target)
        for is_settled in (False, True):
            self._incumbent.check_clock()
            if is_settled:
                relaxation.solve_roughly()
            missing = self._missing(relaxation, relaxation.price(self._nearly)[0])
            if is_past_the_cutoff(self._incumbent, relaxation):
                relaxation.add_edges(missing)
                return
            cuts = self._separator.quickly(relaxation, required, least, is_settled)
            relaxation.add_cuts(cuts + violated(node.decisions, relaxation.point(), least))
            relaxation.add_edges(missing)

    def _cut(
        self, node: Node, relaxation: Relaxation, required: Requirements, passes: Passes
    ) -> float:
        """Return the best bound of the passes, before it is rounded up."""
        limits, best, is_loose = passes.limits, 0.0, False
        while True:
            self.passes += 1
            relaxation.aim(self._target, is_loose)
            is_solved = self._solve(node, relaxation)
            prices, step = self._price(node, relaxation)
            best = max(best, prices.unrounded)
            passes.count(prices)
            if is_solved and node.bound < self._incumbent.value:
                self._after_pass(relaxation)
            if node.bound >= self._incumbent.value:
                return best
            missing = self._missing(relaxation, prices)
            cuts: list[Cut] = []
            if is_solved and passes.want_cuts(len(missing) > 0):
                cuts = self._separate(node, relaxation, required, limits.least)
                if node.bound >= self._incumbent.value:  # the point was a better tour
                    return best
            if not (is_solved or len(missing) or is_loose) and relaxation.frame.own_rows:
                # The LP was cut off by its errors alone, to which those rows are prone.
                is_loose = True
                continue
            is_last = passes.are_over(cuts, len(missing) > 0)
            if relaxation.is_exact:
                cuts = [] if is_last else cuts
                is_last = not cuts and not len(missing)
            if is_behind := self.is_behind(relaxation):
                is_last, passes.values = False, []
            self._eliminate(node, relaxation, prices, step, is_last)
            if is_solved:
                # Dropping less and less as the passes go on rules out going round in circles.
                lenience = 1 + len(passes.values) // 100 * relaxation.is_exact
                self._separator.pool.keep(relaxation.drop_idle_cuts(lenience * limits.patience))
                most = lenience * _CORE * relaxation.n + 100
                relaxation.drop_dear_edges(most, self._incumbent.tour)
            is_changed = is_last or relaxation.add_cuts(cuts) or len(missing) or is_behind
            if relaxation.live is not None:
                missing = missing[are_among(missing, relaxation.live)]
            relaxation.add_edges(missing)
            if is_last:
                relaxation.add_edges(edges_for_probes(relaxation, prices))
            if is_last or (relaxation.is_exact and not is_changed):
                return best

    def is_behind(self, relaxation: Relaxation) -> bool:
        """Tell whether a tour has been found that is as good as the LP's rows ask for."""
        return relaxation.target != self._target

    @property
    def _target(self) -> int:
        return self._incumbent.objective.target(self._incumbent.value)

    @property
    def _nearly(self) -> float:
        return _NEARLY * self._incumbent.mean_edge

    def _separate(
        self, node: Node, relaxation: Relaxation, required: Requirements, least: float
    ) -> list[Cut]:
        is_hurried = node.depth and not (relaxation.is_exact or relaxation.is_whole)
        cuts = self._separator.quickly(relaxation, required, least, True) if is_hurried else []
        cuts = cuts or self._separator.separate(relaxation, required, least)
        if node.decisions:
            cuts += violated(node.decisions, relaxation.point(), least)
        return cuts

    def _missing(self, relaxation: Relaxation, prices: Prices) -> Edges:
        return missing_edges(relaxation, prices, self._nearly, relaxation.n // 2 + 10)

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

    def _needs_exactness(self, node: Node, relaxation: Relaxation) -> bool:
        """Tell whether only the errors of an inexact LP keep the node open.

        Many a node comes close by chance, and a split closes it for less than the simplex method.
        """
        if relaxation.is_exact or np.count_nonzero(relaxation.x) > _MOST_EXACT:
            return False
        is_close = relaxation.lp_value > (1 - _PRECISION) * self._incumbent.cutoff
        node.close_calls = node.close_calls + 1 if is_close else 0
        return node.close_calls > _CLOSE_CALLS or relaxation.is_whole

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
        share = _FEWER_AT_LAST[relaxation.is_exact] if is_last else _FEWER
        if before is None or len(live) < share * len(before):
            if self._keep_proof:
                node.eliminations.append(step)
            relaxation.restrict(live)
