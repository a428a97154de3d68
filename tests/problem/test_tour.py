from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.problem.model import NO_ROAD
from cspbench.problem.tour import check_tour
from tests import oracle
from tests.proof.forge import refusal

SQUARE = Instance.from_coordinates(
    [(0, 0), (3, 0), (3, 4), (0, 4)], cover={"a": ["d"]}, labels="abcd"
)


def test_a_covering_tour_has_its_length():
    assert check_tour(SQUARE, [0, 1, 2]) == 12


@pytest.mark.parametrize(
    ("tour", "message"),
    [
        ([], "^the tour is empty$"),
        ([0, 1, 4], "4, which is no vertex"),
        ([0, 1, -1], "-1, which is no vertex"),
        ([0, 1, 2.0], "2.0, which is no vertex"),
        ([1, 2, 3], "^uncovered vertices: a$"),
        ([0, 1, 0], "repeated vertices: a; uncovered vertices: c"),
    ],
)
def test_faults_are_named(tour, message):
    with pytest.raises(CheckError, match=message):
        check_tour(SQUARE, tour)


def test_each_fault_of_a_general_tour_is_named():
    sites = {"a": {"visit": "required"}, "d": {"visit": "never"}}
    clusters = Instance.from_matrix(
        SQUARE.costs,
        cover={"a": ["d"], "b": ["c"], "c": ["b"]},
        labels="abcd",
        exactly_once=True,
        sites=sites,
    )
    assert refusal(check_tour, clusters, [1, 2, 3]) == (
        "vertices that must not be visited: d; required vertices left out: a; "
        "uncovered vertices: a, d; vertices that share a cluster: b, c"
    )


@pytest.mark.parametrize(("n", "end"), [(21, ", 19, 20"), (22, ", 19, 20 and 1 more")])
def test_a_long_list_of_faults_is_cut_short(n, end):
    line = Instance.from_coordinates([(x, 0) for x in range(n)], k=0)
    assert refusal(check_tour, line, [0]).endswith(end)


def test_a_missing_road_a_wrong_end_and_a_passed_budget_are_named():
    costs = np.array(SQUARE.costs)
    costs[2, 0] = costs[2, 1] = NO_ROAD
    one_way = replace(SQUARE, costs=costs)
    assert refusal(check_tour, one_way, [0, 1, 2]) == "no road leads from c to a"
    assert refusal(check_tour, one_way, [0, 2, 1]) == "no road leads from c to b"
    path = replace(one_way, required=(0, 2), depot=0, end=2)
    assert check_tour(path, [0, 1, 2]) == 7
    assert refusal(check_tour, path, [1, 0, 2]) == "the tour starts at b, not at a"
    assert refusal(check_tour, path, [0, 2, 1]) == "the tour ends at b, not at c"
    assert check_tour(replace(SQUARE, budget=12), [1, 2, 3]) == 1
    fault = "the tour costs 1.2, which is over the budget of 1.1"
    assert refusal(check_tour, replace(SQUARE, budget=11, decimals=1), [1, 2, 3]) == fault


@pytest.mark.parametrize("make", [oracle.general_instance, oracle.mixed_instance])
def test_every_order_of_stops_is_judged_as_by_enumeration(make):
    for seed in range(30):
        instance = make(seed, stops=3)
        for tour in (tour for size in (1, 2, 3) for tour in permutations(range(3), size)):
            if oracle.is_feasible(instance, tour) and oracle.is_drivable(instance, tour):
                assert check_tour(instance, tour) == oracle.objective(instance, tour)
            else:
                assert refusal(check_tour, instance, tour)
