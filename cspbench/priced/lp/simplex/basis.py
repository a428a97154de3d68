"""A basis of min c·x subject to A x − s = b, 0 ≤ x ≤ upper, s ≥ 0.

It is k basic columns and k tight rows; the slack of every other row is basic. Only the k × k block
of A between them is inverted. Variables are numbered with the columns first, then the slacks.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.lp.simplex.inverse import (
    PENDING,
    SIZE,
    Inverse,
    combine_columns,
    combine_rows,
    dot,
    set_column,
    set_row,
    subtract,
)
from cspbench.priced.lp.simplex.sparse import SparseLines, add_line


class SparseLp(NamedTuple):
    rows: SparseLines
    columns: SparseLines
    cost: Floats
    upper: Floats
    rhs: Floats
    tolerance: float  # on reduced costs


class Basis(NamedTuple):
    inverse: Inverse  # its rows follow `basic`, and its columns `tight`
    basic: Ints
    tight: Ints
    value: Floats  # of each variable
    reduced: Floats  # cost of each variable: for a slack, its row's multiplier
    weight: Floats  # for steepest edge, of each basic variable; 0 where still unknown


class PivotWork(NamedTuple):
    position: Ints  # of each basic column in `basic` and each tight row's slack in `tight`, or −1
    row: Floats
    column: Floats
    indices: Ints
    factors: Floats
    direction: Floats  # in which each variable can leave its bound; 0 if basic or fixed
    effect: Floats  # of each nonbasic variable on the leaving one
    sums: NDArray[np.complex128]


@compiled
def new_work(basis: Basis, n: int) -> PivotWork:
    size = len(basis.value) + 2
    position, indices, numbers = np.full(size, -1), np.full(size, -1), np.zeros((5, size))
    for p in range(basis.inverse.counts[SIZE]):
        position[basis.basic[p]] = position[n + basis.tight[p]] = p
    sums = np.zeros(size - n, np.complex128)
    return PivotWork(
        position, numbers[0], numbers[1], indices, numbers[2], numbers[3], numbers[4], sums
    )


@inner
def _gather(matrix: SparseLines, line: int, offset: int, sign: float, work: PivotWork) -> int:
    """List the entries of a line that lie in the inverted block, by their positions there."""
    count = 0
    for entry in range(matrix.start[line], matrix.start[line + 1]):
        work.indices[count] = work.position[offset + matrix.place[entry]]
        work.factors[count] = sign * matrix.value[entry]
        count += work.indices[count] >= 0
    return count


@inner
def compute_row(program: SparseLp, basis: Basis, work: PivotWork, variable: int) -> float:
    """Fill in how a basic variable depends on the tight rows' slacks, and return its weight."""
    n, count = len(program.cost), 1
    work.indices[0], work.factors[0] = work.position[variable], 1.0
    if variable >= n:
        count = _gather(program.rows, variable - n, 0, 1.0, work)
    combine_rows(basis.inverse, work.indices, work.factors, count, work.row)
    return dot(work.row, work.row, basis.inverse.counts[SIZE]) + (variable >= n)


@inner
def compute_column(program: SparseLp, basis: Basis, work: PivotWork, variable: int) -> None:
    """Fill in how the basic columns move as a nonbasic variable rises."""
    n, count = len(program.cost), 1
    work.indices[0], work.factors[0] = work.position[variable], 1.0
    if variable < n:
        count = _gather(program.columns, variable, n, -1.0, work)
    combine_columns(basis.inverse, work.indices, work.factors, count, work.column)


@inner
def exchange(
    basis: Basis, work: PivotWork, n: int, entering: int, leaving: int, pivot: float
) -> None:
    """Swap two variables, given the row of one and the column of the other in `work`."""
    inverse, position, k = basis.inverse, work.position, basis.inverse.counts[SIZE]
    p = position[leaving] if leaving < n else k
    r = position[entering] if entering >= n else k
    inverse.counts[SIZE] += entering < n <= leaving
    if entering < n:
        set_row(inverse, p, -1)
        basis.basic[p], position[entering], work.column[p] = entering, p, 1.0
    if leaving >= n:
        set_column(inverse, r, -1)
        basis.tight[r], position[leaving], work.row[r] = leaving - n, r, -1.0
    subtract(inverse, work.column, work.row, pivot)
    if leaving < n <= entering:
        set_row(inverse, p, k - 1)
        set_column(inverse, r, k - 1)
        basis.basic[p], basis.tight[r] = basis.basic[k - 1], basis.tight[k - 1]
        position[basis.basic[p]], position[n + basis.tight[r]] = p, r
        inverse.counts[SIZE] -= 1
    if leaving < n:
        position[leaving] = -1
    if entering >= n:
        position[entering] = -1


@compiled
def invert(program: SparseLp, basis: Basis, columns: Ints, rows: Ints) -> bool:
    """Build the basis anew, a column at a time, pivoting on the best row. False if singular."""
    n = len(program.cost)
    basis.inverse.counts[SIZE] = basis.inverse.counts[PENDING] = 0
    work = new_work(basis, n)
    rate = work.effect
    for k in range(len(columns)):
        compute_column(program, basis, work, columns[k])
        for i in rows:
            rate[i] = 0.0
        add_line(rate, 1.0, program.columns, columns[k])
        for p in range(k):
            if work.column[p] != 0:
                add_line(rate, work.column[p], program.columns, basis.basic[p])
        best, pivot = -1, 0.0
        for i in rows:
            if work.position[n + i] < 0 and abs(rate[i]) > abs(pivot):
                best, pivot = i, rate[i]
        if abs(pivot) < 1e-9:
            return False
        compute_row(program, basis, work, n + best)
        exchange(basis, work, n, columns[k], n + best, pivot)
    return True
