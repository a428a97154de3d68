"""SCIP, through PySCIPOpt."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from pyscipopt import Conshdlr, Eventhdlr, Expr, ExprCons, Model
from pyscipopt.scip import PY_SCIP_EVENTTYPE as SCIP_EVENTTYPE
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SCIP_PARAMSETTING
from pyscipopt.scip import PY_SCIP_RESULT as SCIP_RESULT

from cspbench.solvers.guard import Guard
from cspbench.solvers.interface import (
    Program,
    Row,
    Search,
    Separation,
    SolverError,
    Values,
    Verdict,
)

_NO_LIMIT = 1e20
# Behind integrality and the linear rows, so that the handler sees only points that satisfy both.
_LAST = -5_000_000

_ALWAYS = {
    "lp/threads": 1,
    "misc/catchctrlc": False,  # SCIP's handler prints; the guard takes its place
}
_WITH_SEPARATION = {
    # These would reason from a model that lacks its lazy rows.
    "misc/allowstrongdualreds": False,
    "misc/usesymmetry": 0,
    "separating/rapidlearning/freq": -1,
    # One tree, which keeps every cut in its pool and looks there at every node.
    "presolving/maxrestarts": 0,
    "estimation/restarts/restartpolicy": "n",
    "separating/cutagelimit": -1,
    "separating/poolfreq": 1,
}
_WITH_CUTTING_PLANES = {
    "separating/maxstallroundsroot": -1,  # the root separates until it finds nothing
    "lp/pricing": "s",  # steepest edge
}


def version() -> str:
    model = Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def refusal(variables: int) -> str | None:
    return None


def solve(program: Program, search: Search) -> Verdict:
    model = Model()
    model.hideOutput()
    try:
        columns = _build(model, program, search)
    except TimeoutError:
        return Verdict()
    guard = Guard(model.interruptSolve)
    watcher = _Watcher(columns, search, guard)
    model.includeEventhdlr(watcher, "watcher", "reports bounds and solutions")
    model.setParams(_ALWAYS)
    if search.separation is not None:
        _include(model, _Handler(columns, search.separation, guard))
    model.setParam("randomization/randomseedshift", search.seed % 2**27)
    model.setParam("limits/time", min(search.seconds_left(), _NO_LIMIT))
    try:
        guard.run(model.optimizeNogil)
        return _verdict(model, watcher)
    finally:
        model.free()


def _build(model: Any, program: Program, search: Search) -> list[Any]:
    kinds = zip(program.costs, program.binary, strict=True)
    columns = [
        model.addVar(vtype="B" if binary else "C", obj=float(cost))
        for cost, binary in search.in_time(kinds)
    ]
    for row in search.in_time(program.rows):
        constraint = model.addCons(ExprCons(Expr(), *_sides(row)))
        for column, value in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            model.addCoefLinear(constraint, columns[column], value)
    for column in program.branch_first.tolist():
        model.chgVarBranchPriority(columns[column], 1)
    return columns


def _sides(row: Row) -> tuple[float | None, float | None]:
    return (
        row.lower if math.isfinite(row.lower) else None,
        row.upper if math.isfinite(row.upper) else None,
    )


def _include(model: Any, handler: "_Handler") -> None:
    model.setPresolve(SCIP_PARAMSETTING.OFF)  # it finds nothing to remove
    if handler.separation.cuts_fractional_points:
        # Beside the separators' cuts SCIP's own cost more than they gain, and blur the root bound.
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParams(_WITH_CUTTING_PLANES)
    model.setParams(_WITH_SEPARATION)
    model.includeConshdlr(
        handler,
        "separation",
        "the rows that the program leaves out",
        sepapriority=1,
        enfopriority=_LAST,
        chckpriority=_LAST,
        sepafreq=1,
    )
    model.addPyCons(model.createCons(handler, "separation", initial=False, propagate=False))


def _verdict(model: Any, watcher: "_Watcher") -> Verdict:
    status = model.getStatus()
    if status == "memlimit":
        raise MemoryError("SCIP ran out of memory")
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP ended with the status {status!r}")
    bound, nodes = _bound(model), model.getNTotalNodes()
    return Verdict(
        optimal=status == "optimal",
        bound=bound,
        root_bound=watcher.root_bound if nodes > 1 else bound,
        nodes=nodes,
    )


def _bound(model: Any) -> float:
    bound = float(model.getDualbound())
    return -math.inf if model.isInfinity(abs(bound)) else bound


def _values(model: Any, columns: list[Any], solution: Any) -> Values:
    """Read a solution, or with None the current LP or pseudo solution."""
    return lambda wanted: np.array(
        [model.getSolVal(solution, columns[column]) for column in wanted.tolist()], dtype=np.float64
    )


class _Watcher(Eventhdlr):
    """Passes on each new best solution, and the bound as it moves."""

    def __init__(self, columns: list[Any], search: Search, guard: Guard) -> None:
        self._columns = columns
        self._search = search
        self._guard = guard
        self.root_bound = -math.inf

    def eventinit(self) -> None:
        events = SCIP_EVENTTYPE
        for event in (events.BESTSOLFOUND, events.DUALBOUNDIMPROVED, events.NODESOLVED):
            self.model.catchEvent(event, self)

    def eventexec(self, event: Any) -> None:
        self._guard.call(lambda: self._report(event), None)

    def _report(self, event: Any) -> None:
        model = self.model
        if event.getType() == SCIP_EVENTTYPE.BESTSOLFOUND:
            self._search.on_solution(_values(model, self._columns, model.getBestSol()))
            return
        bound, nodes = _bound(model), model.getNTotalNodes()
        if model.getNNodes() <= 1:
            self.root_bound = max(self.root_bound, bound)
        self._search.on_progress(bound, nodes)


class _Handler(Conshdlr):
    """The constraint that stands for all the rows of a `Separation`."""

    def __init__(self, columns: list[Any], separation: Separation, guard: Guard) -> None:
        self.separation = separation
        self._columns = columns
        self._guard = guard
        self._waiting: list[Row] = []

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

    def _check(self, solution: Any) -> Any:
        # A check may not add rows, so those that a heuristic's point violates wait for the LP.
        rows = self.separation.lazy_rows(_values(self.model, self._columns, solution))
        self._waiting.extend(rows)
        return SCIP_RESULT.INFEASIBLE if rows else SCIP_RESULT.FEASIBLE

    def _enforce(self) -> Any:
        rows = self.separation.lazy_rows(_values(self.model, self._columns, None))
        return self._add(rows) if rows else SCIP_RESULT.FEASIBLE

    def _separate(self) -> Any:
        while self._waiting:
            self.model.releaseRow(self._pooled(self._waiting.pop()))
        rows: Sequence[Row] = []
        if self.separation.cuts_fractional_points:
            values = _values(self.model, self._columns, None)
            rows = self.separation.cutting_planes(values, self.model.getDepth() == 0)
        return self._add(rows) if rows else SCIP_RESULT.DIDNOTFIND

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
        cut = model.createEmptyRowUnspec("cut", *_sides(row), local=False)
        model.cacheRowExtensions(cut)
        for column, value in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            model.addVarToRow(cut, columns[column], value)
        model.flushRowExtensions(cut)
        model.addPoolCut(cut)
        return cut
