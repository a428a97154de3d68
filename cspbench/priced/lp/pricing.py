"""Bounds over all edges from any multipliers, in exact integer arithmetic.

The LP only suggests the multipliers, so its rounding errors cannot make a bound wrong. The argument
is in docs/certificates.md; the checker repeats the computation with code of its own.
"""

from dataclasses import dataclass

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from cspbench.arrays import Bools, Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Edges
from cspbench.priced.cuts.rows import Rows
from cspbench.proof.certificate import LARGEST_LOAD, SCALE

_NO_EDGE = 1 << 60


@dataclass(frozen=True)
class Prices:
    """All in units of 1 / SCALE."""

    reduced: Ints  # cost of each live edge
    cheapest: Ints  # the two least reduced costs at each vertex
    twice_bound: int

    @property
    def bound(self) -> int:
        return -(-self.twice_bound // (2 * SCALE))

    def is_negative(self, edge: int) -> bool:
        """Tell whether a reduced cost is below zero by more than the multipliers' rounding."""
        return bool(self.reduced[edge] < -1e-4 * SCALE)

    def survivors(self, edges: Edges, live: Bools, length: int) -> Bools:
        """Mark the live edges that a tour shorter than `length` might use."""
        room = min(2 * SCALE * (length - 1) - self.twice_bound, 4 * _NO_EDGE)
        return _within(edges, live, self.reduced, self.cheapest, room)


def round_multipliers(rows: Rows, duals: Floats, n: int) -> Ints:
    """Scale to integers, shrunk if need be so that no reduced cost can overflow."""
    scaled = np.nan_to_num(duals * SCALE, posinf=0.0).clip(0)
    shrink = min(1.0, LARGEST_LOAD / (2 * _largest_load(rows, scaled, n) + 1))
    return np.asarray(np.rint(scaled * shrink), np.int64)


def price(costs: Ints, edges: Edges, live: Bools, rows: Rows, multipliers: Ints) -> Prices:
    reduced, cheapest = _reduced_costs(costs, edges, live, rows, multipliers)
    constant = sum(map(int.__mul__, multipliers.tolist(), rows.rhs.tolist()))
    pairs = cheapest.sum(axis=1)
    return Prices(reduced, cheapest, 2 * constant + sum(pairs[pairs < 0].tolist()))


@compiled
def _largest_load(rows: Rows, multipliers: Floats, n: int) -> float:
    code, load, largest = rows.code, np.zeros(n), 0.0
    for row in range(len(multipliers)):
        term = rows.start[row]
        while term < rows.start[row + 1]:
            for i in range(term + 2, term + 2 + code[term + 1]):
                load[code[i]] += multipliers[row] * abs(code[term])
                largest = max(largest, load[code[i]])
            term += 2 + code[term + 1]
    return largest


@compiled
def _reduced_costs(
    costs: Ints, edges: Edges, live: Bools, rows: Rows, multipliers: Ints
) -> tuple[Ints, Ints]:
    """An edge crosses δ(S) once for each end in S, less twice if both are."""
    code, n, shores = rows.code, len(costs), 0
    for row in range(len(multipliers)):
        term = rows.start[row]
        while term < rows.start[row + 1]:
            shores += code[term + 1] > 1
            term += 2 + code[term + 1]
    member = np.zeros((n, shores // 64 + 1), np.uint64)
    weight, potential, shore = np.zeros(shores + 1, np.int64), np.zeros(n, np.int64), 0
    for row in range(len(multipliers)):
        term = rows.start[row]
        while term < rows.start[row + 1]:
            size = code[term + 1]
            weight[shore] = multipliers[row] * code[term]
            for i in range(term + 2, term + 2 + size):
                potential[code[i]] += weight[shore]
                if size > 1:
                    member[code[i], shore // 64] |= np.uint64(1) << np.uint64(shore % 64)
            shore += size > 1
            term += 2 + size
    reduced, cheapest = np.full(len(edges), _NO_EDGE), np.full((n, 2), _NO_EDGE)
    for edge in range(len(edges)):
        if live[edge]:
            u, v = edges[edge, 0], edges[edge, 1]
            cost = SCALE * costs[u, v] - potential[u] - potential[v]
            for word in range(member.shape[1]):
                both = member[u, word] & member[v, word]
                while both:
                    bit: int = trailing_zeros(both)  # type: ignore[call-arg]
                    cost += 2 * weight[64 * word + np.int64(bit)]
                    both &= both - np.uint64(1)
            reduced[edge] = cost
            for end in (u, v):
                if cost < cheapest[end, 1]:
                    cheapest[end, 1] = max(cost, cheapest[end, 0])
                    cheapest[end, 0] = min(cost, cheapest[end, 0])
    return reduced, cheapest


@compiled
def _within(edges: Edges, live: Bools, reduced: Ints, cheapest: Ints, room: int) -> Bools:
    result = np.zeros(len(edges), np.bool_)
    for edge in range(len(edges)):
        if live[edge]:
            extra = 0
            for end in (edges[edge, 0], edges[edge, 1]):
                first, second = cheapest[end, 0], cheapest[end, 1]
                extra += first + max(reduced[edge], second) - min(0, first + second)
            result[edge] = extra <= room
    return result
