"""Proofs and forgeries under a budget."""

import math
import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import numpy as np
import pytest

from cspbench.proof.checker import Proved, claim_of
from cspbench.proof.claim import Claim, worst_objective
from tests import oracle
from tests.proof.forge import (
    LEAF,
    ample_allowance,
    certificate,
    check,
    equal_costs,
    refusal,
    roads,
    step,
    with_homes,
    without_tour,
)


def orienteering(*weights, budget=30, **sites):
    """A home at each stop, and 10 a leg."""
    n = len(weights)
    homes = [([v], 1) for v in range(n)]
    weights = np.array([0] * n + list(weights))
    return with_homes(equal_costs(n, 10), *homes, weights=weights, budget=budget, **sites)


# Three of the four stops are within the budget, so that 5 is left unserved.
FOUR = orienteering(5, 6, 7, 8)
COVERS = [["cover", 8 + home] for home in range(4, 8)]
EACH_AT_5 = [[[step(dict.fromkeys(range(4), 5))], None]]


def test_a_bound_on_cost_proves_one_on_weight():
    # With 4 to spare, 4/5 of a home may be missed, and the rest cost 32.
    assert check(FOUR, certificate(FOUR, 5, EACH_AT_5, COVERS, tour=[1, 2, 3])) == Proved(5, 5)
    for budget, fault in [
        (31, None),
        (32, "node 0: this leaf's bound is 32, below the claimed 33"),
    ]:
        instance = replace(FOUR, budget=budget)
        assert refusal(check, instance, without_tour(instance, 5, EACH_AT_5, COVERS)) == fault


def test_the_penalties_of_several_cuts_add_up(only_stopped_by):
    halves = [[[step(dict.fromkeys(range(8), 2.5))], None]]
    rule = "this leaf's bound is 30, below the claimed 31"
    only_stopped_by(rule, FOUR, without_tour(FOUR, 6, halves, COVERS * 2), [1, 2, 3], "node 0: ")


def test_one_unit_more_is_refused(only_stopped_by):
    rule = "this leaf's bound is 30, below the claimed 31"
    only_stopped_by(rule, FOUR, without_tour(FOUR, 6, EACH_AT_5, COVERS), [1, 2, 3], "node 0: ")


def test_the_tour_is_held_to_the_budget_and_to_its_stated_weight():
    fault = "tour: the tour costs 40, which is over the budget of 30"
    assert refusal(check, FOUR, certificate(FOUR, 0)) == fault
    content = {**certificate(FOUR, 0, tour=[0, 1, 2]), "ub": 30}
    assert refusal(check, FOUR, content) == "tour: its unserved weight is 8, not 30"


def test_a_short_tour_that_serves_more_is_overlooked(only_stopped_by):
    instance = orienteering(5, 6, 7, budget=20)
    nodes = [[[], ["edge", 0, 2]], LEAF, [[step({0: 15})], None]]
    rule = "a tour of one or two vertices has unserved weight 5 < 6"
    only_stopped_by(rule, instance, without_tour(instance, 6, nodes, [["used", 0, 2]]), [1, 2])


def test_what_is_always_lost_needs_no_step(only_stopped_by):
    homes = ([0], 2), (range(3), 3)
    instance = with_homes(equal_costs(3, 1), *homes, weights=np.array([0, 0, 0, 7, 1]), budget=3)
    assert check(instance, certificate(instance, 0)) == Proved(0, 7)
    assert check(instance, certificate(instance, 7)) == Proved(7, 7)
    rule = "this leaf's bound is 0, below the claimed 4"
    only_stopped_by(rule, instance, without_tour(instance, 8), range(3), "node 0: ")


