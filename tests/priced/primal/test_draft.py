from dataclasses import replace

import pytest

import cspbench
from cspbench.priced.primal.draft import drafts
from cspbench.problem.tour import check_tour
from tests import oracle


@pytest.mark.parametrize("make", [oracle.random_instance, oracle.general_instance])
def test_with_every_road_each_draft_is_valid_and_no_worse_than_the_last(make):
    for seed in range(60):
        instance = make(seed)
        if next(oracle.feasible_tours(instance), None):
            lengths = [check_tour(instance, tour) for tour in drafts(instance)]
            assert lengths == sorted(lengths, reverse=True) != []


@pytest.mark.parametrize(
    "make", [oracle.road_instance, oracle.budget_instance, oracle.walking_instance]
)
def test_most_instances_that_have_a_tour_get_a_valid_draft(make):
    solvable = [one for one in map(make, range(60)) if next(oracle.feasible_tours(one), None)]
    lasts = [(one, list(drafts(one))[-1]) for one in solvable]
    valid = sum(oracle.is_feasible(*last) and oracle.is_drivable(*last) for last in lasts)
    assert valid >= 0.8 * len(solvable) > 10


@pytest.mark.parametrize("changes", [{}, {"open": True}, {"budget": 5000}])
def test_a_draft_is_near_the_optimum(changes):
    instance = replace(cspbench.load("kroA100", 7, depot=1), **changes)
    *_, last = drafts(instance)
    assert check_tour(instance, last) <= 1.3 * cspbench.solve(instance).ub
