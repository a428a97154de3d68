"""Restarted Halpern PDHG with reflection (Lu and Yang, 2024), in single precision.

It solves min cost·x subject to A x ≥ rhs and 0 ≤ x ≤ 1, with multipliers y ≥ 0.
"""

from typing import NamedTuple

import numpy as np

from cspbench.jit.decorators import compiled
from cspbench.jit.lanes import Singles
from cspbench.priced.lp.first_order.matrix import (
    Matrix,
    add_column,
    charge_slots,
    column_charge,
    sum_rows,
)

NAP = 16  # steps between two looks at the columns that are far from entering
NEAR = 0.005  # the share of its cost by which an unused column may be too dear and stay awake


class ShoreLp(NamedTuple):
    matrix: Matrix
    cost: Singles
    rhs: Singles


class Start(NamedTuple):
    """A point, which pulls each iterate back, and the step size of each of its variables."""

    x: Singles
    y: Singles
    tau: Singles
    sigma: Singles


class Scratch(NamedTuple):
    """A number for each slot. `levels` is zero between uses."""

    charges: Singles
    levels: Singles


@compiled
def products(matrix: Matrix, x: Singles, y: Singles, scratch: Scratch) -> tuple[Singles, Singles]:
    """Return A x and Aᵀy."""
    charges, levels = scratch
    by_row, by_column = np.empty_like(y), np.empty_like(x)
    charge_slots(matrix, y, charges)
    for j in range(len(x)):
        by_column[j] = column_charge(matrix, j, charges)
        if x[j] != 0:
            add_column(matrix, j, x[j], levels)
    sum_rows(matrix, levels, by_row)
    return by_row, by_column


@compiled
def epoch(
    program: ShoreLp, start: Start, steps: int, scratch: Scratch
) -> tuple[Singles, Singles, int]:
    """Return the last point, and the work."""
    matrix, cost, rhs = program
    x0, y0, tau, sigma = start
    charges, levels = scratch
    x, y, sums = x0.copy(), y0.copy(), np.empty_like(y0)
    awake, used = np.empty(len(x), np.uint32), np.empty(len(x), np.uint32)
    amounts, zero, count, work = np.empty_like(x), np.float32(0), 0, 0
    for step in range(steps):
        keep = np.float32((step + 1) / (step + 2))
        pull, is_last = np.float32(1) - keep, step == steps - 1
        charge_slots(matrix, y, charges)
        if step % NAP == 0:
            count = 0
            for j in range(len(x)):
                awake[count] = j
                is_used = x[j] != 0 or x0[j] != 0
                count += is_used or cost[j] - column_charge(matrix, j, charges) < NEAR * cost[j]
        size = np.uint64(0)
        for k in range(count):
            j = awake[k]
            moved = x[j] - tau[j] * (cost[j] - column_charge(matrix, j, charges))
            moved = min(max(moved, zero), np.float32(1))
            reflected = moved + moved - x[j]
            used[size], amounts[size] = j, reflected
            size += np.uint64(reflected != 0)  # no branch, which could not be foreseen
            x[j] = moved if is_last else keep * reflected + pull * x0[j]
        for place in range(size):
            add_column(matrix, used[place], amounts[place], levels)
        sum_rows(matrix, levels, sums)
        for i in range(len(y)):
            moved = max(zero, y[i] + sigma[i] * (rhs[i] - sums[i]))
            y[i] = moved if is_last else keep * (moved + moved - y[i]) + pull * y0[i]
        work += count
    return x, y, work
