"""SCIP, through PySCIPOpt."""

from typing import Any

from pyscipopt import Expr, ExprCons, Model
from pyscipopt.scip import PY_SCIP_PARAMSETTING as SCIP_PARAMSETTING

from cspbench.mip.guard import Guard
from cspbench.mip.interface import MipVerdict, Program, Search, SolverError
from cspbench.mip.scip_branching import Priorities
from cspbench.mip.scip_plugins import Handler, Watcher, dual_bound, sides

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
    "separating/maxstallroundsroot": -1,  # the root separates until it finds nothing
    # These LPs are wide and their rows dense, so every simplex iteration is dear.
    "lp/pricing": "s",  # steepest edge
    "lp/scaling": 0,
    "branching/relpscost/inititer": 30,
    "conflict/enable": False,
}
# Of SCIP's own cuts only those by mixed-integer rounding repay their cost, and only at the root.
_OWN_CUTS = {
    f"separating/{name}/freq": 0 for name in ("aggregation", "cmir", "flowcover", "knapsackcover")
}


def version() -> str:
    model = Model()
    return f"{model.getMajorVersion()}.{model.getMinorVersion()}.{model.getTechVersion()}"


def refusal(variables: int) -> str | None:
    return None


def users_parameters() -> str:
    return ""  # As a library, SCIP reads no settings unasked.


def solve(program: Program, search: Search) -> MipVerdict:
    model = Model()
    model.hideOutput()
    try:
        columns = _build(model, program, search)
    except TimeoutError:
        return MipVerdict()
    guard = Guard(model.interruptSolve)
    watcher = Watcher(columns, search, guard)
    model.includeEventhdlr(watcher, "watcher", "reports bounds and solutions")
    first = [columns[column] for column in program.branch_first.tolist()]
    model.includeEventhdlr(Priorities(first, guard), "priorities", "chooses what to branch on")
    model.setParams(_ALWAYS)
    if program.has_large_costs():
        model.setPresolve(SCIP_PARAMSETTING.OFF)
        model.setSeparating(SCIP_PARAMSETTING.OFF)
        model.setParam("conflict/enable", False)
    handler = None
    if search.separation is not None:
        own_cuts = {} if program.has_large_costs() else _OWN_CUTS
        handler = Handler(columns, search.separation, search, guard, watcher, own_cuts)
        _include(model, handler)
    model.setParam("randomization/randomseedshift", search.seed % 2**27)
    model.setParam("limits/time", min(search.seconds_left(), _NO_LIMIT))
    try:
        guard.run(model.optimizeNogil)
        return _verdict(model, watcher, handler.root_lp if handler else None)
    finally:
        model.free()


def _build(model: Any, program: Program, search: Search) -> list[Any]:
    kinds = zip(program.costs, program.binary, strict=True)
    columns = [
        model.addVar(vtype="B" if binary else "C", obj=float(cost))
        for cost, binary in search.in_time(kinds)
    ]
    for row in search.in_time(program.rows):
        constraint = model.addCons(ExprCons(Expr(), *sides(row)))
        for column, value in zip(row.columns.tolist(), row.coefficients.tolist(), strict=True):
            model.addCoefLinear(constraint, columns[column], value)
    return columns


def _include(model: Any, handler: Handler) -> None:
    model.setPresolve(SCIP_PARAMSETTING.OFF)  # it finds nothing to remove
    model.setSeparating(SCIP_PARAMSETTING.OFF)  # until the handler has `root_lp`
    model.setHeuristics(SCIP_PARAMSETTING.OFF)  # blind to lazy rows; the handler dives instead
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


def _verdict(model: Any, watcher: Watcher, root_lp: float | None) -> MipVerdict:
    status = model.getStatus()
    if status == "memlimit":
        raise MemoryError("SCIP ran out of memory")
    if status not in ("optimal", "timelimit"):
        raise SolverError(f"SCIP ended with the status {status!r}")
    bound, nodes = dual_bound(model), model.getNTotalNodes()
    return MipVerdict(
        optimal=status == "optimal",
        bound=bound,
        root_bound=watcher.root_bound if nodes > 1 else bound,
        root_lp=root_lp,
        nodes=nodes,
    )
