"""The LP's matrix as a product: from edges to the shores that they cross, and from those to rows.

A *slot* is a shore. Similar shores get neighbouring slots, so an edge's crossings fill few bytes.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.compiled import compiled, inlined, inner
from cspbench.graphs.support import Edges
from cspbench.priced.cuts.membership import Membership, larger_terms, membership
from cspbench.priced.cuts.rows import Rows
from cspbench.priced.lp.first_order.lanes import BITS, add_to_marked, sum_marked
from cspbench.priced.lp.frame import Frame
from cspbench.priced.network import level_count

Singles = NDArray[np.float32]
_Indices = NDArray[np.uint32]


class Matrix(NamedTuple):
    slots: int
    bits: Singles
    # Column j crosses the slots of its two `ends`, and of `blocks[start[j]:start[j + 1]]`.
    ends: _Indices
    start: _Indices
    blocks: _Indices
    # Row i has the terms `terms[i]` to `terms[i + 1]`.
    terms: _Indices
    slot: _Indices
    weight: Singles


def aligned_zeros(count: int) -> Singles:
    """Return zeros of which no eight straddle two cache lines."""
    spare = np.zeros(count + 8, np.float32)
    return spare[-spare.ctypes.data % 32 // 4 :][:count]


_BITS = aligned_zeros(BITS.size)
_BITS[:] = BITS.ravel()


def build_matrix(frame: Frame, rows: Rows, edges: Edges) -> Matrix:
    """The first columns are the misses. Each has its slot at both ends, which doubles it."""
    n, levels, larger = len(frame.rank), level_count(frame.network), larger_terms(rows)
    shores = membership(rows, larger[np.argsort(_likeness(rows, larger, frame.rank))], n)
    outflows = shores.width + levels - n if frame.network.is_directed else -1
    start, blocks = _crossings(shores, edges, outflows)
    misses = np.arange(n, n + frame.misses, dtype=np.uint32).repeat(2).reshape(-1, 2)
    weight = rows.weight.astype(np.float32)
    if frame.has_budget:
        weight[: rows.start[1]] *= frame.weight_scale
    return Matrix(
        slots=shores.width + levels + -levels % 8,
        bits=_BITS,
        ends=np.concatenate((misses, edges)).astype(np.uint32) + np.uint32(shores.width),
        start=np.concatenate((np.zeros(frame.misses, np.uint32), start)),
        blocks=blocks,
        terms=rows.start.astype(np.uint32),
        slot=shores.slot.astype(np.uint32),
        weight=weight,
    )


@inner
def charge_slots(matrix: Matrix, multipliers: Singles, charges: Singles) -> None:
    for slot in range(matrix.slots):
        charges[slot] = 0
    for row in range(len(multipliers)):
        for term in range(matrix.terms[row], matrix.terms[row + 1]):
            charges[matrix.slot[term]] += matrix.weight[term] * multipliers[row]


@inlined
def column_charge(matrix: Matrix, column: int, charges: Singles) -> np.float32:
    first, end = matrix.start[column], matrix.start[column + 1]
    total: np.float32 = sum_marked(matrix.blocks, matrix.bits, charges, first, end)
    return np.float32(total + charges[matrix.ends[column, 0]] + charges[matrix.ends[column, 1]])


@inlined
def add_column(matrix: Matrix, column: int, amount: np.float32, levels: Singles) -> None:
    first, end = matrix.start[column], matrix.start[column + 1]
    add_to_marked(matrix.blocks, matrix.bits, levels, first, end, amount)
    levels[matrix.ends[column, 0]] += amount
    levels[matrix.ends[column, 1]] += amount


@inlined
def row_level(matrix: Matrix, row: int, levels: Singles) -> np.float32:
    total = np.float32(0)
    for term in range(matrix.terms[row], matrix.terms[row + 1]):
        total += matrix.weight[term] * levels[matrix.slot[term]]
    return total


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
def _crossings(shores: Membership, edges: Edges, outflows: int) -> tuple[_Indices, _Indices]:
    """An arc also crosses the slot of its tail among those from `outflows` up, if there are any."""
    bits, busy = shores.bits, shores.busy
    room = 0
    for edge in range(len(edges)):
        room += 8 * (busy[edges[edge, 0], 0] + busy[edges[edge, 1], 0]) + 3
    start, blocks, size = np.zeros(len(edges) + 1, np.uint32), np.empty(room, np.uint32), 0
    for edge in range(len(edges)):
        for side in range(2):
            u, v = edges[edge, side], edges[edge, 1 - side]
            for i in range(1, busy[u, 0] + 1):
                word = busy[u, i]
                crossed = bits[u, word] ^ bits[v, word]
                if crossed and (side == 0 or not bits[v, word]):
                    for byte in range(8):
                        pattern = np.int64(crossed >> np.uint64(8 * byte)) & 255
                        blocks[np.uint64(size)] = (8 * word + byte) << 8 | pattern
                        size += pattern != 0
        if outflows >= 0:
            slot = outflows + edges[edge, 0]
            blocks[size], size = slot >> 3 << 8 | 1 << (slot & 7), size + 1
        blocks[size] = 0
        size += size % 2
        start[edge + 1] = size
    return start, blocks[:size]
