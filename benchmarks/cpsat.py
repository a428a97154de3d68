"""The model that a user would otherwise write: CP-SAT's circuit, with optional vertices."""

import time

import numpy as np
from ortools.sat.python import cp_model

import cspbench


def solve(instance: cspbench.Instance, limit: float) -> tuple[bool, float, float | None, float]:
    """Return whether it is proved, the two bounds and the seconds, on one thread."""
    started, n = time.monotonic(), instance.n
    model = cp_model.CpModel()
    skipped = [model.new_bool_var("") for _ in range(n)]
    arcs = [(u, v, model.new_bool_var("")) for u in range(n) for v in range(n) if u != v]
    model.add_circuit([*arcs, *((v, v, skipped[v]) for v in range(n))])
    for cover_set in instance.covers.T:
        model.add_bool_or([~skipped[v] for v in np.flatnonzero(cover_set)])
    model.minimize(sum(int(instance.costs[u, v]) * used for u, v, used in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # a lone worker needs this for its subtour cuts
    solver.parameters.max_time_in_seconds = max(0.0, started + limit - time.monotonic())
    status = solver.solve(model)
    ub = solver.objective_value if status in (cp_model.OPTIMAL, cp_model.FEASIBLE) else None
    return status == cp_model.OPTIMAL, solver.best_objective_bound, ub, time.monotonic() - started
