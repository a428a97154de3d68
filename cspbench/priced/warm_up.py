"""Compiling what a problem needs, by solving small samples of its kind."""

import math
from contextlib import nullcontext
from dataclasses import replace
from functools import cache

import numpy as np

from cspbench.contract import Context, report_nothing
from cspbench.graphs.support import Support, build_support, tour_edges
from cspbench.jit.second_compiler import meanwhile
from cspbench.memory import seldom_collecting
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchors
from cspbench.priced.cuts.membership import membership
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.all_pairs import Chain, Charges, price_all
from cspbench.priced.lp.engines import first_relaxation
from cspbench.priced.lp.entering import missing_edges
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.relaxation import LpVariant
from cspbench.priced.objectives.choice import OBJECTIVES, objective_of
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.primal.evolution import Evolution
from cspbench.priced.run import run
from cspbench.priced.scale import LARGE, Scale
from cspbench.priced.separation import nested
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.combs.search import Combs
from cspbench.priced.separation.connectivity import Connectivity
from cspbench.priced.separation.forks import Forks
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.bounding import Bounder
from cspbench.priced.tree.node import Node
from cspbench.problem.model import Problem

_SEED, _STOPS = 65, 30
_QUIET = Context(deadline=math.inf, seed=0, solver="", certify=False, report=report_nothing)


def warm_up(solver: str, problem: Problem) -> None:
    own = problem.objective.name
    for name in (*OBJECTIVES[own].also_uses, own):
        _compile_the_base(problem.has_roads, name)
    is_large = problem.stops > LARGE or OBJECTIVES[own].grows
    scale = Scale(LARGE + 1) if is_large else Scale.of(objective_of(problem))
    needs = scale.breeds, scale.may_be_inexact, scale.has_forks or scale.has_ramps, scale.has_combs
    for name in (*OBJECTIVES[own].also_uses, own):
        _compile_the_rest(problem.has_roads, name, *needs)


@cache
def _compile_the_base(has_roads: bool, name: str) -> None:
    sample = _sample(has_roads, name)
    with seldom_collecting():
        with meanwhile(compile_second_half, has_roads, name):
            _bound_a_root(objective_of(sample))
        compile_second_half(has_roads, name)
        run(sample, _QUIET)


@cache
def _compile_the_rest(
    has_roads: bool, name: str, breeds: bool, takes_steps: bool, has_zones: bool, has_combs: bool
) -> None:
    helped = meanwhile(compile_steps, has_roads, name) if takes_steps else nullcontext()
    with seldom_collecting(), helped:
        if breeds:
            list(_evolution(has_roads, name).evolve(2))
        if has_zones:
            _find_ramps()
        if has_combs:
            _find_combs()
    if takes_steps:
        compile_steps(has_roads, name)


def compile_second_half(has_roads: bool, name: str) -> None:
    """Separation comes first, so that the other process finds it ready when it has an LP."""
    with seldom_collecting():
        _separate(objective_of(_sample(has_roads, name)))
        _evolution(has_roads, name).single(1)


def compile_steps(has_roads: bool, name: str) -> None:
    """The first-order method, and what only its searches use."""
    with seldom_collecting():
        _take_steps(objective_of(_sample(has_roads, name)))


def _evolution(has_roads: bool, name: str) -> Evolution:
    objective, rng = objective_of(_sample(has_roads, name)), np.random.default_rng(0)
    return Evolution(rng, Incumbent(objective, _QUIET), _ring)


def _separate(objective: PricedObjective) -> None:
    stops = np.arange(_STOPS)
    unsolved = FirstOrderRelaxation(LpFrame(objective, 1e-7, stops), None)
    incumbent, rng = Incumbent(objective, _QUIET), np.random.default_rng(0)
    Connectivity(unsolved, _at_the_root(objective), incumbent, stops, rng, 0.1).thoroughly()
    blossom_cuts(_ring(), 0.1)
    violations(pack([]), _ring())


def _find_ramps() -> None:
    sample = _plain_sample(has_roads=False)
    required = _at_the_root(objective_of(replace(sample, demands=3 * sample.demands)))
    Forks(required, _ring(), _ring(), 0.1, np.random.default_rng(0)).ramps()


def _find_combs() -> None:
    """The point is a prism: two triangles of half edges, and three whole edges between them."""
    ends = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (0, 3), (1, 4), (2, 5)]
    prism = build_support(_STOPS, np.array(ends, np.uint16), np.array([0.5] * 6 + [1.0] * 3))
    required, stops = _at_the_root(objective_of(_plain_sample(has_roads=False))), np.arange(_STOPS)
    Combs(required, prism, prism, stops, np.random.default_rng(0)).cuts([], stops, 0.1)


def _at_the_root(objective: PricedObjective) -> Requirements:
    return Requirements.under(frozenset(), Anchors(objective.network))


def _ring() -> Support:
    return build_support(_STOPS, tour_edges(np.arange(_STOPS)), np.ones(_STOPS))


def _bound_a_root(objective: PricedObjective) -> None:
    """The simplex method and pricing."""
    incumbent, rank = Incumbent(objective, _QUIET), np.arange(_STOPS)
    separator = Separator(incumbent, rank, np.random.default_rng(0))
    relaxation = first_relaxation(objective, incumbent.tour, rank)
    required = _at_the_root(objective)
    Bounder(incumbent, separator, lambda _: None, False).bound(Node(0), relaxation, required)
    relaxation.snapshot()()


def _take_steps(objective: PricedObjective) -> None:
    stops = np.arange(_STOPS)
    relaxation = FirstOrderRelaxation(LpFrame(objective, 1e-7, stops), None)
    relaxation.add_edges(tour_edges(stops))
    relaxation.add_cuts([inequalities.degree(0)])
    while relaxation.solve(math.inf) is None:
        pass
    unsplit = LpVariant(relaxation.upper, np.ones(len(relaxation.cuts), bool))
    next(relaxation.probe([unsplit], math.inf, is_brief=True))
    missing_edges(relaxation, relaxation.price(1.0)[0], math.inf, 0)
    chain = Chain.through(objective.network, membership(pack([]), stops))
    price_all(objective.network, chain, Charges(stops, stops, stops), 0, 1, gives_up=False)
    nested.grow(relaxation.point(), relaxation.point(), stops == 0, stops)


def _sample(has_roads: bool, name: str) -> Problem:
    return OBJECTIVES[name].sample(_plain_sample(has_roads))


def _plain_sample(has_roads: bool) -> Problem:
    rng = np.random.default_rng(_SEED)
    points = rng.integers(0, 100, (_STOPS, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    detours = 1 + has_roads * rng.random(distances.shape)
    return Problem(
        costs=(distances * detours).round().astype(np.int64),
        covers=distances <= np.sort(distances)[:, 2:3],
    )
