"""Bounding one node: rounds of solving, separating and pricing."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import count

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Relaxation, Step
from cspbench.priced.lp.simplex import pivots
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.node import Node


@dataclass(frozen=True)
class _Thoroughness:
    """Cutting ends once `rounds` rounds close under `share` of the gap, and no cut is `deep`."""

    least: float  # the violation that counts
    rounds: int
    share: float
    deep: float


_AT_ROOT = _Thoroughness(least=1e-3, rounds=10, share=0.01, deep=0.5)
_BELOW = _Thoroughness(least=0.02, rounds=2, share=0.05, deep=1.0)

_PATIENCE = 3  # rounds that a slack cut stays in the LP
_CORE = 5  # columns for each vertex
_NEARLY = 0.1  # edges whose reduced cost is below this share of a mean edge enter in advance
_BATCHES_BETWEEN_BOUNDS = 25


class Bounder:
    def __init__(
        self,
        incumbent: Incumbent,
        separator: Separator,
        after_round: Callable[[Relaxation], None],
        keep_proof: bool,
    ) -> None:
        self._incumbent = incumbent
        self._separator = separator
        self._after_round = after_round
        self._keep_proof = keep_proof
        self.rounds = 0

    def bound(self, node: Node, relaxation: Relaxation, required: Requirements) -> None:
        """Raise the node's bound until the node is closed, or until cuts no longer pay."""
        thoroughness = _BELOW if node.depth else _AT_ROOT
        values: list[float] = []
        while True:
            self.rounds += 1
            is_optimal = self._solve(node, relaxation)
            values.append(relaxation.lp.objective)
            prices, step = self._price(node, relaxation)
            cuts: list[Cut] = []
            if is_optimal and node.bound < self._incumbent.length:
                self._after_round(relaxation)
            if is_optimal and node.bound < self._incumbent.length:
                cuts = self._separator.separate(relaxation, required, thoroughness.least)
            if node.bound >= self._incumbent.length:
                return
            if self._is_tailing_off(values, thoroughness, cuts, relaxation):
                cuts = []
            missing = self._missing_edges(relaxation, prices, required.n)
            self._eliminate(node, relaxation, prices, step, not cuts and not len(missing))
            if is_optimal:
                # Dropping less and less as the rounds go on rules out going round in circles.
                lenience = 1 + len(values) // 100
                self._separator.pool.keep(relaxation.drop_idle_cuts(lenience * _PATIENCE))
                relaxation.drop_dear_edges(lenience * _CORE * required.n + 100)
            if not relaxation.add_cuts(cuts) and not len(missing):
                return
            relaxation.add_edges(missing)

    def _solve(self, node: Node, relaxation: Relaxation) -> bool:
        """Return True at the LP's optimum, and False if the core has no better tour."""
        for batch in count(1):
            self._incumbent.check_clock()
            status = relaxation.lp.solve(self._incumbent.cutoff)
            if status != pivots.UNFINISHED:
                break
            if batch % _BATCHES_BETWEEN_BOUNDS == 0:
                self._price(node, relaxation)
        return status == pivots.OPTIMAL

    def _price(self, node: Node, relaxation: Relaxation) -> tuple[Prices, Step]:
        prices, step = relaxation.price()
        if prices.bound > node.bound:
            node.bound, node.bounding = prices.bound, step if self._keep_proof else None
        return prices, step

    def _is_tailing_off(
        self, values: list[float], limits: _Thoroughness, cuts: list[Cut], relaxation: Relaxation
    ) -> bool:
        if len(values) <= limits.rounds or not cuts:
            return False
        gain = max(values[-limits.rounds :]) - max(values[: -limits.rounds])
        if gain >= limits.share * (self._incumbent.cutoff - values[-1]):
            return False
        return bool(violations(pack(cuts), relaxation.point()).max() < limits.deep)

    def _missing_edges(self, relaxation: Relaxation, prices: Prices, n: int) -> Ints:
        most = n // 2 + 10
        nearly = relaxation.missing_edges(prices, _NEARLY * self._incumbent.mean_edge, most)
        return nearly if len(nearly) and prices.is_negative(nearly[0]) else nearly[:0]

    def _eliminate(
        self, node: Node, relaxation: Relaxation, prices: Prices, step: Step, is_last: bool
    ) -> None:
        """Kill the edges that are too dear. Each time lengthens the proof, so wait for many."""
        live = prices.survivors(relaxation.edges, relaxation.live, self._incumbent.length)
        if np.count_nonzero(live) < (0.98 if is_last else 0.6) * np.count_nonzero(relaxation.live):
            relaxation.restrict(live)
            if self._keep_proof:
                node.eliminations.append(step)
