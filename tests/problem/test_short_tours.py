from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from cspbench.problem.short_tours import best_short_tour
from tests import oracle
from tests.proof.forge import equal_costs, with_homes

KINDS = {
    "plain": lambda seed: oracle.random_instance(seed, 5, seed // 5 % 5),
    "sites": lambda seed: oracle.general_instance(seed, 4),
    "roads": lambda seed: oracle.road_instance(seed, 4),
    "budget": lambda seed: oracle.budget_instance(seed, 4),
}


def rank(instance, tour):
    return oracle.objective(instance, tour), oracle.length(instance, tour), len(tour)


@cache
def with_best_rank(kind, seed):
    instance = KINDS[kind](seed)
    ranks = [rank(instance, tour) for tour in oracle.feasible_tours(instance) if len(tour) < 3]
    return instance, min(ranks, default=None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_best_short_tour_equals_enumeration(kind):
    for seed in range(50 if kind == "plain" else 200):
        instance, best = with_best_rank(kind, seed)
        found = best_short_tour(instance)
        assert (found and rank(instance, found)) == best, seed
        if found:
            assert oracle.is_feasible(instance, found), seed
            assert oracle.is_drivable(instance, found), seed
            assert instance.depot in (None, found[0]), seed


def test_only_the_set_of_required_stops_counts():
    instance = with_homes(equal_costs(3, 1), ([1], 1))
    assert best_short_tour(replace(instance, required=(2, 1, 2))) == [2, 1]
    assert best_short_tour(replace(instance, depot=0)) == [1]


def test_two_cheap_stops_beat_a_dear_one():
    instance = with_homes(
        equal_costs(3, 1), ([0, 1], 1), ([0, 2], 1), visit_costs=np.array([3, 0, 0])
    )
    assert best_short_tour(instance) == [1, 2]
