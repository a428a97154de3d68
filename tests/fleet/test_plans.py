import math

import numpy as np

from cspbench.fleet.costs import round_cost
from cspbench.fleet.network import build_network
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.plans.recombined import RoundPool
from cspbench.fleet.progress import FleetProgress
from cspbench.problem.answer import check_answer
from tests.fleet.plans import context, optimum, required_stops, searchable


def test_the_planner_alone_finds_checked_plans_and_nearly_always_the_best():
    is_best = []
    for instance, network, progress in searchable(range(400, 500), stops=8):
        if 0 < (best := optimum(instance)) < math.inf:
            planner = Planner(network, progress, np.random.default_rng(0))
            while planner.coolings < 5 and progress.cost > best:
                planner.take_turn()
            found = check_answer(instance, progress.tour) if progress.rounds else None
            assert found in (None, progress.cost)
            is_best.append(found == best)
    assert len(is_best) > 30
    assert np.mean(is_best) > 0.95


def test_the_good_rounds_of_two_plans_make_a_better_one():
    places = np.array([0, 10, 11, -10, -11])
    network = build_network(
        required_stops(abs(places[:, None] - places), [1, 2, 3, 4], max_stops=2)
    )
    progress = FleetProgress(network, context())
    pool = RoundPool(network, progress)
    for rounds in ([(1, 2), (3,), (4,)], [(1,), (2,), (3, 4)]):
        pool.add(rounds, [round_cost(network, stops) for stops in rounds])
        progress.offer(rounds)
    pool.recombine()
    assert (progress.rounds, progress.cost) == ([(1, 2), (3, 4)], 44)
