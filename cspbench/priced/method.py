"""CSP-Priced as a `Method`."""

import math
from contextlib import suppress
from functools import cache

import numpy as np

from cspbench.contract import Context, Method, Outcome
from cspbench.priced.certify import write_certificate
from cspbench.priced.cuts.requirements import Regions
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.network import build_network
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.search import Search
from cspbench.problem.instance import Instance
from cspbench.problem.tour import check_tour

_FIRST_STEPS = 3  # of the heuristic, for each vertex
# On a larger graph the LP is slow to give any guidance, so a long run comes before it.
_LARGE, _LONG_STEPS = 1000, 200
_WARM_UP_SEED = 65


def _run(instance: Instance, context: Context) -> Outcome:
    short = None if context.short_tour is None else list(context.short_tour)
    if short is not None and (instance.n < 3 or check_tour(instance, short) == 0):
        return _without_search(instance, short, context)
    network = build_network(instance)
    incumbent = Incumbent(network.costs, context)
    heuristic = Heuristic(network, np.random.default_rng(context.seed), incumbent.offer)
    if short is not None:
        incumbent.keep(np.array(short), check_tour(instance, short))
    with suppress(OutOfTimeError):
        heuristic.from_scratch(_FIRST_STEPS * instance.n)
        if instance.n > _LARGE:
            heuristic.from_scratch(_LONG_STEPS * instance.n)
    search = Search(network, incumbent, heuristic, context)

    def prove() -> bytes:
        tour, lb = incumbent.tour.tolist(), search.lower_bound
        return write_certificate(instance, tour, lb, search.root, search.regions)

    if context.certify:
        context.keep_prover(prove)
    with suppress(OutOfTimeError):
        search.run()
    tour, lb = incumbent.tour.tolist(), search.lower_bound
    certificate = prove() if context.certify else None
    return Outcome(
        tour=tour,
        lb=lb,
        nodes=search.nodes,
        root_lb=search.root.bound,
        statistics=search.statistics,
        certificate=certificate,
    )


def _without_search(instance: Instance, tour: list[int], context: Context) -> Outcome:
    length, certificate = check_tour(instance, tour), None
    if context.certify:
        certificate = write_certificate(instance, tour, length, Node(length), Regions(instance.n))
    return Outcome(tour=tour, lb=length, nodes=0, root_lb=length, certificate=certificate)


def _warm_up(solver: str, stops: int) -> None:
    _solve_a_sample()


@cache
def _solve_a_sample() -> None:
    """Solve a small instance whose search passes through every compiled function."""
    points = np.random.default_rng(_WARM_UP_SEED).integers(0, 100, (30, 2))
    instance = Instance.from_coordinates(points, k=2, decimals=0)
    context = Context(deadline=math.inf, seed=0, solver="", certify=False, report=_ignore)
    _run(instance, context)


def _ignore(**progress: object) -> None:
    return None


PRICED = Method(name="CSP-Priced", run=_run, engine="cspbench", certifies=True, warm_up=_warm_up)
