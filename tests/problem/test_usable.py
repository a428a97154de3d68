from dataclasses import replace
from itertools import pairwise, product

import numpy as np
import pytest

from cspbench.problem import usable
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.usable import usable_stops


def roads(n, costs, **fields):
    matrix = np.where(np.eye(n), 0, NO_ROAD)
    for road, cost in costs.items():
        matrix[road] = cost
    return Problem(costs=matrix, covers=np.eye(n, dtype=bool), required=(0,), depot=0, **fields)


def on_some_walk(problem, others):
    """Mark the stops of each walk within the limits, which may come to a stop twice."""
    found, end = np.zeros(problem.stops, bool), problem.end or 0
    for size in range(1, problem.max_stops + 1):
        for stops in product(others, repeat=size):
            legs = [problem.costs[leg] for leg in pairwise((0, *stops, end))]
            fees = problem.visit_costs[[*{0, end}, *stops]].sum()
            found[list(stops)] |= min(legs) >= 0 and sum(legs) + fees <= problem.max_cost
    return found


@pytest.mark.parametrize("end", [None, 1])
def test_a_stop_is_usable_if_a_walk_within_both_limits_passes_it(end):
    verdicts, others = [], [stop for stop in range(1, 6) if stop != end]
    for seed in range(60):
        rng = np.random.default_rng(seed)
        costs = {road: rng.integers(4) ** 3 for road in product(range(6), repeat=2)}
        costs = {(a, b): cost for (a, b), cost in costs.items() if a != b and rng.random() < 0.6}
        limits = {"max_stops": 1 + seed % 3, "max_cost": int(rng.integers(5, 30))}
        problem = roads(6, costs, end=end, visit_costs=rng.integers(0, 3, 6), **limits)
        found = usable_stops(problem)[others].tolist()
        assert found == on_some_walk(problem, others)[others].tolist(), seed
        verdicts += found
    assert 0.2 < np.mean(verdicts) < 0.8


def test_a_stop_that_each_limit_allows_by_another_way_is_not_usable():
    both = roads(3, {(0, 1): 1, (1, 2): 1, (0, 2): 9, (2, 0): 1}, max_stops=1, max_cost=3)
    assert not usable_stops(both)[2]
    assert usable_stops(replace(both, max_stops=2))[2]
    assert usable_stops(replace(both, max_cost=10))[2]


def test_an_end_that_no_round_reaches_is_not_usable():
    far = roads(3, {(0, 1): 9, (0, 2): 2, (2, 1): 2}, end=1, max_cost=3)
    assert usable_stops(far).tolist() == [True, False, False]
    assert usable_stops(replace(far, max_cost=4)).all()


def test_one_tour_needs_a_way_there_and_on_to_its_end():
    problem = roads(4, {(0, 1): 1, (1, 0): 1, (1, 2): 1, (3, 0): 1})
    assert usable_stops(problem).tolist() == [True, True, False, False]
    assert usable_stops(replace(problem, end=2)).tolist() == [True, True, True, False]
    assert usable_stops(replace(problem, open=True)).tolist() == [True, True, True, False]


def test_a_limit_on_cost_may_be_met_exactly_or_be_absent():
    for cost in (0, 3):
        straight = roads(2, {(0, 1): cost}, end=1, max_cost=cost + 2, visit_costs=np.array([2, 0]))
        assert usable_stops(straight).all()
    assert usable_stops(roads(3, {(0, 1): 9, (1, 0): 9}, max_stops=1)).tolist() == [1, 1, 0]


def test_without_a_required_stop_any_may_be_a_tour_by_itself():
    assert usable_stops(replace(roads(3, {(0, 1): 1}), required=(), depot=None)).all()


def test_ways_start_at_the_depot_and_not_at_another_required_stop():
    problem = replace(roads(3, {(1, 2): 1, (2, 1): 1}), required=(0, 1), depot=1)
    assert usable_stops(problem).tolist() == [False, True, True]


def test_the_cheapest_ways_are_the_same_in_several_blocks(monkeypatch):
    problem = roads(4, {(0, 1): 1, (0, 2): 1, (1, 0): 1, (2, 3): 1, (3, 0): 1}, max_stops=2)
    monkeypatch.setattr(usable, "_CELLS_AT_ONCE", 8)
    assert usable_stops(problem).all()
