from functools import cache
from itertools import combinations

import pytest

from cspbench.errors import CheckError
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour
from cspbench.reading.instance import Instance
from tests.oracle import feasible_tours, general_instance, is_feasible, length, random_instance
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


@cache
def with_best_short_length(seed):
    is_plain = seed % 5 == 0
    instance = (
        random_instance(seed // 5, 5, seed // 25 % 5) if is_plain else general_instance(seed, 4)
    )
    lengths = [length(instance, tour) for tour in feasible_tours(instance) if len(tour) < 3]
    return instance, min(lengths, default=None)


def test_the_best_short_tour_equals_enumeration():
    for seed in range(300):
        instance, best = with_best_short_length(seed)
        found = best_short_tour(instance)
        assert (found and length(instance, found)) == best, seed
        assert found is None or is_feasible(instance, found), seed


def test_general_tours_agree_with_enumeration():
    for seed in range(30):
        instance = general_instance(seed, stops=4)
        for size in range(1, 5):
            for tour in combinations(range(4), size):
                if is_feasible(instance, tour):
                    assert check_tour(instance, tour) == length(instance, tour)
                else:
                    assert refusal(check_tour, instance, tour)
