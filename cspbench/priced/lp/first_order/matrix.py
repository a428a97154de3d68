"""The LP's matrix as a product: from edges to the shores that they cross, and from those to rows.

A *slot* is a shore. Similar shores get neighbouring slots, so an edge's crossings fill few
*blocks* of sixteen slots. A column has an even number of blocks, so that two sums run side by side.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.graphs.support import Edges
from cspbench.jit.decorators import compiled, inlined, inner
from cspbench.jit.lanes import WIDTH, Singles, load, marked, spread, store, total
from cspbench.priced.cuts import levels
from cspbench.priced.cuts.membership import Membership, membership
from cspbench.priced.cuts.rows import Rows, divisors
from cspbench.priced.lp.frame import LpFrame

Indices = NDArray[np.uint32]
Marks = NDArray[np.uint16]  # a bit for each lane


class Matrix(NamedTuple):
    slots: int
    # Column j crosses the slots of its two `ends`, and the marked ones of its blocks.
    ends: Indices
    start: Indices  # of each column's blocks
    block: Indices
    marks: Marks
    # Term t is `weight[t]` times a slot, in a row. The terms are in the order of the rows.
    row: Indices
    slot: Indices
    weight: Singles


def build_matrix(frame: LpFrame, rows: Rows, edges: Edges) -> Matrix:
    """The first columns are the misses. Each has its slot at both ends, which doubles it."""
    network, shores = frame.objective.network, membership(rows, frame.rank)
    outflows = shores.width + levels.first_outflow(network) if network.is_directed else -1
    start, block, marks = _crossings(shores, edges, outflows)
    misses = levels.of_misses(network)[: frame.misses].repeat(2).reshape(-1, 2)
    row = np.arange(len(rows.rhs), dtype=np.uint32).repeat(np.diff(rows.start))
    weight, count = (rows.weight / divisors(rows)[row]).astype(np.float32), levels.count(network)
    frame.scale(weight, rows.start)
    return Matrix(
        slots=shores.width + count + -count % WIDTH,
        ends=np.concatenate((misses, edges)).astype(np.uint32) + np.uint32(shores.width),
        start=np.concatenate((np.zeros(frame.misses, np.uint32), start)),
        block=block,
        marks=marks,
        row=row,
        slot=shores.slot.astype(np.uint32),
        weight=weight,
    )


def with_columns(matrix: Matrix, columns: Ints) -> Matrix:
    start, block, marks = _blocks_of(matrix, columns)
    return matrix._replace(ends=matrix.ends.take(columns, 0), start=start, block=block, marks=marks)


@inner
def charge_slots(matrix: Matrix, multipliers: Singles, charges: Singles) -> None:
    for slot in range(matrix.slots):
        charges[slot] = 0
    for term in range(len(matrix.slot)):
        charges[matrix.slot[term]] += matrix.weight[term] * multipliers[matrix.row[term]]


@inner
def sum_rows(matrix: Matrix, totals: Singles, sums: Singles) -> None:
    """Add up each row's slots, and clear those."""
    for row in range(len(sums)):
        sums[row] = 0
    for term in range(len(matrix.slot)):
        sums[matrix.row[term]] += matrix.weight[term] * totals[matrix.slot[term]]
    for slot in range(matrix.slots):
        totals[slot] = 0


@inlined
def column_charge(matrix: Matrix, column: int, charges: Singles) -> np.float32:
    even = odd = spread(0)
    i, end = np.uint64(matrix.start[column]), np.uint64(matrix.start[column + 1])
    while i < end:
        even = even + marked(load(charges, matrix.block[i]), matrix.marks[i])
        i += np.uint64(1)
        odd = odd + marked(load(charges, matrix.block[i]), matrix.marks[i])
        i += np.uint64(1)
    at_ends = charges[matrix.ends[column, 0]] + charges[matrix.ends[column, 1]]
    return np.float32(total(even + odd) + at_ends)


@inlined
def add_column(matrix: Matrix, column: int, amount: np.float32, totals: Singles) -> None:
    i, end = np.uint64(matrix.start[column]), np.uint64(matrix.start[column + 1])
    while i < end:
        for _ in range(2):
            block = matrix.block[i]
            store(totals, block, load(totals, block) + marked(spread(amount), matrix.marks[i]))
            i += np.uint64(1)
    totals[matrix.ends[column, 0]] += amount
    totals[matrix.ends[column, 1]] += amount


@compiled
def _crossings(shores: Membership, edges: Edges, outflows: int) -> tuple[Indices, Indices, Marks]:
    """An arc also crosses the slot of its tail among those from `outflows` up, if there are any."""
    bits, busy, in_a_word = shores.bits, shores.busy, 64 // WIDTH
    room = 0
    for edge in range(len(edges)):
        room += in_a_word * (busy[edges[edge, 0], 0] + busy[edges[edge, 1], 0]) + 3
    start, size = np.zeros(len(edges) + 1, np.uint32), 0
    block, marks = np.empty(room, np.uint32), np.empty(room, np.uint16)
    for edge in range(len(edges)):
        for side in range(2):
            u, v = edges[edge, side], edges[edge, 1 - side]
            for i in range(1, busy[u, 0] + 1):
                word = busy[u, i]
                crossed = bits[u, word] ^ bits[v, word]
                if crossed and (side == 0 or not bits[v, word]):
                    for part in range(in_a_word):
                        at, pattern = np.uint64(size), np.uint16(crossed >> np.uint64(WIDTH * part))
                        block[at], marks[at] = in_a_word * word + part, pattern
                        size += pattern != 0
        if outflows >= 0:
            slot = outflows + edges[edge, 0]
            block[size], marks[size], size = slot // WIDTH, 1 << slot % WIDTH, size + 1
        block[size] = marks[size] = 0
        size += size % 2
        start[edge + 1] = size
    return start, block[:size], marks[:size]


@compiled
def _blocks_of(matrix: Matrix, columns: Ints) -> tuple[Indices, Indices, Marks]:
    start, size = np.zeros(len(columns) + 1, np.uint32), np.uint64(0)
    block, marks = np.empty_like(matrix.block), np.empty_like(matrix.marks)
    for place in range(len(columns)):
        j = columns[place]
        for i in range(np.uint64(matrix.start[j]), np.uint64(matrix.start[j + 1])):
            block[size], marks[size] = matrix.block[i], matrix.marks[i]
            size += np.uint64(1)
        start[place + 1] = size
    return start, block[:size], marks[:size]
