"""Compiling what a problem needs, by solving small samples of its kind."""

import math
from contextlib import nullcontext
from dataclasses import replace
from functools import cache

import numpy as np

from cspbench.contract import Context, report_nothing
from cspbench.graphs.support import Support, build_support, tour_edges
from cspbench.jit.decorators import compiling
from cspbench.jit.second_compiler import meanwhile
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.engines import LARGE, MEDIUM, first_relaxation, may_be_inexact
from cspbench.priced.lp.entering import missing_edges
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import Frame
from cspbench.priced.lp.relaxation import Trial
from cspbench.priced.network import Network, build_network
from cspbench.priced.primal import heuristic
from cspbench.priced.primal.evolution import Evolution
from cspbench.priced.run import run
from cspbench.priced.separation import moats
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.connectivity import Connectivity
from cspbench.priced.separation.forks import Forks
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.bounding import Bounder
from cspbench.priced.tree.node import Node
from cspbench.problem.model import Problem

_SEED, _STOPS = 65, 30
_QUIET = Context(deadline=math.inf, seed=0, solver="", certify=False, report=report_nothing)


def warm_up(solver: str, problem: Problem) -> None:
    has_roads, has_budget = problem.has_roads, problem.budget is not None
    _compile_the_base(has_roads, has_budget)
    breeds = takes_steps = is_large = problem.stops > LARGE
    if not is_large and problem.stops + has_budget * problem.n > MEDIUM:  # then the sets decide
        network = build_network(problem)
        breeds, takes_steps = heuristic.breeds(network), may_be_inexact(network)
    forks = is_large or problem.demands.max(initial=0) > 1
    _compile_the_rest(has_roads, has_budget, breeds, takes_steps, forks)


@cache
def _compile_the_base(has_roads: bool, has_budget: bool) -> None:
    sample = _sample(has_roads, has_budget)
    with compiling():
        with meanwhile(compile_second_half, has_roads, has_budget):
            _bound_a_root(build_network(sample))
        compile_second_half(has_roads, has_budget)
        run(sample, _QUIET)


@cache
def _compile_the_rest(
    has_roads: bool, has_budget: bool, breeds: bool, takes_steps: bool, forks: bool
) -> None:
    helped = meanwhile(compile_steps, has_roads, has_budget) if takes_steps else nullcontext()
    with compiling(), helped:
        if breeds:
            list(_evolution(has_roads, has_budget).era(2))
        if forks:
            _find_ramps()
    if takes_steps:
        compile_steps(has_roads, has_budget)


def compile_second_half(has_roads: bool, has_budget: bool) -> None:
    """Separation comes first, so that the other process finds it ready when it has an LP."""
    with compiling():
        _separate(build_network(_sample(has_roads, has_budget)))
        _evolution(has_roads, has_budget).single(1)


def compile_steps(has_roads: bool, has_budget: bool) -> None:
    """The first-order method, and what only its searches use."""
    with compiling():
        _take_steps(build_network(_sample(has_roads, has_budget)))


def _evolution(has_roads: bool, has_budget: bool) -> Evolution:
    network, rng = build_network(_sample(has_roads, has_budget)), np.random.default_rng(0)
    return Evolution(network, rng, Incumbent(network, _QUIET), _ring)


def _separate(network: Network) -> None:
    stops, required = np.arange(_STOPS), Requirements.under(frozenset(), network, Regions())
    unsolved = FirstOrderRelaxation(Frame(network, 1e-7, stops), None)
    incumbent, rng = Incumbent(network, _QUIET), np.random.default_rng(0)
    Connectivity(unsolved, required, incumbent, stops, rng, 0.1).thoroughly()
    blossom_cuts(_ring(), 0.1)
    violations(pack([]), _ring())


def _find_ramps() -> None:
    sample = _sample(has_roads=False, has_budget=False)
    network = build_network(replace(sample, demands=3 * sample.demands))
    required = Requirements.under(frozenset(), network, Regions())
    Forks(required, _ring(), _ring(), 0.1, np.random.default_rng(0)).ramps()


def _ring() -> Support:
    return build_support(_STOPS, tour_edges(np.arange(_STOPS)), np.ones(_STOPS))


def _bound_a_root(network: Network) -> None:
    """The simplex method and pricing."""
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
