"""Restarted Halpern PDHG with reflection (Lu and Yang, 2024), in single precision.

It solves min cost·x subject to A x ≥ rhs and 0 ≤ x ≤ upper, with multipliers y ≥ 0.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.compiled import compiled
from cspbench.priced.lp.first_order.matrix import (
    Matrix,
    Singles,
    add_column,
    charge_slots,
    column_charge,
    row_level,
)

_NAP = 16  # steps between two looks at the columns that are far from entering


class Program(NamedTuple):
    matrix: Matrix
    cost: Singles
    upper: Singles
    rhs: Singles


class Scratch(NamedTuple):
    """A number for each slot."""

    charges: Singles
    levels: Singles


@compiled
def products(matrix: Matrix, x: Singles, y: Singles, scratch: Scratch) -> tuple[Singles, Singles]:
    """Return A x and Aᵀy."""
    charges, levels = scratch
    by_row, by_column = np.empty_like(y), np.empty_like(x)
    charge_slots(matrix, y, charges)
    for slot in range(matrix.slots):
        levels[slot] = 0
    for j in range(len(x)):
        by_column[j] = column_charge(matrix, j, charges)
        if x[j] != 0:
            add_column(matrix, j, x[j], levels)
    for i in range(len(y)):
        by_row[i] = row_level(matrix, i, levels)
    return by_row, by_column


@compiled
def epoch(
    program: Program,
    x0: Singles,
    y0: Singles,
    tau: Singles,
    sigma: Singles,
    order: Ints,
    steps: int,
    near: float,
    scratch: Scratch,
) -> tuple[Singles, Singles, int]:
    """Step from (x0, y0), which pulls each iterate back. Return the last point, and the work.

    Only the columns of `order` move. One at zero sits most steps out, unless its reduced cost is
    below `near` times its cost.
    """
    matrix, cost, upper, rhs = program
    charges, levels = scratch
    x, y, awake = x0.copy(), y0.copy(), np.empty(len(x0), np.uint32)
    zero, count, work = np.float32(0), 0, 0
    for step in range(steps):
        keep = np.float32((step + 1) / (step + 2))
        pull, is_last = np.float32(1) - keep, step == steps - 1
        charge_slots(matrix, y, charges)
        for slot in range(matrix.slots):
            levels[slot] = 0
        if step % _NAP == 0:
            count = 0
            for j in order:
                awake[count] = j
                is_used = x[j] != 0 or x0[j] != 0
                count += is_used or cost[j] - column_charge(matrix, j, charges) < near * cost[j]
        for k in range(count):
            j = awake[k]
            moved = x[j] - tau[j] * (cost[j] - column_charge(matrix, j, charges))
            moved = min(max(moved, zero), upper[j])
            reflected = moved + moved - x[j]
            if reflected != 0:
                add_column(matrix, j, reflected, levels)
            x[j] = moved if is_last else keep * reflected + pull * x0[j]
        for i in range(len(y)):
            moved = max(zero, y[i] + sigma[i] * (rhs[i] - row_level(matrix, i, levels)))
            y[i] = moved if is_last else keep * (moved + moved - y[i]) + pull * y0[i]
        work += count
    return x, y, work
