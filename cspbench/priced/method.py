"""CSP-Priced as a `Method`."""

import math
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from functools import cache
from typing import Any

import numpy as np

from cspbench.compiled import compiling
from cspbench.contract import Context, Method, Outcome
from cspbench.graphs.support import tour_edges
from cspbench.priced.certify import write_certificate
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.requirements import Regions
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.lp.engines import MEDIUM
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.network import build_network, rank_along
from cspbench.priced.primal.evolution import Evolution
from cspbench.priced.primal.heuristic import SMALL, Heuristic
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.frontier import Frontier
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.search import Search
from cspbench.priced.tree.threads import run_together
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_tour

_FIRST_STEPS = 3  # of the heuristic, for each vertex
_WARM_UP_SEED = 65


def _run(problem: Problem, context: Context) -> Outcome:
    short = context.short_tour
    if short is not None and (problem.stops < 3 or check_tour(problem, short) == 0):
        return _without_search(problem, list(short), context)
    network = build_network(problem)
    incumbent = Incumbent(network, context)
    frontier, brancher = Frontier(incumbent), Brancher(network, incumbent)

    def prove() -> bytes:
        tour, owners = incumbent.tour.tolist(), network.owners.tolist()
        return write_certificate(problem, tour, frontier.root, brancher.regions, owners)

    if context.certify:
        context.keep_prover(prove)
    if short is not None:
        incumbent.keep(np.array(short), check_tour(problem, short))
    rngs = [np.random.default_rng([context.seed, thread]) for thread in range(context.threads)]
    heuristics = [Heuristic(network, rng, incumbent) for rng in rngs]
    with suppress(OutOfTimeError):
        heuristics[0].start(_FIRST_STEPS * problem.stops)
    rank = rank_along(network, incumbent.tour)
    searches = [
        Search(network, incumbent, frontier, brancher, heuristic, rank, rng, context.certify)
        for heuristic, rng in zip(heuristics, rngs, strict=True)
    ]
    run_together(searches, incumbent)
    return Outcome(
        tour=incumbent.tour.tolist(),
        lb=frontier.lower_bound,
        nodes=frontier.taken,
        root_lb=frontier.root.bound,
        root_lp=searches[0].bounder.root_value,
        statistics=_statistics(searches),
        certificate=prove() if context.certify else None,
    )


def _statistics(searches: Sequence[Search]) -> dict[str, Any]:
    return {
        "cuts": dict(sum((search.separator.pool.found for search in searches), Counter[str]())),
        "separation_seconds": sum(search.separator.seconds for search in searches),
        "rounds": sum(search.bounder.rounds for search in searches),
        "pivots": sum(search.pivots for search in searches),
        "first_order_steps": sum(search.steps for search in searches),
    }


def _without_search(problem: Problem, tour: list[int], context: Context) -> Outcome:
    length, certificate = check_tour(problem, tour), None
    if context.certify:
        certificate = write_certificate(problem, tour, Node(length), Regions(), [])
    return Outcome(tour=tour, lb=length, nodes=0, root_lb=length, certificate=certificate)


def _warm_up(solver: str, problem: Problem) -> None:
    with compiling():
        _solve_a_sample()
        if problem.stops > SMALL:
            _breed_a_sample()
        if problem.stops > MEDIUM:
            _bound_a_sample()


@cache
def _solve_a_sample() -> None:
    """Compile every function that a small instance needs."""
    _run(*_sample())


@cache
def _breed_a_sample() -> None:
    problem, context = _sample()
    network, rng = build_network(problem), np.random.default_rng(0)
    for _ in Evolution(network, rng, Incumbent(network, context), lambda: None).era(2):
        pass


@cache
def _bound_a_sample() -> None:
    problem, _ = _sample()
    relaxation = FirstOrderRelaxation(build_network(problem), None, 1e-7, np.arange(problem.n))
    relaxation.add_edges(tour_edges(np.arange(problem.n)))
    relaxation.add_cuts([inequalities.degree(0)])
    while relaxation.solve(math.inf) is None:
        pass
    relaxation.price(1.0)


def _sample() -> tuple[Problem, Context]:
    points = np.random.default_rng(_WARM_UP_SEED).integers(0, 100, (30, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    covers = distances <= np.sort(distances)[:, 2:3]
    context = Context(deadline=math.inf, seed=0, solver="", certify=False, report=_ignore)
    return Problem(costs=distances.round().astype(np.int64), covers=covers), context


def _ignore(**progress: object) -> None:
    return None


PRICED = Method(
    name="CSP-Priced",
    run=_run,
    engine="cspbench",
    certifies=True,
    general=True,
    parallel=True,
    warm_up=_warm_up,
)
