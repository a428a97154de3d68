"""A linear program in HiGHS, whose solves keep the deadline. It only ever guides the search."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import highspy
import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from cspbench.arrays import Bools, Floats
from cspbench.fleet.progress import FleetProgress
from cspbench.highs import check_status, new_highs, run_highs, set_options

_PIVOTS_AT_ONCE = 1000
_LONGEST_MIP = 3.0  # seconds. Ctrl-C waits for it, since HiGHS swallows what a callback raises.
_TYPICAL_OBJECTIVE = 1e5  # HiGHS's tolerances are absolute
_PRIMAL, _DUAL = 4, 1
_ENTRIES_LIKE_A_ROW = 20
_EFFORT_OF_A_SOLVE, _EFFORT_OF_AN_ENTRY = 3e-4, 2e-9


class HighsSolution(NamedTuple):
    objective: float
    values: Floats
    duals: Floats
    reduced_costs: Floats
    activities: Floats  # the left side of each row


class HighsModel:
    """Minimises over variables that are not negative. `size` is about the optimum."""

    def __init__(self, progress: FleetProgress, size: float) -> None:
        self._progress = progress
        self._unit = max(size, 1) / _TYPICAL_OBJECTIVE
        self._highs = new_highs()
        self._set(presolve="off", simplex_iteration_limit=_PIVOTS_AT_ONCE)

    def add_rows(self, matrix: Any, low: ArrayLike, high: ArrayLike) -> None:
        count, entries = _entries(matrix)
        check_status(self._highs.addRows(count, _each(low, count), _each(high, count), *entries))

    def add_columns(self, matrix: Any, costs: ArrayLike, high: ArrayLike = np.inf) -> None:
        """The matrix has a row for each new column."""
        count, entries = _entries(matrix)
        ranges = _each(0, count), _each(high, count)
        check_status(
            self._highs.addCols(count, _each(costs, count) / self._unit, *ranges, *entries)
        )

    def delete_rows(self, marked: Bools) -> None:
        check_status(self._highs.deleteRows(int(marked.sum()), _indices(marked)))

    def delete_columns(self, marked: Bools) -> None:
        check_status(self._highs.deleteCols(int(marked.sum()), _indices(marked)))

    def set_cost(self, column: int, cost: float) -> None:
        check_status(self._highs.changeColCost(column, cost / self._unit))

    @contextmanager
    def trying(self) -> Iterator[None]:
        """Go back to this basis afterwards. By then, the rows and columns must be these again."""
        basis = self._highs.getBasis()
        yield
        if basis.valid:
            check_status(self._highs.setBasis(basis))

    def solve(self, *, is_feasible: bool = False) -> HighsSolution | None:
        """Go on from the last basis, which may be known to be feasible. Return None on failure."""
        highs, statuses = self._highs, highspy.HighsModelStatus
        self._set(simplex_strategy=_PRIMAL if is_feasible else _DUAL)
        for _ in range(2):
            status = statuses.kIterationLimit
            while status == statuses.kIterationLimit:
                status = self._run()
                self.count_effort()
            if status == statuses.kOptimal:
                found, unit = highs.getSolution(), self._unit
                duals, reduced = np.array(found.row_dual) * unit, np.array(found.col_dual) * unit
                objective = highs.getObjectiveValue() * unit
                values, activities = np.array(found.col_value), np.array(found.row_value)
                return HighsSolution(objective, values, duals, reduced, activities)
            highs.clearSolver()
            self._set(simplex_strategy=_DUAL)
        return None

    def solve_in_integers(self, below: float, nodes: int) -> Floats | None:
        """Search so many nodes for a solution below a cost, and return the best.

        The caller counts the effort, since that may end the search before the solution is used.
        """
        highs, count = self._highs, self._highs.getNumCol()
        whole = np.full(count, highspy.HighsVarType.kInteger, np.uint8)
        check_status(highs.changeColsIntegrality(count, np.arange(count, dtype=np.int32), whole))
        self._set(presolve="on", mip_max_nodes=nodes, mip_rel_gap=0.0, mip_allow_restart=False)
        self._set(
            objective_bound=below / self._unit,
            simplex_iteration_limit=highspy.kHighsIInf,
            mip_pscost_minreliable=0,
        )
        self._set(mip_heuristic_run_rins=False, mip_heuristic_run_rens=False)
        self._set(mip_heuristic_run_root_reduced_cost=False, mip_pool_soft_limit=100)
        self._run(_LONGEST_MIP)
        found = highs.getSolution()
        return np.array(found.col_value) if found.value_valid else None

    def count_effort(self) -> None:
        """Spend the effort of the last solve."""
        highs = self._highs
        pivots = max(highs.getInfoValue("simplex_iteration_count")[1], 0)
        entries = (10 + pivots) * (highs.getNumNz() + _ENTRIES_LIKE_A_ROW * highs.getNumRow())
        self._progress.spend(_EFFORT_OF_A_SOLVE + entries * _EFFORT_OF_AN_ENTRY)

    def _run(self, seconds: float = np.inf) -> Any:
        highs = self._highs
        self._set(time_limit=highs.getRunTime() + min(seconds, self._progress.seconds_left()))
        return run_highs(highs)

    def _set(self, **options: object) -> None:
        set_options(self._highs, **options)


def _entries(matrix: Any) -> tuple[int, tuple[Any, ...]]:
    rows = csr_array(matrix)
    starts, places = rows.indptr[:-1].astype(np.int32), rows.indices.astype(np.int32)
    return rows.shape[0], (rows.nnz, starts, places, rows.data.astype(float))


def _each(values: ArrayLike, count: int) -> Floats:
    return np.full(count, values, float)


def _indices(marked: Bools) -> NDArray[np.int32]:
    return np.flatnonzero(marked).astype(np.int32)
