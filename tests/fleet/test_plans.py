import math
from itertools import product

import numpy as np

import cspbench
from cspbench.fleet.costs import round_cost
from cspbench.fleet.network import build_network
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.plans.recombined import RoundPool
from cspbench.fleet.plans.split import split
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


def test_a_tour_is_split_in_the_cheapest_way():
    for instance, network, _ in searchable(range(40), stops=7):
        stops, least = np.random.default_rng(0).permutation(len(network.stops) - 1) + 1, math.inf
        for cuts in product((False, True), repeat=len(stops) - 1):
            rounds = np.split(stops, np.flatnonzero(cuts) + 1)
            costs = [round_cost(network, tuple(each)) for each in rounds]
            if max(map(len, rounds)) <= network.max_stops and max(costs) <= network.max_cost:
                least = min(least, sum(costs))
        rounds = split(network, stops)
        cost = sum(round_cost(network, each) for each in rounds) if rounds else math.inf
        assert cost == least, instance.name


def test_a_long_draft_is_searched_near_each_stop_and_still_gives_a_good_plan():
    instance = cspbench.load("kroA200", k=0, depot=1, max_stops=110)
    network = build_network(instance)
    progress = FleetProgress(network, context())
    planner = Planner(network, progress, np.random.default_rng(0))
    while planner.coolings < 1:
        planner.take_turn()
    assert len(progress.rounds) == 2
    assert progress.cost < 1.1 * 29368  # the best single tour
