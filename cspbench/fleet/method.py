"""CSP-Fleet as a `Method`."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial

import numpy as np

from cspbench.contract import Context, Method, Outcome, report_nothing
from cspbench.errors import CheckError, NoTourError
from cspbench.fleet.certify import NO_PLAN, by_an_impossible_count, by_nothing, write_certificate
from cspbench.fleet.columns.rows import every_stop
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.fewest import fewest_rounds
from cspbench.fleet.network import DEPOT, build_network
from cspbench.fleet.obstacles import impossible_count, limit_at_fault, plain_obstacle
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FinishedError, FleetProgress
from cspbench.fleet.seats.hall import HallSearch
from cspbench.fleet.turns import Turns, uses_edges
from cspbench.memory import seldom_collecting
from cspbench.priced.warm_up import warm_up
from cspbench.problem.model import Problem
from cspbench.problem.relaxations import as_circuit, as_one_tour

_COOLINGS_TO_BLAME = 4


def _run(problem: Problem, context: Context) -> Outcome:
    if obstacle := plain_obstacle(problem):
        if context.certify:
            proving = by_an_impossible_count(impossible_count(problem))
            context.keep_prover(partial(write_certificate, problem, [], NO_PLAN, proving))
        raise NoTourError(f"no plan exists: {obstacle}")
    network = build_network(problem)
    if not len(network.demands):
        tour, fee = [int(network.stops[DEPOT])], int(network.fees[DEPOT])
        proof = write_certificate(problem, tour, fee, by_nothing) if context.certify else None
        return Outcome(tour=tour, lb=fee, nodes=0, root_lb=fee, certificate=proof)
    progress = FleetProgress(network, context)
    if context.certify:
        context.keep_prover(partial(progress.certificate, problem))
    turns = Turns(problem, network, progress, context)
    turns.run()
    if not progress.rounds and progress.bound >= progress.cost:
        obstacle = limit_at_fault(problem, lambda other: _has_plan(other, context))
        raise NoTourError(f"no plan exists: {obstacle}")
    if not progress.rounds and context.deadline == math.inf:
        raise CheckError(
            "no plan was found, but one may exist; raise a limit, or search on with --time-limit"
        )
    outcome = Outcome(tour=progress.tour or None, lb=progress.bound, nodes=progress.nodes)
    if context.certify:
        outcome = replace(outcome, certificate=progress.certificate(problem))
    if (tree := turns.tree) is None:
        return replace(outcome, root_lb=progress.bound)
    return replace(
        outcome,
        root_lb=tree.root.bound if progress.nodes > 1 else progress.bound,
        root_lp=tree.root_value,
        statistics={"pricings": tree.bounder.pricings, "cuts": tree.bounder.cuts},
    )


def _has_plan(problem: Problem, context: Context) -> bool:
    """Whether a short search finds one."""
    network = build_network(problem)
    progress = FleetProgress(network, replace(context, report=report_nothing))
    planner = Planner(network, progress, np.random.default_rng(context.seed))
    with suppress(FinishedError):
        while not progress.rounds and planner.coolings < _COOLINGS_TO_BLAME:
            planner.take_turn()
    return bool(progress.rounds)


def _warm_up(solver: str, problem: Problem) -> None:
    with seldom_collecting():
        _solve_a_sample(capacity=None)
        if problem.capacity is not None:
            _solve_a_sample(capacity=3)
    if uses_edges(problem) and not plain_obstacle(problem):
        for relaxed in (as_one_tour, as_circuit):
            warm_up(solver, relaxed(problem))


@cache
def _solve_a_sample(capacity: int | None) -> None:
    points = np.random.default_rng(0).integers(0, 100, (8, 2))
    costs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    problem = Problem(
        costs=costs, covers=costs < 10, required=(0,), depot=0, max_stops=6, capacity=capacity
    )
    context = Context(deadline=math.inf, seed=0, solver="", certify=False, report=report_nothing)
    network = build_network(problem)
    progress = FleetProgress(network, context)
    # All in this thread, so that an interrupt need not wait for the compiler.
    Planner(network, progress, np.random.default_rng(0)).take_turn()
    with suppress(FinishedError):
        RoundTree(network, progress).search(progress.rounds, fewest_rounds(network, progress))
    if network.riders:
        hall = HallSearch(network.riders, FleetProgress(network, context))
        stops = every_stop(network)
        hall.suspects(stops[None], np.ones(1), 1)
        hall.smallest(stops)


FLEET = Method(
    name="CSP-Fleet",
    run=_run,
    engine="cspbench",
    certifies=True,
    parallel=True,
    solves=frozenset({"sites", "roads", "rounds", "seats"}),
    warm_up=_warm_up,
)
