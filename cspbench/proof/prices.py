"""The reduced costs that multipliers give to edges, in units of 1 / SCALE."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.problem.model import Problem
from cspbench.proof.budget import BATCH, TERM, Budget
from cspbench.proof.certificate import LARGEST_LOAD, SCALE
from cspbench.proof.families import Inequality, Shore
from cspbench.proof.fields import require

Edges = NDArray[np.int16]  # two rows: the ends

_BITS = np.arange(256)[:, None] >> np.arange(8) & 1  # row b holds the bits of the byte b
_BLOCK = 1 << 20  # edges that are worked on at a time


class Prices:
    """A tour that meets the cuts costs at least `constant` plus the reduced costs of its edges."""

    def __init__(
        self, problem: Problem, weighted: Sequence[tuple[Inequality, int]], budget: Budget
    ) -> None:
        self._costs, self._budget, n = problem.costs, budget, problem.stops
        self.constant = sum(multiplier * inequality.rhs for inequality, multiplier in weighted)
        budget.spend(BATCH + n + TERM * sum(len(cut.terms) for cut, _ in weighted))
        totals: dict[Shore, int] = defaultdict(int)
        for inequality, multiplier in weighted:
            for weight, shore in inequality.terms:
                totals[shore] += multiplier * weight
        sizes = np.array([len(shore) // 2 for shore in totals], np.int64)
        budget.spend(int(sizes.sum()))
        members = np.frombuffer(b"".join(totals), np.uint16)

        def at_each_stop(values: Ints) -> Ints:
            sums = np.zeros(n, np.int64)
            np.add.at(sums, members, np.repeat(values, sizes))
            return sums

        # An edge is charged only by shores that hold one of its ends, so twice the load at most.
        fault = "the multipliers are too large for exact 64-bit arithmetic"
        require(max(map(abs, totals.values()), default=0) <= LARGEST_LOAD, fault)
        weights = np.array(list(totals.values()), np.int64)
        require(at_each_stop(-(-abs(weights) // SCALE)).max() <= LARGEST_LOAD // SCALE, fault)

        # Each end of an edge bears half of its visit cost.
        self._own = at_each_stop(weights * (sizes == 1)) - SCALE // 2 * problem.visit_costs
        self._reach = self._own + at_each_stop(np.maximum(weights, 0) * (sizes > 1))
        self._weights = weights[sizes > 1]
        self._members = members[np.repeat(sizes > 1, sizes)]
        self._shore = np.repeat(np.arange(len(self._weights)), sizes[sizes > 1])

    def reduced(self, edges: Edges) -> Ints:
        self._budget.spend(
            (BATCH + edges.shape[1] + len(self._costs)) * (1 + len(self._weights) // 64)
        )
        parts = np.array_split(edges, 1 + edges.shape[1] // _BLOCK, axis=1)
        return np.concatenate([self._reduced(*part.astype(np.intp)) for part in parts])

    def edges_below(self, limit: int) -> Edges:
        """List, among others, every edge whose reduced cost is below the limit.

        The multipliers lower an edge's cost by no more than the reach of its two ends.
        """
        n, found = len(self._costs), []
        self._budget.spend(n * n)
        height = 1 + _BLOCK // 8 // n
        for top in range(0, n, height):
            rows = slice(top, top + height)
            least = SCALE * self._costs[rows, top:] - self._reach[top:] - self._reach[rows, None]
            u, v = np.nonzero(least < limit)
            found.append((top + np.array([u[u < v], v[u < v]])).astype(np.int16))
        return np.concatenate(found, axis=1)

    def _reduced(self, u: Ints, v: Ints) -> Ints:
        reduced: Ints = SCALE * self._costs[u, v] - self._own[u] - self._own[v]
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
