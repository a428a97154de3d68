from itertools import combinations

import numpy as np
import pytest

from cspbench.problem.districts import divide, is_left
from cspbench.problem.tour import check_tour
from tests import oracle
from tests.proof.forge import equal_costs, with_homes

STOPS = 6


@pytest.mark.parametrize("seed", range(12))
def test_stops_are_left_just_if_no_tour_keeps_to_them(seed):
    instance = oracle.general_instance(seed, STOPS)
    for size in range(STOPS + 1):
        for stops in combinations(range(STOPS), size):
            covered = instance.covers[list(stops)].sum(axis=0) >= instance.demands
            is_enough = covered.all() and set(instance.required) <= set(stops)
            assert is_left(instance, np.array(stops, int)) == (not is_enough)


@pytest.mark.parametrize("seed", range(40))
def test_each_tour_gives_the_districts_tours_that_cost_no_more(seed):
    instance, rng = oracle.general_instance(seed, STOPS), np.random.default_rng(seed)
    part = rng.integers(3, size=STOPS)
    parts = [rng.permutation(np.flatnonzero(part == number)) for number in range(3)]
    parts = [stops for stops in parts if is_left(instance, stops)]
    gates = np.zeros(STOPS, np.int64)
    for stops in parts:
        gates[stops] = rng.integers(10, size=len(stops))
    savings = np.triu(rng.integers(25, size=(STOPS, STOPS)) * (rng.random((STOPS,) * 2) < 0.4), 1)
    ends = np.array(savings.nonzero())
    districts, lost = divide(instance, parts, gates, ends, savings[tuple(ends)])
    prices = gates[:, None] + gates - savings - savings.T
    for tour in oracle.feasible_tours(instance, fewest=3):
        costs = []
        for stops, _, problem in districts:
            places, outside = {v: i for i, v in enumerate(stops.tolist())}, len(stops)
            first = next(i for i, v in enumerate(tour) if v not in places)
            visits = [places[v] for v in tour[first:] + tour[:first] if v in places]
            costs.append(check_tour(problem, [outside, *visits]))
        assert sum(costs) - lost <= prices[tour, np.roll(tour, 1)].sum()


def test_what_a_district_is_given():
    homes = ([0, 1, 3], 2), ([0, 2], 1), ([1, 2, 3, 4], 4)
    instance = with_homes(equal_costs(STOPS, 1), *homes, required=(0, 2))
    gates = np.array([1, 2, 4, 8, 0, 0])
    savings = {(2, 3): 5, (0, 1): 13, (1, 2): 100, (0, 4): 1000, (4, 5): 10_000}
    parts, ends = [np.array([1, 0]), np.array([2, 3])], np.array(list(savings)).T
    (first, second), lost = divide(instance, parts, gates, ends, np.array([*savings.values()]))
    assert lost == 11_110
    assert first.problem.costs.tolist() == [[0, 0, 2], [0, 0, 1], [2, 1, 0]]
    assert second.problem.costs.tolist() == [[0, 7, 4], [7, 0, 8], [4, 8, 0]]
    assert (first.problem.required, second.problem.required) == ((1, 2), (0, 2))
    assert (first.homes.tolist(), first.problem.demands.tolist()) == ([6, 8], [0, 0, 0, 1, 1])
    assert (second.homes.tolist(), second.problem.demands.tolist()) == ([8], [0, 0, 0, 2])
    assert first.problem.demands.dtype == np.int64
    assert first.problem.covers.tolist() == [[1, 0, 0, 1, 1], [0, 1, 0, 1, 0], [0, 0, 1, 0, 0]]