def test_a_budget_below_the_cost_of_the_required_stops_leaves_no_tour():
    instance = orienteering(5, 6, 7, budget=29, required=(0, 1, 2))
    cuts, nodes = [["cover", 12 + v] for v in range(3)], [[[step({0: 5, 1: 5, 2: 5})], None]]
    assert worst_objective(instance) == 18
    content = without_tour(instance, 19, nodes, cuts, [[0], [1], [2]])
    assert check(instance, content) == Proved(math.inf, None)


def test_the_cost_to_pass_is_the_budget_or_the_most_that_a_tour_costs():
    assert [claim_of(replace(FOUR, budget=b), 1).cost for b in (39, 40, 10**30)] == [40, 41, 41]


def test_a_region_is_taken_for_sure_though_too_little_is_at_stake(only_stopped_by):
    cuts, nodes = [*COVERS, ["cover", 16]], [[[step({1: 5, 2: 5, 3: 5, 4: 5})], None]]
    assert check(FOUR, without_tour(FOUR, 5, nodes, cuts, [[0]])) == Proved(5, None)
    rule = "cut 4 rests on a branch that was not taken"
    content = without_tour(FOUR, 6, nodes, cuts, [[0]])
    only_stopped_by(rule, FOUR, content, [1, 2, 3], "node 0: step 0: ")


def test_a_region_is_sure_just_if_all_the_other_stops_together_miss_the_claim():
    for seed in range(40):
        instance = oracle.budget_instance(seed, 4)
        usable = np.flatnonzero(Claim(instance, 0).usable).tolist()
        for region in ([0], [1, 2], [0, 2, 3]):
            missed = oracle.objective(instance, [stop for stop in usable if stop not in region])
            for lb in (missed, missed + 1):
                unserved = claim_of(instance, lb)
                assert unserved.rules_out_avoiding(region, ample_allowance()) == (missed >= lb)


def fractional_optimum(items, room):
    """A best solution takes some items whole, and at most one in part."""
    best = 0
    for size in range(len(items) + 1):
        for whole in combinations(range(len(items)), size):
            if (left := room - sum(items[i][1] for i in whole)) >= 0:
                rest = [item for i, item in enumerate(items) if i not in whole and item[1] > left]
                part = max((Fraction(p * left, w) for p, w in rest), default=0)
                best = max(best, sum(items[i][0] for i in whole) + part)
    return best


@pytest.mark.parametrize(("weight", "penalty"), [(0, 0), (0, 1 << 70), (1 << 59, 1 << 90)])
def test_the_penalties_are_bounded_by_the_fractional_knapsack(weight, penalty):
    rng = random.Random(0)
    for _ in range(40):
        items = [(penalty + rng.randrange(9), weight + rng.randrange(5)) for _ in range(4)]
        room = rng.randrange(sum(w for _, w in items) + 2)
        unserved = claim_of(orienteering(*(w for _, w in items)), room + 1)
        found = unserved.most_penalty({4 + home: p for home, (p, _) in enumerate(items)})
        assert found == math.floor(fractional_optimum(items, room))


def test_a_group_weighs_what_its_vertices_do_and_nothing_if_it_is_lost():
    homes = ([0], 1), ([0], 1), ([1], 2)
    instance = with_homes(equal_costs(3, 1), *homes, weights=np.arange(6), budget=3)
    unserved = claim_of(instance, lb=5 + 2 + 1)
    assert unserved.most_penalty({3: 700}) == 700 * 2 // (3 + 4)
    assert unserved.most_penalty({5: 700}) == 700


def test_vertices_that_differ_by_unusable_stops_are_one_group():
    costs = roads(3, {(0, 1): 1, (1, 0): 1})
    instance = with_homes(costs, ([0], 1), ([0, 2], 1), budget=3)
    assert [claim_of(instance, 1).group(home) for home in (3, 4)] == [3, 3]


def test_the_nearest_rates_are_told_apart():
    weight = (1 << 60) + 1
    unserved = claim_of(orienteering(weight + 1, weight, weight), lb=weight)
    assert unserved.most_penalty({3: 1, 4: 1, 5: 1}) == 0
