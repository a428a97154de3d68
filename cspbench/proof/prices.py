"""The reduced costs that multipliers give to edges, in units of 1 / SCALE."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.allowance import BATCH, TERM, Allowance
from cspbench.proof.claim import Claim, Edges, in_blocks
from cspbench.proof.families import DerivedCut, Shore
from cspbench.proof.fields import require
from cspbench.proof.units import LARGEST_LOAD, SCALE

_BITS = np.arange(256)[:, None] >> np.arange(8) & 1  # row b holds the bits of the byte b
_TOO_LARGE = "the multipliers are too large for exact 64-bit arithmetic"


class ReducedCosts:
    """A tour that meets the cuts costs at least `constant` plus the reduced costs of its edges."""

    def __init__(
        self, claim: Claim, weighted: Sequence[tuple[DerivedCut, int]], allowance: Allowance
    ) -> None:
        self._claim, self._allowance, n = claim, allowance, claim.problem.stops
        terms = sum(len(cut.terms) + len(cut.misses) for cut, _ in weighted)
        allowance.spend(BATCH + n + TERM * terms)
        totals, penalties, flows = _add_up(weighted, n)
        self.constant = sum(multiplier * inequality.rhs for inequality, multiplier in weighted)
        self.constant -= claim.most_penalty(penalties)

        allowance.spend(sum(map(len, totals)) // 2)
        require(max(map(abs, [*totals.values(), *flows])) <= LARGEST_LOAD, _TOO_LARGE)
        singles = _Shores([item for item in totals.items() if len(item[0]) == 2], n)
        larger = [item for item in totals.items() if len(item[0]) > 2]
        self._batches = [_Shores(larger[i : i + 64], n) for i in range(0, len(larger), 64)]
        # An edge is charged only by what holds one of its ends, so twice the load at most.
        flow, everything = np.array(flows, np.int64), [singles, *self._batches]
        load = sum((s.at_each_stop(_in_units(s.weights)) for s in everything), _in_units(flow))
        require(load.max() <= LARGEST_LOAD // SCALE, _TOO_LARGE)

        # Each end of an edge bears half of its visit cost.
        own = singles.at_each_stop(singles.weights) - SCALE // 2 * claim.visit_costs
        self._leaving, self._entering = own + flow, own - flow

    def reduced(self, edges: Edges) -> Ints:
        costs = self._claim.costs
        self._allowance.spend((BATCH + edges.shape[1] + len(costs)) * (1 + len(self._batches)))
        reduced = np.empty(edges.shape[1], np.int64)
        for place, (u, v) in in_blocks(edges):
            reduced[place] = SCALE * costs[u, v] - self._leaving[u] - self._entering[v]
        for shores in self._batches:
            shores.charge(edges, reduced)
        return reduced

    def edges_below(self, limit: int) -> Edges:
        """List, among others, every edge whose reduced cost is below the limit.

        The larger shores lower its cost by no more than their positive weights at its two ends.
        """
        costs = self._claim.costs
        self._allowance.spend(costs.size)
        shared = sum(s.at_each_stop(np.maximum(s.weights, 0)) for s in self._batches)
        leaving, entering = self._leaving + shared, self._entering + shared

        def may_be_below(u: slice, v: slice) -> Bools:
            return np.asarray(SCALE * costs[u, v] - entering[v] - leaving[u, None] < limit)

        return self._claim.edges(may_be_below)


class _Shores:
    """Sets of stops, each with a weight."""

    def __init__(self, weighted: list[tuple[Shore, int]], stops: int) -> None:
        self.weights = np.array([weight for _, weight in weighted], np.int64)
        self._sizes = np.array([len(shore) // 2 for shore, _ in weighted], np.int64)
        self._members = np.frombuffer(b"".join(shore for shore, _ in weighted), np.uint16)
        self._stops = stops

    def at_each_stop(self, values: Ints) -> Ints:
        """Add up the values of the shores that hold each stop."""
        sums = np.zeros(self._stops, np.int64)
        np.add.at(sums, self._members, np.repeat(values, self._sizes))
        return sums

    def charge(self, edges: Edges, reduced: Ints) -> None:
        """Take each weight off the edges that cross its shore. There may be 64: a bit for each."""
        inside = self.at_each_stop(1 << np.arange(len(self.weights))).astype("<i8")
        eights = np.split(self.weights, range(8, len(self.weights), 8))
        sums = [_BITS[:, : len(weights)] @ weights for weights in eights]
        for place, (u, v) in in_blocks(edges):
            crossed = inside[u] ^ inside[v]
            some = np.flatnonzero(crossed)
            patterns = crossed[some].view(np.uint8).reshape(-1, 8).T
            reduced[place][some] -= sum(map(np.take, sums, patterns))


def _add_up(
    weighted: Sequence[tuple[DerivedCut, int]], stops: int
) -> tuple[dict[Shore, int], dict[int, int], list[int]]:
    """Return the coefficient of each x(δ(S)), of each group's m, and of each stop's flow."""
    totals, penalties, flows = defaultdict[Shore, int](int), defaultdict[int, int](int), [0] * stops
    for inequality, multiplier in weighted:
        for weight, shore in inequality.terms:
            totals[shore] += multiplier * weight
        for weight, group in inequality.misses:
            penalties[group] += 2 * multiplier * weight
        if inequality.flow is not None:
            flows[inequality.flow] += multiplier
    return totals, penalties, flows


def _in_units(weights: Ints) -> Ints:
    """Return their sizes, rounded up to whole costs so that their sum cannot overflow."""
    return -(-abs(weights) // SCALE)
