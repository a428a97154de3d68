"""CSP-Fleet as a `Method`."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import cache

import numpy as np

from cspbench.compiled import compiling
from cspbench.contract import Context, Method, Outcome
from cspbench.errors import NoTourError
from cspbench.fleet.columns.tree import Tree
from cspbench.fleet.network import DEPOT, Network, build_network
from cspbench.fleet.obstacles import limit_at_fault, plain_obstacle
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.progress import FinishedError, Progress
from cspbench.problem.model import Problem

_FIRST_COOLINGS = 2
_FIRST_COLUMNS = 200
_PLANNER_SHARE = 0.4  # of the effort on bounds
_COOLINGS_TO_BLAME = 4


def _run(problem: Problem, context: Context) -> Outcome:
    if obstacle := plain_obstacle(problem):
        raise NoTourError(f"no plan exists: {obstacle}")
    network = build_network(problem)
    if not len(network.demands):
        fee = int(network.fees[DEPOT])
        return Outcome(tour=[int(network.stops[DEPOT])], lb=fee, nodes=0, root_lb=fee)
    progress = Progress(network, context)
    tree = _search(network, progress, np.random.default_rng(context.seed))
    if not progress.rounds and progress.bound >= progress.cost:
        obstacle = limit_at_fault(problem, lambda other: _has_plan(other, context))
        raise NoTourError(f"no plan exists: {obstacle}")
    return Outcome(
        tour=progress.tour or None,
        lb=min(progress.bound, progress.cost),
        nodes=progress.nodes,
        root_lb=tree.root.bound if tree else None,
        root_lp=tree.root_value if tree else None,
        statistics={"pricings": tree.bounder.pricings, "cuts": tree.bounder.cuts} if tree else {},
    )


def _search(network: Network, progress: Progress, rng: np.random.Generator) -> Tree | None:
    planner, tree = Planner(network, progress, rng), None

    def share_effort() -> None:
        progress.on_effort = lambda: None
        while planner.effort < _PLANNER_SHARE * progress.effort:
            planner.take_turn()
        progress.on_effort = share_effort

    with suppress(FinishedError):
        while planner.coolings < _FIRST_COOLINGS:
            planner.take_turn()
        progress.on_effort = share_effort
        tree = Tree(network, progress)
        tree.search([*progress.rounds, *planner.pool.best_rounds(_FIRST_COLUMNS)])
        progress.on_effort = lambda: None
        while math.isfinite(progress.seconds_left()):
            planner.take_turn()
    return tree


def _has_plan(problem: Problem, context: Context) -> bool:
    """Whether a short search finds one."""
    network = build_network(problem)
    progress = Progress(network, replace(context, report=_ignore))
    planner = Planner(network, progress, np.random.default_rng(context.seed))
    with suppress(FinishedError):
        while not progress.rounds and planner.coolings < _COOLINGS_TO_BLAME:
            planner.take_turn()
    return bool(progress.rounds)


def _warm_up(solver: str, problem: Problem) -> None:
    with compiling():
        _solve_a_sample()


@cache
def _solve_a_sample() -> None:
    points = np.random.default_rng(0).integers(0, 100, (8, 2))
    costs = np.linalg.norm(points[:, None] - points, axis=2).round().astype(np.int64)
    problem = Problem(costs=costs, covers=costs < 10, required=(0,), depot=0, max_stops=4)
    _run(problem, Context(deadline=math.inf, seed=0, solver="", certify=False, report=_ignore))


def _ignore(**progress: object) -> None:
    return None


FLEET = Method(
    name="CSP-Fleet",
    run=_run,
    engine="cspbench",
    general=True,
    roads=True,
    rounds=True,
    warm_up=_warm_up,
)
