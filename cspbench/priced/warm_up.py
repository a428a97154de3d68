"""Compiling what a problem needs, by solving small samples of its kind."""

import math
from dataclasses import replace
from functools import cache

import numpy as np

from cspbench.compiled import compiling
from cspbench.contract import Context, report_nothing
from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.engines import LARGE, first_relaxation, may_be_inexact
from cspbench.priced.lp.entering import missing_edges
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import Frame
from cspbench.priced.lp.relaxation import Trial
from cspbench.priced.network import Network, build_network
from cspbench.priced.primal import heuristic
from cspbench.priced.run import run
from cspbench.priced.separation import moats
from cspbench.priced.separation.forks import Forks
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.bounding import Bounder
from cspbench.priced.tree.node import Node
from cspbench.problem.model import Problem
from cspbench.second_compiler import meanwhile

_SEED, _STOPS = 65, 30
_QUIET = Context(deadline=math.inf, seed=0, solver="", certify=False, report=report_nothing)


def warm_up(solver: str, problem: Problem) -> None:
    misses = 0 if problem.budget is None else problem.n
    needs = heuristic.needs_breeding(problem), may_be_inexact(problem.stops, misses)
    _compile(problem.has_roads, problem.budget is not None, *needs)
    if problem.demands.max(initial=0) > 1 or problem.stops > LARGE:
        _compile_forks()


@cache
def _compile(has_roads: bool, has_budget: bool, breeds: bool, is_large: bool) -> None:
    sample = _sample(has_roads, has_budget)
    with compiling():
        with meanwhile(compile_second_half, has_roads, has_budget, breeds, is_large):
            _bound_a_root(build_network(sample))
        compile_second_half(has_roads, has_budget, breeds, is_large)
        run(sample, _QUIET)


@cache
def _compile_forks() -> None:
    sample = _sample(has_roads=False, has_budget=False)
    with compiling():
        network = build_network(replace(sample, demands=3 * sample.demands))
        point = build_support(_STOPS, tour_edges(np.arange(_STOPS)), np.ones(_STOPS))
        required = Requirements.under(frozenset(), network, Regions())
        Forks(required, point, point, 0.1, np.random.default_rng(0)).ramps()


def compile_second_half(has_roads: bool, has_budget: bool, breeds: bool, is_large: bool) -> None:
    """The search for tours, and the first-order method."""
    with compiling():
        network = build_network(_sample(has_roads, has_budget))
        heuristic.warm_up(network, Incumbent(network, _QUIET), breeds)
        if is_large:
            _take_steps(network)


def _bound_a_root(network: Network) -> None:
    """The simplex method, pricing and separation."""
    incumbent, rank = Incumbent(network, _QUIET), np.arange(_STOPS)
    separator = Separator(network, incumbent, rank, np.random.default_rng(0))
    relaxation = first_relaxation(network, incumbent.tour, rank)
    required = Requirements.under(frozenset(), network, Regions())
    Bounder(incumbent, separator, lambda _: None, False).bound(Node(0), relaxation, required)
    relaxation.snapshot()()


def _take_steps(network: Network) -> None:
    stops = np.arange(_STOPS)
    relaxation = FirstOrderRelaxation(Frame(network, 1e-7, stops), None)
    relaxation.add_edges(tour_edges(stops))
    relaxation.add_cuts([inequalities.degree(0)])
    while relaxation.solve(math.inf) is None:
        pass
    unsplit = Trial(relaxation.upper, np.ones(len(relaxation.cuts), bool))
    next(relaxation.probe([unsplit], math.inf, is_brief=True))
    missing_edges(relaxation, relaxation.price(1.0)[0], math.inf, 0)
    moats.grow(relaxation.point(), relaxation.point(), stops == 0, stops)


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
