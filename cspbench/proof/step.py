"""One step of a proof: from reduced costs to a bound, and to the edges that it leaves."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.claim import Edges, in_blocks
from cspbench.proof.prices import ReducedCosts
from cspbench.proof.units import SCALE

# Stands for the reduced cost of an edge that is not there. Any finite value would be sound; this
# one is above every true reduced cost, and the sums below still fit in 64 bits.
_NO_EDGE = 1 << 60


def apply_step(
    prices: ReducedCosts, n: int, edges: Edges, claim: int, hubs: int = 0
) -> tuple[int, Edges]:
    """Bound the tours on `edges` that satisfy the inequalities.

    Return the bound, and the edges that such a tour can use if it is shorter than `claim`.
    """
    reduced = prices.reduced(edges)
    first, second = _two_least(n, edges, reduced)
    # A hub may have any of its edges. Each negative one counts, and any other adds what it costs.
    first[:hubs] = second[:hubs] = 0
    least = np.minimum(0, first + second)
    twice_bound = 2 * prices.constant + sum(least.tolist()) + _at_hubs(hubs, edges, reduced)
    room, survives = _room(twice_bound, claim), np.empty(len(reduced), bool)
    for place, ends in in_blocks(edges):
        extra = first[ends] + np.maximum(reduced[place], second[ends]) - least[ends]
        survives[place] = extra.sum(axis=0) <= room
    return -(-twice_bound // (2 * SCALE)), narrowed(edges, survives)


def narrowed(edges: Edges, is_kept: Bools) -> Edges:
    """Move the kept edges to the front, and return that part.

    The whole still holds the same edges, so all the cases on a path of the tree share one array.
    """
    for end in edges:
        end[:] = np.concatenate((end[is_kept], end[~is_kept]))
    return edges[:, : np.count_nonzero(is_kept)]


def first_edges(prices: ReducedCosts, n: int, claim: int, hubs: int = 0) -> Edges:
    """List all the edges that a tour shorter than `claim` can use, and few of the others."""
    deepest = -int(prices.reduced(prices.edges_below(0)).min(initial=0))
    # A dearer edge than this cannot make the sum of the two at a vertex negative.
    near = prices.edges_below(deepest)
    first, second = _two_least(n, near, reduced := prices.reduced(near))
    loss = sum(np.minimum(0, first + second)[hubs:].tolist()) + _at_hubs(hubs, near, reduced)
    room = _room(2 * prices.constant + loss, claim)
    # At each of its ends, an edge adds at least its reduced cost less `deepest`.
    return near[:, :0] if room < 0 else prices.edges_below(deepest + room // 2 + 1)


def _at_hubs(hubs: int, edges: Edges, reduced: Ints) -> int:
    """Add up the negative reduced costs, once for each end that is a hub."""
    return sum(sum(np.minimum(0, reduced[end < hubs]).tolist()) for end in edges) if hubs else 0


def _room(twice_bound: int, claim: int) -> int:
    return max(-1, min(2 * SCALE * (claim - 1) - twice_bound, 4 * _NO_EDGE))


def _two_least(n: int, edges: Edges, reduced: Ints) -> tuple[Ints, Ints]:
    """Twice a tour's reduced cost is the sum, over its vertices, of its two edges there."""
    first, second, ties = np.full(n, _NO_EDGE), np.full(n, _NO_EDGE), np.zeros(n, np.int64)
    for place, ends in in_blocks(edges):
        for end in ends:
            np.minimum.at(first, end, reduced[place])
    for place, ends in in_blocks(edges):
        for end in ends:
            is_least = reduced[place] == first[end]
            ties += np.bincount(end[is_least], minlength=n)
            np.minimum.at(second, end[~is_least], reduced[place][~is_least])
    return first, np.where(ties > 1, first, second)
