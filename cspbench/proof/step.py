"""One step of a proof: from multipliers to a bound, and to the edges that it leaves."""

from collections import Counter
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.proof.certificate import LARGEST_LOAD, SCALE
from cspbench.proof.families import Inequality
from cspbench.proof.fields import require

Edges = NDArray[np.int16]  # two rows: the ends

# Stands for the reduced cost of an edge that is not there. Any finite value would be sound; this
# one is above every true reduced cost, and the sums below still fit in 64 bits.
_NO_EDGE = 1 << 60


def apply_step(
    costs: Ints, edges: Edges, weighted: Sequence[tuple[Inequality, int]], claim: int
) -> tuple[int, Edges]:
    """Bound the tours on `edges` that satisfy the inequalities.

    Return the bound, and the edges that such a tour can use if it is shorter than `claim`.
    """
    reduced = _reduced_costs(costs, edges, weighted)
    first, second = _two_least(len(costs), edges, reduced)
    # Twice a tour's scaled length is at least the constant plus, at each of its vertices, the
    # reduced costs of its two edges there.
    constant = 2 * sum(multiplier * inequality.rhs for inequality, multiplier in weighted)
    least = np.minimum(0, first + second)
    twice_bound = constant + sum(least.tolist())
    extra = sum(first[end] + np.maximum(reduced, second[end]) - least[end] for end in edges)
    room = max(-1, min(2 * SCALE * (claim - 1) - twice_bound, 4 * _NO_EDGE))
    return -(-twice_bound // (2 * SCALE)), edges[:, np.asarray(extra) <= room]


def _reduced_costs(costs: Ints, edges: Edges, weighted: Sequence[tuple[Inequality, int]]) -> Ints:
    weights: Counter[tuple[int, ...]] = Counter()
    for inequality, multiplier in weighted:
        for weight, shore in inequality.terms:
            weights[tuple(shore)] += multiplier * weight
    u, v = edges.astype(np.intp)
    reduced: Ints = SCALE * costs[u, v]
    load = np.zeros(len(costs), np.int64)
    for members, weight in weights.items():
        inside = np.zeros(len(costs), bool)
        inside[list(members)] = True
        # An edge is charged only by shores that hold one of its ends, so twice the load at most.
        fits = abs(weight) + int(load[inside].max(initial=0)) <= LARGEST_LOAD
        require(fits, "the multipliers are too large for exact 64-bit arithmetic")
        load[inside] += abs(weight)
        reduced[inside[u] != inside[v]] -= weight
    return reduced


def _two_least(n: int, edges: Edges, reduced: Ints) -> tuple[Ints, Ints]:
    table = np.full((n, n + 1), _NO_EDGE)
    table[edges[0], edges[1]] = table[edges[1], edges[0]] = reduced
    table.partition(1, axis=1)
    return table[:, 0], table[:, 1]
