"""Compiling what a problem needs, by solving small samples of its kind."""

import math
from functools import cache

import numpy as np

from cspbench.compiled import compiling
from cspbench.contract import Context
from cspbench.graphs.support import tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.engines import may_be_inexact
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import Frame
from cspbench.priced.network import build_network
from cspbench.priced.primal import heuristic
from cspbench.priced.run import run
from cspbench.problem.model import Problem

_SEED, _STOPS = 65, 30
_QUIET = Context(deadline=math.inf, seed=0, solver="", certify=False, report=lambda **news: None)


def warm_up(solver: str, problem: Problem) -> None:
    kind = problem.has_roads, problem.budget is not None
    with compiling():
        _solve_a_sample(*kind)
        _find_tours_of_a_sample(*kind, breeds=heuristic.needs_breeding(problem))
        if may_be_inexact(problem.stops, problem.n if problem.budget is not None else 0):
            _bound_a_sample(problem.has_roads)


@cache
def _solve_a_sample(has_roads: bool, has_budget: bool) -> None:
    run(_sample(has_roads, has_budget), _QUIET)


@cache
def _find_tours_of_a_sample(has_roads: bool, has_budget: bool, *, breeds: bool) -> None:
    network = build_network(_sample(has_roads, has_budget))
    heuristic.warm_up(network, Incumbent(network, _QUIET), breeds)


@cache
def _bound_a_sample(has_roads: bool) -> None:
    stops = np.arange(_STOPS)
    frame = Frame(build_network(_sample(has_roads, False)), 1e-7, stops)
    relaxation = FirstOrderRelaxation(frame, None)
    relaxation.add_edges(tour_edges(stops))
    relaxation.add_cuts([inequalities.degree(0)])
    while relaxation.solve(math.inf) is None:
        pass
    relaxation.missing_edges(relaxation.price(1.0)[0], math.inf, 0)


def _sample(has_roads: bool, has_budget: bool) -> Problem:
    rng = np.random.default_rng(_SEED)
    points = rng.integers(0, 100, (_STOPS, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    detours = 1 + has_roads * rng.random(distances.shape)
    return Problem(
        costs=(distances * detours).round().astype(np.int64),
        covers=distances <= np.sort(distances)[:, 2:3],
        required=(0,) * has_budget,
        budget=200 if has_budget else None,
    )
