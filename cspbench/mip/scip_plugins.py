"""The plugins through which SCIP calls back: one to report, and one to separate."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np
from pyscipopt import Conshdlr, Eventhdlr
from pyscipopt.scip import PY_SCIP_EVENTTYPE as SCIP_EVENTTYPE
from pyscipopt.scip import PY_SCIP_RESULT as SCIP_RESULT

from cspbench.mip.guard import Guard
from cspbench.mip.interface import Row, Search, Separation, Values
from cspbench.mip.scip_diving import Diver


def sides(row: Row) -> tuple[float | None, float | None]:
    return (
        row.lower if math.isfinite(row.lower) else None,
        row.upper if math.isfinite(row.upper) else None,
    )


def dual_bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return -math.inf if model.isInfinity(abs(bound)) else bound


def _values(model: Any, columns: list[Any], solution: Any) -> Values:
    """Read a solution, or with None the current LP or pseudo solution."""
    return lambda wanted: np.array(
        [model.getSolVal(solution, columns[column]) for column in wanted.tolist()], dtype=np.float64
    )


class Watcher(Eventhdlr):
    """Passes on each new best solution, and the bound as it moves."""

    def __init__(self, columns: list[Any], search: Search, guard: Guard) -> None:
        self._columns = columns
        self._search = search
        self._guard = guard
        self.root_bound = -math.inf

    def eventinit(self) -> None:
        # Not DUALBOUNDIMPROVED. It also fires while a node is in neither the focus nor the tree,
        # as when the time limit puts one back, and then the bound is too high.
        events = SCIP_EVENTTYPE
        for event in (events.BESTSOLFOUND, events.NODEFOCUSED, events.LPEVENT):
            self.model.catchEvent(event, self)

    def eventexec(self, event: Any) -> None:
        found = event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND
        self._guard.call(self._report_solution if found else self.report_bound, None)

    def report_bound(self) -> None:
        """Call this only while a node is being solved."""
        model = self.model
        bound = dual_bound(model)
        if model.getNNodes() <= 1:
            self.root_bound = max(self.root_bound, bound)
        self._search.on_progress(bound, model.getNTotalNodes())

    def _report_solution(self) -> None:
        self._search.on_solution(_values(self.model, self._columns, self.model.getBestSol()))


class Handler(Conshdlr):
    """The constraint that stands for all the rows of a `Separation`.

    At each LP point it asks for cutting planes, and dives if there are none. SCIP's own cuts wait
    until that first happens, so that `root_lp` is the work of the separation alone.
    """

    def __init__(
        self,
        columns: list[Any],
        separation: Separation,
        search: Search,
        guard: Guard,
        watcher: Watcher,
        after_root_lp: Mapping[str, int],
    ) -> None:
        self._separation = separation
        self._columns = columns
        self._search = search
        self._guard = guard
        self._watcher = watcher
        self._after_root_lp = after_root_lp
        self.root_lp: float | None = None

    @cached_property
    def _diver(self) -> Diver:
        return Diver(self.model, self._guard, self._search.seed, self._lazy_cuts)

    def conslock(self, constraint: Any, locktype: Any, nlockspos: int, nlocksneg: int) -> None:
        # A row to come may forbid moving any column either way.
        locks = nlockspos + nlocksneg
        for column in self._columns:
            if not constraint.isOriginal():
                column = self.model.getTransformedVar(column)
            self.model.addVarLocksType(column, locktype, locks, locks)

    def conscheck(self, constraints: Any, solution: Any, *flags: Any) -> dict[str, Any]:
        return self._answer(lambda: self._check(solution), SCIP_RESULT.INFEASIBLE)

    def consenfops(self, *arguments: Any) -> dict[str, Any]:
        return self._answer(lambda: self._check(None), SCIP_RESULT.INFEASIBLE)

    def consenfolp(self, *arguments: Any) -> dict[str, Any]:
        return self._answer(self._enforce, SCIP_RESULT.CUTOFF)

    def conssepalp(self, *arguments: Any) -> dict[str, Any]:
        return self._answer(self._separate, SCIP_RESULT.CUTOFF)

    def _answer(self, callback: Callable[[], Any], after_error: Any) -> dict[str, Any]:
        return {"result": self._guard.call(callback, after_error)}

    def _lazy_rows(self, solution: Any = None) -> Sequence[Row]:
        return self._separation.lazy_rows(_values(self.model, self._columns, solution))

    def _lazy_cuts(self) -> list[Any]:
        return [self._pooled(row) for row in self._lazy_rows()]

    def _check(self, solution: Any) -> Any:
        return SCIP_RESULT.INFEASIBLE if self._lazy_rows(solution) else SCIP_RESULT.FEASIBLE

    def _enforce(self) -> Any:
        rows = self._lazy_rows()
        return self._add(rows) if rows else SCIP_RESULT.FEASIBLE

    def _separate(self) -> Any:
        model, separation = self.model, self._separation
        self._watcher.report_bound()
        at_root = model.getDepth() == 0
        if separation.cuts_fractional_points and (
            rows := separation.cutting_planes(_values(model, self._columns, None), at_root)
        ):
            return self._add(rows)
        if self._search.seconds_left() == 0:  # then the separation may not have finished
            return SCIP_RESULT.DIDNOTFIND
        if at_root and self.root_lp is None:
            self.root_lp = model.getLPObjVal()
            model.setParams(self._after_root_lp)
        return SCIP_RESULT.SEPARATED if self._diver.cut_off_point() else SCIP_RESULT.DIDNOTFIND

    def _add(self, rows: Sequence[Row]) -> Any:
        infeasible = False
        for row in rows:
            cut = self._pooled(row)
            infeasible |= self.model.addCut(cut, forcecut=True)
            self.model.releaseRow(cut)
        return SCIP_RESULT.CUTOFF if infeasible else SCIP_RESULT.SEPARATED

    def _pooled(self, row: Row) -> Any:
        """Put a row in the global pool, and return it for the caller to release."""
        model, columns = self.model, self._columns
        cut = model.createEmptyRowUnspec("cut", *sides(row), local=False)
        model.cacheRowExtensions(cut)
        for column, value in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            model.addVarToRow(cut, columns[column], value)
        model.flushRowExtensions(cut)
        model.addPoolCut(cut)
        return cut
