"""The model that a user would otherwise write: CP-SAT's circuit, with optional vertices."""

import time

import numpy as np
from ortools.sat.python import cp_model

import cspbench
from cspbench.problem.cycles import cycle_costs, stops_on_cycles
from cspbench.problem.model import NO_ROAD


def solve(instance: cspbench.Instance, limit: float) -> tuple[bool, float, float | None, float]:
    """Return whether it is proved, the two bounds and the seconds, on one thread.

    It gets the same head start as we do: no unusable stop, and each cover set only once.
    """
    started, costs = time.monotonic(), cycle_costs(instance)
    stops = np.flatnonzero(stops_on_cycles(costs))
    costs, model = costs[np.ix_(stops, stops)], cp_model.CpModel()
    skipped = [model.new_bool_var("") for _ in stops]
    roads = np.argwhere(costs != NO_ROAD).tolist()
    arcs = [(u, v, model.new_bool_var("")) for u, v in roads if u != v]
    model.add_circuit([*arcs, *((v, v, skips) for v, skips in enumerate(skipped))])
    for cover_set in np.unique(instance.covers[np.ix_(stops, instance.demands > 0)].T, axis=0):
        model.add_bool_or([~skipped[v] for v in np.flatnonzero(cover_set)])
    model.add_bool_and([~skipped[v] for v in stops.searchsorted(instance.required)])
    model.minimize(sum(int(costs[u, v]) * used for u, v, used in arcs))
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    solver.parameters.linearization_level = 2  # a lone worker needs this for its subtour cuts
    solver.parameters.max_time_in_seconds = max(0.0, started + limit - time.monotonic())
    status = solver.solve(model)
    lb, ub = instance.in_user_units(round(solver.best_objective_bound)), None
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        ub = instance.in_user_units(round(solver.objective_value))
    return status == cp_model.OPTIMAL, lb, ub, time.monotonic() - started
