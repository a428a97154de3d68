"""An LP that keeps its basis while rows, columns and bounds change."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.priced.lp.simplex import pivots
from cspbench.priced.lp.simplex.basis import Basis, SparseLp, invert
from cspbench.priced.lp.simplex.inverse import SIZE, SPARE, Inverse, copy_inverse, new_inverse
from cspbench.priced.lp.simplex.sparse import (
    SparseLines,
    empty_lines,
    renumber,
    select,
    stack,
    transpose,
)

_BATCH = 200  # pivots between fresh computations of the solution
_BATCH_EFFORT = 4e8  # a batch is shorter if it would take more than this: about 0.2 s


class Lp:
    """min cost·x subject to A x ≥ rhs and 0 ≤ x ≤ upper. `upper` and `rhs` may be edited."""

    def __init__(self, tolerance: float) -> None:
        self.cost, self.upper, self.rhs = np.zeros(0), np.zeros(0), np.zeros(0)
        self.objective = 0.0
        self.pivots = 0
        self.effort = 0  # the entries of the inverse that the pivots have touched
        self._tolerance = tolerance
        self._rows: SparseLines | None = empty_lines(0)
        self._columns: SparseLines | None = None
        self._basis = Basis(new_inverse(0), *np.zeros((2, 0), np.int64), *np.zeros((3, 0)))
        self._spare = new_inverse(0)

    @property
    def x(self) -> Floats:
        return self._basis.value[: len(self.cost)]

    @property
    def reduced_costs(self) -> Floats:
        return self._basis.reduced[: len(self.cost)]

    @property
    def duals(self) -> Floats:
        return self._basis.reduced[len(self.cost) :]

    @property
    def basic(self) -> Ints:
        return self._basis.basic[: self._size]

    @property
    def tight(self) -> Ints:
        return self._basis.tight[: self._size]

    @property
    def _size(self) -> int:
        return int(self._basis.inverse.counts[SIZE])

    def add_rows(self, rows: SparseLines, rhs: Floats) -> None:
        self._insert_variables(len(self._basis.value), len(rhs))
        self._rows, self._columns = stack(self._by_rows(), rows), None
        self.rhs = np.concatenate((self.rhs, rhs))

    def add_columns(self, columns: SparseLines, cost: Floats) -> None:
        self._insert_variables(len(self.cost), len(cost))
        self._rows, self._columns = None, stack(self._by_columns(), columns)
        self.cost = np.concatenate((self.cost, cost))
        self.upper = np.concatenate((self.upper, np.ones(len(cost))))

    def keep_rows(self, keep: Bools) -> None:
        """Delete the other rows, none of which may be tight."""
        self._keep_variables(np.concatenate((np.ones(len(self.cost), bool), keep)))
        self.tight[:] = renumber(self.tight, keep)
        self._rows, self._columns = select(self._by_rows(), keep), None
        self.rhs = self.rhs[keep]

    def keep_columns(self, keep: Bools) -> None:
        """Delete the other columns, none of which may be basic."""
        self._keep_variables(np.concatenate((keep, np.ones(len(self.rhs), bool))))
        self.basic[:] = renumber(self.basic, keep)
        self._rows, self._columns = None, select(self._by_columns(), keep)
        self.cost, self.upper = self.cost[keep], self.upper[keep]

    def start_from(self, basic: Ints, tight: Ints, x: Floats) -> None:
        """Take up a basis that an LP with these rows and columns once had."""
        self._reserve(len(basic))
        self.x[:] = x
        self._invert(basic, tight)

    def solve(self, cutoff: float) -> int:
        """Make a batch of pivots toward the optimum or the cutoff, and return the status."""
        most = int(min(_BATCH, 10 + _BATCH_EFFORT / (self._size**2 + 1)))
        self._reserve(min(self._size + most, len(self.rhs), len(self.cost)))
        program = self._program()
        status, self.objective, made = pivots.iterate(program, self._basis, cutoff, most)
        self._count(made)
        if status == pivots.UNSTABLE:
            self._invert(self.basic.copy(), self.tight.copy())
            if pivots.iterate(program, self._basis, cutoff, 0)[0] == pivots.UNSTABLE:
                self._forget_basis()
            return pivots.UNFINISHED
        return status

    def probe(self, upper: Floats, rhs: Floats, cutoff: float, most: int) -> float:
        """Return the objective after a few pivots under other bounds. The LP stays as it is."""
        if len(self._spare.base) < self._size + most + SPARE:
            self._spare = new_inverse(self._size + most)
        trial = self._copy_basis(self._spare)
        program = self._program()._replace(upper=upper, rhs=rhs)
        _, objective, made = pivots.iterate(program, trial, cutoff, most)
        self._count(made)
        return objective

    def _count(self, pivots: int) -> None:
        self.pivots += pivots
        self.effort += pivots * self._size**2

    def _forget_basis(self) -> None:
        self._basis.inverse.counts[:] = 0
        self._basis.weight[:] = self._basis.value[:] = 0

    def _invert(self, basic: Ints, tight: Ints) -> None:
        self._basis.weight[:] = 0
        if not invert(self._program(), self._basis, basic, tight):
            self._forget_basis()

    def _program(self) -> SparseLp:
        rows, columns = self._by_rows(), self._by_columns()
        return SparseLp(rows, columns, self.cost, self.upper, self.rhs, self._tolerance)

    def _by_rows(self) -> SparseLines:
        if self._rows is None:
            self._rows = transpose(self._by_columns(), len(self.rhs))
        return self._rows

    def _by_columns(self) -> SparseLines:
        if self._columns is None:
            self._columns = transpose(self._by_rows(), len(self.cost))
        return self._columns

    def _reserve(self, size: int) -> None:
        if size + SPARE > len(self._basis.basic):
            self._basis = self._copy_basis(new_inverse(size + size // 8))

    def _copy_basis(self, inverse: Inverse) -> Basis:
        copy_inverse(self._basis.inverse, inverse)
        basic, tight = np.zeros((2, len(inverse.base)), np.int64)
        basic[: self._size], tight[: self._size] = self.basic, self.tight
        return Basis(inverse, basic, tight, *(array.copy() for array in self._basis[3:]))

    def _insert_variables(self, at: int, count: int) -> None:
        gap = np.zeros(count)
        self._basis = Basis(
            *self._basis[:3], *(np.concatenate((a[:at], gap, a[at:])) for a in self._basis[3:])
        )

    def _keep_variables(self, keep: Bools) -> None:
        self._basis = Basis(*self._basis[:3], *(array[keep] for array in self._basis[3:]))
