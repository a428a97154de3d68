"""The reduced costs that multipliers give to edges, in units of 1 / SCALE."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.allowance import BATCH, TERM, Allowance
from cspbench.proof.claim import Claim, Edges
from cspbench.proof.families import Inequality, Shore
from cspbench.proof.fields import require
from cspbench.proof.units import LARGEST_LOAD, SCALE

_BITS = np.arange(256)[:, None] >> np.arange(8) & 1  # row b holds the bits of the byte b
_BLOCK = 1 << 20  # edges that are worked on at a time


class Prices:
    """A tour that meets the cuts costs at least `constant` plus the reduced costs of its edges."""

    def __init__(
        self, claim: Claim, weighted: Sequence[tuple[Inequality, int]], allowance: Allowance
    ) -> None:
        self._claim, self._costs, self._allowance = claim, claim.costs, allowance
        problem, n = claim.problem, claim.problem.stops
        terms = sum(len(cut.terms) + len(cut.misses) for cut, _ in weighted)
        allowance.spend(BATCH + n + TERM * terms)
        totals: dict[Shore, int] = defaultdict(int)
        penalties: dict[int, int] = defaultdict(int)
        flows = [0] * n
        for inequality, multiplier in weighted:
            for weight, shore in inequality.terms:
                totals[shore] += multiplier * weight
            for weight, group in inequality.misses:
                penalties[group] += 2 * multiplier * weight
            if inequality.flow is not None:
                flows[inequality.flow] += multiplier
        self.constant = sum(multiplier * inequality.rhs for inequality, multiplier in weighted)
        if claim.unserved is not None:
            self.constant -= claim.unserved.most_penalty(penalties)
        sizes = np.array([len(shore) // 2 for shore in totals], np.int64)
        allowance.spend(int(sizes.sum()))
        members = np.frombuffer(b"".join(totals), np.uint16)

        def at_each_stop(values: Ints) -> Ints:
            sums = np.zeros(n, np.int64)
            np.add.at(sums, members, np.repeat(values, sizes))
            return sums

        # An edge is charged only by shores that hold one of its ends, so twice the load at most.
        fault = "the multipliers are too large for exact 64-bit arithmetic"
        require(max(map(abs, [*totals.values(), *flows])) <= LARGEST_LOAD, fault)
        weights, flow = np.array(list(totals.values()), np.int64), np.array(flows, np.int64)
        load = at_each_stop(-(-abs(weights) // SCALE)) - (-flow // SCALE)
        require(load.max() <= LARGEST_LOAD // SCALE, fault)

        # Each end of an edge bears half of its visit cost.
        own = at_each_stop(weights * (sizes == 1)) - SCALE // 2 * problem.visit_costs
        self._leaving, self._entering = own + flow, own - flow
        self._shared = at_each_stop(np.maximum(weights, 0) * (sizes > 1))
        self._weights = weights[sizes > 1]
        self._members = members[np.repeat(sizes > 1, sizes)]
        self._shore = np.repeat(np.arange(len(self._weights)), sizes[sizes > 1])

    def reduced(self, edges: Edges) -> Ints:
        self._allowance.spend(
            (BATCH + edges.shape[1] + len(self._costs)) * (1 + len(self._weights) // 64)
        )
        parts = np.array_split(edges, 1 + edges.shape[1] // _BLOCK, axis=1)
        return np.concatenate([self._reduced(*part.astype(np.intp)) for part in parts])

    def edges_below(self, limit: int) -> Edges:
        """List, among others, every edge whose reduced cost is below the limit.

        The larger shores lower its cost by no more than their positive weights at its two ends.
        """
        self._allowance.spend(self._costs.size)
        leaving, entering = self._leaving + self._shared, self._entering + self._shared

        def may_be_below(u: slice, v: slice) -> Bools:
            return np.asarray(SCALE * self._costs[u, v] - entering[v] - leaving[u, None] < limit)

        return self._claim.edges(may_be_below)

    def _reduced(self, u: Ints, v: Ints) -> Ints:
        reduced: Ints = SCALE * self._costs[u, v] - self._leaving[u] - self._entering[v]
        # 64 shores at a time: a bit for each says whether a stop is inside.
        for first in range(0, len(self._weights), 64):
            entries = slice(*np.searchsorted(self._shore, [first, first + 64]))
            inside = np.zeros(len(self._costs), "<u8")
            bits = np.uint64(1) << (self._shore[entries] - first).astype(np.uint64)
            np.add.at(inside, self._members[entries], bits)
            crossed = inside[u] ^ inside[v]
            some = np.flatnonzero(crossed)
            charge = np.zeros(len(some), np.int64)
            for byte, patterns in enumerate(crossed[some].view(np.uint8).reshape(-1, 8).T):
                weights = self._weights[first + 8 * byte :][:8]
                charge += (_BITS[:, : len(weights)] @ weights).take(patterns)
            reduced[some] -= charge
        return reduced
