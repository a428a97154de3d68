"""Gurobi, through gurobipy."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from cspbench.errors import InputError
from cspbench.mip.guard import Guard
from cspbench.mip.gurobi_callback import Callback, add_row, known, values
from cspbench.mip.interface import MipVerdict, Program, Search, Separation, SolverError

# The licence that comes with the pip package admits this many columns, and as many rows.
_FREE_LICENCE_SIZE = 2000
_REMEDY = "use --solver scip, or install a full Gurobi licence"

# The root's loop drops its slack cuts beyond this many, which keeps it within that licence.
_MOST_ROOT_CUTS = 1000
_SLACK = 1e-6

_ALWAYS = {"OutputFlag": 0, "Threads": 1, "MIPGap": 0.0, "MIPGapAbs": 0.0}
_WITH_LARGE_COSTS = {"Presolve": 0, "Cuts": 0, "IntFeasTol": 1e-9, "FeasibilityTol": 1e-9}

# Gurobi reads this file from the current folder, and cannot be told not to.
_USERS_FILE = Path("gurobi.env")
_OURS = (*_ALWAYS, "Seed", "TimeLimit")
# How the names of parameters for licences, servers and logs begin. They shape no search.
_BESIDE_THE_SEARCH = ("CS", "Display", "License", "Log", "Record", "Server", "TS", "WLS")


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


def users_parameters() -> str:
    if not _USERS_FILE.exists():
        return ""
    names = [name for name in dir(GRB.Param) if not name.startswith(("_", *_BESIDE_THE_SEARCH))]
    with _new_model() as model:
        parameters = [model.getParamInfo(name) for name in names if name not in _OURS]
    # Text is left out: it holds paths and passwords, which must not reach a record.
    return ", ".join(
        f"{name}={value}"
        for name, kind, value, *_, default in filter(None, parameters)
        if kind is not str and value != default
    )


def solve(program: Program, search: Search) -> MipVerdict:
    with _new_model() as model:
        model.setParam("Seed", search.seed % GRB.MAXINT)
        if program.has_large_costs():
            for name, value in _WITH_LARGE_COSTS.items():
                model.setParam(name, value)
        try:
            columns = _build(model, program, search)
        except TimeoutError:
            return MipVerdict()
        guard, callback = Guard(model.terminate), Callback(model, columns, search)
        root_lp = None
        if search.separation is not None:
            model.setParam("LazyConstraints", 1)
            if search.separation.cuts_fractional_points:
                model.setParam("PreCrush", 1)
            callback.root_bound, root_lp = _cut_root(model, columns, search, search.separation)
        for column in np.flatnonzero(program.binary).tolist():
            columns[column].VType = GRB.BINARY
        model.setParam("TimeLimit", search.seconds_left())
        guard.run(lambda: model.optimize(lambda _, at: guard.call(lambda: callback(at), None)))
        verdict = _verdict(model, callback.root_bound, root_lp)
        if model.SolCount > 0:
            search.on_solution(values(columns, partial(model.getAttr, "X")))
        return verdict


@contextmanager
def _new_model() -> Iterator[Any]:
    """Provide a silent model, and turn Gurobi's errors into ours."""
    started = False
    try:
        with gp.Env(params=_ALWAYS) as environment, gp.Model(env=environment) as model:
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
    """Build the LP relaxation."""
    columns = [
        model.addVar(obj=float(cost), ub=1.0 if binary else math.inf)
        for cost, binary in search.in_time(zip(program.costs, program.binary, strict=True))
    ]
    for row in search.in_time(program.rows):
        add_row(model.addLConstr, columns, row)
    for column in program.branch_first.tolist():
        columns[column].BranchPriority = 1
    model.update()
    return columns


def _cut_root(
    model: Any, columns: list[Any], search: Search, separation: Separation
) -> tuple[float, float | None]:
    """Separate the root's LP until nothing is found. Return its bound, and `root_lp`.

    This comes before the tree. Within it, Gurobi leaves the root when it sees fit, whatever its
    parameters and however many cuts or lazy rows a callback offers.
    """
    first_cut, bound = model.NumConstrs, -math.inf
    while True:
        model.setParam("TimeLimit", search.seconds_left())
        Guard(model.terminate).run(model.optimize)
        if not _is_optimal(model):
            return bound, None
        bound = max(bound, model.ObjVal)
        search.on_progress(bound, 0)
        point = values(columns, partial(model.getAttr, "X"))
        rows = separation.cutting_planes(point, True) if separation.cuts_fractional_points else []
        cuts = model.getConstrs()[first_cut:]
        if not rows or len(cuts) + len(rows) > _MOST_ROOT_CUTS:
            model.remove([cut for cut in cuts if abs(cut.Slack) > _SLACK])
        if not rows:
            return bound, bound if search.seconds_left() > 0 else None
        for row in rows:
            add_row(model.addLConstr, columns, row)


def _is_optimal(model: Any) -> bool:
    """Say whether a solve ended at the optimum, as against the deadline. Raise any other end."""
    if model.Status == GRB.INTERRUPTED:
        raise KeyboardInterrupt
    if model.Status == GRB.MEM_LIMIT:
        raise MemoryError("Gurobi ran out of memory")
    if model.Status not in (GRB.OPTIMAL, GRB.TIME_LIMIT):
        raise SolverError(f"Gurobi ended with the status {model.Status}")
    return bool(model.Status == GRB.OPTIMAL)


def _verdict(model: Any, root_bound: float, root_lp: float | None) -> MipVerdict:
    optimal, nodes = _is_optimal(model), int(model.NodeCount)
    bound = max(known(model.ObjBound), root_bound)
    return MipVerdict(
        optimal=optimal,
        bound=bound,
        root_bound=root_bound if nodes > 1 else bound,
        root_lp=root_lp,
        nodes=nodes,
    )
