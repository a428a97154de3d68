"""Gurobi, through gurobipy."""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from cspbench.errors import InputError
from cspbench.solvers.guard import Guard
from cspbench.solvers.interface import Program, Row, Search, SolverError, Values, Verdict

# The licence that comes with the pip package admits this many columns, and as many rows.
_FREE_LICENCE_SIZE = 2000
_REMEDY = "use --solver scip, or install a full Gurobi licence"

_ALWAYS = {"Threads": 1, "MIPGap": 0.0, "MIPGapAbs": 0.0}
_WITH_SEPARATION = {"LazyConstraints": 1}
_WITH_CUTTING_PLANES = {"PreCrush": 1, "CutPasses": GRB.MAXINT}


def version() -> str:
    return ".".join(map(str, gp.gurobi.version()))


def refusal(variables: int) -> str | None:
    try:
        with _new_model() as model:
            model.addVars(min(variables, _FREE_LICENCE_SIZE + 1))
            model.optimize()
    except InputError as error:
        return str(error)
    return None


def solve(program: Program, search: Search) -> Verdict:
    with _new_model() as model:
        try:
            columns = _build(model, program, search)
        except TimeoutError:
            return Verdict()
        parameters = {**_ALWAYS, "Seed": search.seed % GRB.MAXINT}
        if search.separation is not None:
            parameters |= _WITH_SEPARATION
            if search.separation.cuts_fractional_points:
                parameters |= _WITH_CUTTING_PLANES
        for name, value in parameters.items():
            model.setParam(name, value)
        model.setParam("TimeLimit", search.seconds_left())
        guard, callback = Guard(model.terminate), _Callback(model, columns, search)
        guard.run(lambda: model.optimize(lambda _, at: guard.call(lambda: callback(at), None)))
        if model.SolCount > 0:
            search.on_solution(callback.values(lambda wanted: model.getAttr("X", wanted)))
        return _verdict(model, callback.root_bound)


@contextmanager
def _new_model() -> Iterator[Any]:
    """Provide a silent model, and turn Gurobi's errors into ours."""
    started = False
    try:
        with gp.Env(params={"OutputFlag": 0}) as environment, gp.Model(env=environment) as model:
            started = True
            yield model
    except gp.GurobiError as error:
        if error.errno == GRB.Error.OUT_OF_MEMORY:
            raise MemoryError("Gurobi ran out of memory") from error
        if error.errno == GRB.Error.SIZE_LIMIT_EXCEEDED:
            raise InputError(
                f"this Gurobi licence stops at {_FREE_LICENCE_SIZE:,} variables or constraints, "
                f"and the model has more; {_REMEDY}"
            ) from error
        if not started:
            cause = " ".join(str(error).split())
            raise InputError(f"Gurobi has no usable licence ({cause}); {_REMEDY}") from error
        raise SolverError(f"Gurobi failed: {error}") from error


def _build(model: Any, program: Program, search: Search) -> list[Any]:
    columns = [
        model.addVar(obj=float(cost), vtype=GRB.BINARY if binary else GRB.CONTINUOUS)
        for cost, binary in search.in_time(zip(program.costs, program.binary, strict=True))
    ]
    for row in search.in_time(program.rows):
        _add(model.addLConstr, columns, row)
    for column in program.branch_first.tolist():
        columns[column].BranchPriority = 1
    model.update()
    return columns


def _add(add: Callable[[Any, str, float], object], columns: list[Any], row: Row) -> None:
    left = gp.LinExpr(row.coefficients.tolist(), [columns[at] for at in row.columns.tolist()])
    if row.lower == row.upper:
        add(left, GRB.EQUAL, row.lower)
        return
    if math.isfinite(row.lower):
        add(left, GRB.GREATER_EQUAL, row.lower)
    if math.isfinite(row.upper):
        add(left, GRB.LESS_EQUAL, row.upper)


def _verdict(model: Any, root_bound: float) -> Verdict:
    if model.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt
    if model.Status == GRB.MEM_LIMIT:
        raise MemoryError("Gurobi ran out of memory")
    if model.Status not in (GRB.OPTIMAL, GRB.TIME_LIMIT):
        raise SolverError(f"Gurobi ended with the status {model.Status}")
    bound, nodes = _known(model.ObjBound), int(model.NodeCount)
    return Verdict(
        optimal=model.Status == GRB.OPTIMAL,
        bound=bound,
        root_bound=root_bound if nodes > 1 else bound,
        nodes=nodes,
    )


def _known(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else -math.inf


class _Callback:
    """Separates and reports, according to where in its search Gurobi is."""

    def __init__(self, model: Any, columns: list[Any], search: Search) -> None:
        self._model = model
        self._columns = columns
        self._search = search
        self.root_bound = -math.inf

    def __call__(self, where: int) -> None:
        at = GRB.Callback
        if where == at.MIPSOL:
            self._at_integer_point()
        elif where == at.MIPNODE:
            self._report(at.MIPNODE_OBJBND, at.MIPNODE_NODCNT)
            self._at_node()
        elif where == at.MIP:
            self._report(at.MIP_OBJBND, at.MIP_NODCNT)

    def values(self, read: Callable[[list[Any]], list[float]]) -> Values:
        return lambda wanted: np.array(
            read([self._columns[at] for at in wanted.tolist()]), dtype=np.float64
        )

    def _report(self, bound_code: int, nodes_code: int) -> None:
        bound, nodes = _known(self._model.cbGet(bound_code)), int(self._model.cbGet(nodes_code))
        if nodes == 0:
            self.root_bound = max(self.root_bound, bound)
        self._search.on_progress(bound, nodes)

    def _at_integer_point(self) -> None:
        separation, values = self._search.separation, self.values(self._model.cbGetSolution)
        rows = [] if separation is None else separation.lazy_rows(values)
        for row in rows:
            _add(self._model.cbLazy, self._columns, row)
        if not rows:
            self._search.on_solution(values)

    def _at_node(self) -> None:
        model, separation = self._model, self._search.separation
        if separation is None or not separation.cuts_fractional_points:
            return
        if model.cbGet(GRB.Callback.MIPNODE_STATUS) != GRB.OPTIMAL:
            return
        at_root = model.cbGet(GRB.Callback.MIPNODE_NODCNT) == 0
        # Gurobi may ignore a user cut and leave the root, but it must honour a lazy row.
        add = model.cbLazy if at_root else model.cbCut
        for row in separation.cutting_planes(self.values(model.cbGetNodeRel), at_root):
            _add(add, self._columns, row)
