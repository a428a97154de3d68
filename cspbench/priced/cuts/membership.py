"""Which shores hold each vertex, as bits. An edge crosses the shores on which its ends differ."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.jit.decorators import compiled
from cspbench.priced.cuts.rows import Rows


class Membership(NamedTuple):
    """Each term has a slot: a bit, or for a shore of one vertex, `width` plus that vertex."""

    slot: Ints
    width: int
    bits: NDArray[np.uint64]  # a row of words for each vertex
    busy: NDArray[np.uint16]  # for each vertex, how many of its words are not zero, and which


def membership(rows: Rows, rank: Ints) -> Membership:
    """Similar shores get neighbouring bits. `rank` orders the vertices along a tour."""
    larger = np.flatnonzero(rows.end - rows.first != 1)
    return _with_bits(rows, larger[np.argsort(_likeness(rows, larger, rank))], len(rank))


@compiled
def _likeness(rows: Rows, larger: Ints, rank: Ints) -> Ints:
    """Return keys that are close for shores of a like size and place."""
    keys = np.empty(len(larger), np.int64)
    for i in range(len(larger)):
        first, end = rows.first[larger[i]], rows.end[larger[i]]
        lowest, total = len(rank), 0
        for entry in range(first, end):
            lowest, total = min(lowest, rank[rows.code[entry]]), total + rank[rows.code[entry]]
        size_class = (end - first > 40) + (end - first > 160) + (end - first > 640)
        keys[i] = (size_class << 48) + (lowest >> 3 << 24) + total // max(1, end - first)
    return keys


@compiled
def _with_bits(rows: Rows, larger: Ints, n: int) -> Membership:
    """Give bits to the terms with several vertices, in the order of `larger`."""
    words = len(larger) // 64 + 1
    bits, busy = np.zeros((n, words), np.uint64), np.zeros((n, words + 1), np.uint16)
    slot = np.empty(len(rows.weight), np.int64)
    for term in range(len(slot)):
        slot[term] = 64 * words + rows.code[rows.end[term] - 1]
    for bit in range(len(larger)):
        term, word = larger[bit], bit // 64
        slot[term] = bit
        for i in range(rows.first[term], rows.end[term]):
            v = rows.code[i]
            if not bits[v, word]:
                busy[v, 0] += 1
                busy[v, busy[v, 0]] = word
            bits[v, word] |= np.uint64(1) << np.uint64(bit % 64)
    return Membership(slot, 64 * words, bits, busy)
