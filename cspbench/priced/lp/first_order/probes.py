"""The iteration of `steps` on sixteen variants of one LP at once, one to a lane.

They share each walk over the matrix, so all of them cost about as much as three would one by one.
"""

from typing import NamedTuple

import numpy as np

from cspbench.jit.decorators import compiled, inlined, inner
from cspbench.jit.internals import trailing_zeros
from cspbench.jit.lanes import (
    WIDTH,
    Lanes,
    Singles,
    larger,
    load,
    marked,
    smaller,
    spread,
    store,
    total,
)
from cspbench.priced.lp.first_order.matrix import Indices, Marks, Matrix
from cspbench.priced.lp.first_order.steps import NAP, NEAR, ShoreLp, Start

_ABREAST = 4  # sums that run side by side


class Columns(NamedTuple):
    """The slots that each column crosses, filled up to a multiple of _ABREAST by a spare one."""

    start: Indices
    slot: Indices


class Variants(NamedTuple):
    """The lanes in which each column may be used, and in which each row holds."""

    columns: Marks
    rows: Marks


class Space(NamedTuple):
    """Lanes for each column, each row, and twice each slot and the spare one. All start as zero."""

    x: Singles
    y: Singles
    charges: Singles
    levels: Singles


@compiled
def written_out(matrix: Matrix) -> Columns:
    count = len(matrix.ends)
    start = np.zeros(count + 1, np.uint32)
    slot, size = np.empty(WIDTH * len(matrix.block) + (2 + _ABREAST) * count, np.uint32), 0
    for j in range(count):
        slot[size], slot[size + 1], size = matrix.ends[j, 0], matrix.ends[j, 1], size + 2
        for i in range(matrix.start[j], matrix.start[j + 1]):
            marks = int(np.int64(matrix.marks[i]))
            while marks:
                slot[size] = WIDTH * matrix.block[i] + trailing_zeros(marks)
                size, marks = size + 1, marks & marks - 1
        while size % _ABREAST:
            slot[size], size = matrix.slots, size + 1
        start[j + 1] = size
    return Columns(start, slot[:size])


@compiled
def probe_epoch(
    program: ShoreLp,
    columns: Columns,
    variants: Variants,
    start: Start,
    steps: int,
    space: Space,
) -> tuple[Singles, int]:
    """Leave the last multipliers in `space`. Return each lane's reduced costs · x, and the work."""
    awake, count, work = np.empty(len(start.x), np.uint32), 0, 0
    for j in range(len(start.x)):
        store(space.x, j, marked(spread(start.x[j]), variants.columns[j]))
    for i in range(len(start.y)):
        store(space.y, i, marked(spread(start.y[i]), variants.rows[i]))
    _charge_slots(program.matrix, space)
    for step in range(steps):
        if step % NAP == 0:
            count = _wake(program, columns, start, space, awake)
        keep = (step + 1) / (step + 2) if step < steps - 1 else 0.0
        _move_columns(program, columns, variants, start, awake[:count], keep, space)
        _move_rows(program, variants, start, keep, space)
        _charge_slots(program.matrix, space)
        work += count
    value, values = spread(0), np.empty(WIDTH, np.float32)
    for j in awake[:count]:
        value = value + load(space.x, j) * (spread(program.cost[j]) - _charge(columns, j, space))
    store(values, 0, value)
    return values, work


@inner
def _wake(program: ShoreLp, columns: Columns, start: Start, space: Space, awake: Indices) -> int:
    """List the columns that are used or nearly so in some lane, and return how many they are."""
    count = 0
    for j in range(len(start.x)):
        awake[count], x = j, load(space.x, j)
        if start.x[j] != 0 or total(x * x) > 0:
            count += 1
        else:
            gain = _charge(columns, j, space) - spread((1 - NEAR) * program.cost[j])
            count += total(larger(gain, spread(0))) > 0
    return count


@inner
def _move_columns(
    program: ShoreLp,
    columns: Columns,
    variants: Variants,
    start: Start,
    awake: Indices,
    keep: float,
    space: Space,
) -> None:
    for j in awake:
        x, reduced = load(space.x, j), spread(program.cost[j]) - _charge(columns, j, space)
        moved = smaller(larger(x - spread(start.tau[j]) * reduced, spread(0)), spread(1))
        moved = marked(moved, variants.columns[j])
        reflected = moved + moved - x
        store(space.x, j, marked(_next(moved, x, start.x[j], keep), variants.columns[j]))
        if total(reflected * reflected) > 0:
            i = np.uint64(columns.start[j])
            while i < columns.start[j + 1]:
                for _ in range(_ABREAST):
                    slot = columns.slot[i]
                    store(space.levels, slot, load(space.levels, slot) + reflected)
                    i += np.uint64(1)


@inner
def _move_rows(
    program: ShoreLp, variants: Variants, start: Start, keep: float, space: Space
) -> None:
    matrix, term = program.matrix, 0
    for i in range(len(start.y)):
        y, short = load(space.y, i), spread(program.rhs[i])
        while term < len(matrix.row) and matrix.row[term] == i:
            short = short - spread(matrix.weight[term]) * load(space.levels, matrix.slot[term])
            term += 1
        moved = larger(y + spread(start.sigma[i]) * short, spread(0))
        store(space.y, i, marked(_next(moved, y, start.y[i], keep), variants.rows[i]))


@inner
def _charge_slots(matrix: Matrix, space: Space) -> None:
    for slot in range(matrix.slots + 1):
        store(space.charges, slot, spread(0))
        store(space.levels, slot, spread(0))
    for term in range(len(matrix.slot)):
        slot, y = matrix.slot[term], load(space.y, matrix.row[term])
        store(space.charges, slot, load(space.charges, slot) + spread(matrix.weight[term]) * y)


@inlined
def _next(moved: Lanes, last: Lanes, first: float, keep: float) -> Lanes:
    """Reflect, and pull back to the first point. The last step keeps nothing, and only moves."""
    if keep == 0:
        return moved
    return spread(keep) * (moved + moved - last) + spread((1 - keep) * first)


@inlined
def _charge(columns: Columns, j: int, space: Space) -> Lanes:
    a = b = c = d = spread(0)
    slot, i, one = columns.slot, np.uint64(columns.start[j]), np.uint64(1)
    while i < columns.start[j + 1]:
        k = i + one + one
        a, b = a + load(space.charges, slot[i]), b + load(space.charges, slot[i + one])
        c, d = c + load(space.charges, slot[k]), d + load(space.charges, slot[k + one])
        i = k + one + one
    return (a + b) + (c + d)
