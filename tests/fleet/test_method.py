import math
from dataclasses import replace

import highspy
import numpy as np
import pytest

import cspbench
from cspbench.errors import InputError, NoTourError
from cspbench.problem.model import NO_ROAD
from tests.fleet.plans import ROADS, fleet_instance, optimum, required_stops


@pytest.mark.parametrize("first", range(len(ROADS)), ids=ROADS)
def test_it_proves_the_optimum_or_that_there_is_no_plan(first):
    for seed in range(first, 140, len(ROADS)):
        instance = fleet_instance(seed)
        if (best := optimum(instance)) == math.inf:
            with pytest.raises(NoTourError, match="no plan exists: "):
                cspbench.solve(instance)
        else:
            result = cspbench.solve(instance, seed=seed)
            assert (result.method, result.status, result.ub) == ("CSP-Fleet", "optimal", best), seed


def test_a_stop_that_serves_nobody_is_passed_through_by_one_round_only():
    costs = [[0, 50, 60, 1], [5, 0, 99, 99], [5, 99, 0, 99], [99, 1, 1, 0]]
    result = cspbench.solve(required_stops(costs, [1, 2], max_stops=2))
    assert sorted(result.rounds) == [["D", "A"], ["D", "C", "B"]]
    assert result.lb == result.ub == 55 + 7


def test_the_depot_alone_may_be_the_plan():
    instance = required_stops([[0, 4], [4, 0]], [], max_stops=1, visit_costs=np.array([3, 0]))
    result = cspbench.solve(instance)
    assert (result.status, result.rounds, result.ub) == ("optimal", [["D"]], 3)


TRIANGLE = [[0, 10, 10], [10, 0, 10], [10, 10, 0]]
RING = [[0, 1, NO_ROAD], [NO_ROAD, 0, 1], [1, NO_ROAD, 0]]
DEAD_END = [[0, 1, NO_ROAD], [1, 0, 1], [NO_ROAD, 1, 0]]


@pytest.mark.parametrize(
    ("costs", "limits", "reason"),
    [
        (TRIANGLE, {"max_stops": 1, "vehicles": 1}, "--vehicles 1 is too low with --max-stops 1;"),
        (TRIANGLE, {"max_cost": 29, "vehicles": 1}, "--vehicles 1 is too low with --max-cost 29;"),
        (TRIANGLE, {"max_cost": 19, "max_stops": 2}, "within --max-cost 19 can visit the required"),
        (RING, {"max_cost": 19, "max_stops": 1}, "within --max-stops 1 can visit the required"),
        (DEAD_END, {"max_stops": 5}, "no rounds along the roads do all that is asked"),
    ],
)
def test_it_says_which_limit_leaves_no_plan(costs, limits, reason):
    with pytest.raises(NoTourError, match=reason):
        cspbench.solve(required_stops(costs, [1, 2], **limits))


def test_running_out_of_time_is_not_taken_for_having_no_plan():
    instance = required_stops(TRIANGLE, [1, 2], max_cost=29, vehicles=1)
    result = cspbench.solve(instance, time_limit=1e-9)
    assert (result.status, result.ub) == ("time_limit", None)


def test_a_seed_gives_the_same_search_again():
    instance = replace(cspbench.load("eil51", k=7, depot=1), max_stops=3)
    first, second, other = (cspbench.solve(instance, seed=seed) for seed in (5, 5, 6))
    searches = [
        ([ub for _, _, ub in run.history], run.statistics) for run in (first, second, other)
    ]
    assert first.tour == second.tour
    assert searches[0] == searches[1] != searches[2]


def test_it_and_a_caller_may_use_highs_with_different_numbers_of_threads():
    def callers_solve(threads):
        highs = highspy.Highs()
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", threads)
        highs.addVar(0, 1)
        return highs.run()

    instance = replace(cspbench.load("eil51", k=7, depot=1), max_stops=3)
    highspy.Highs.resetGlobalScheduler(True)
    assert callers_solve(3) == highspy.HighsStatus.kOk
    assert cspbench.solve(instance).status == "optimal"
    assert callers_solve(3) == highspy.HighsStatus.kOk
    highspy.Highs.resetGlobalScheduler(True)


def test_what_it_cannot_do_is_refused_in_one_line():
    rounds = required_stops(TRIANGLE, [1, 2], max_stops=1)
    with pytest.raises(InputError, match="CSP-Priced does not solve; use CSP-Fleet"):
        cspbench.solve(rounds, "priced")
    with pytest.raises(InputError, match="--max-cost, or use CSP-Priced"):
        cspbench.solve(replace(rounds, max_stops=None), "fleet")
