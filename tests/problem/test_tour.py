from itertools import combinations

import pytest

from cspbench.errors import CheckError
from cspbench.problem.instance import Instance
from cspbench.problem.tour import best_short_tour, check_tour
from tests import oracle
from tests.oracle import feasible_tours, length, random_instance

SQUARE = Instance.from_coordinates(
    [(0, 0), (3, 0), (3, 4), (0, 4)], cover={"a": ["d"]}, labels="abcd"
)


def test_a_covering_tour_has_its_length():
    assert check_tour(SQUARE, [0, 1, 2]) == 12


@pytest.mark.parametrize(
    ("tour", "message"),
    [
        ([], "the tour is empty"),
        ([0, 1, -1], "-1, which is no vertex"),
        ([0, 1, 2.0], "2.0, which is no vertex"),
        ([1, 2, 3], "^uncovered vertices: a$"),
        ([0, 1, 0], "repeated vertices: a; uncovered vertices: c"),
    ],
)
def test_faults_are_named(tour, message):
    with pytest.raises(CheckError, match=message):
        check_tour(SQUARE, tour)


@pytest.mark.parametrize("seed", range(40))
def test_the_best_short_tour_equals_enumeration(seed):
    instance = random_instance(seed, n=5, k=seed // 5 % 5)
    lengths = [length(instance, tour) for tour in feasible_tours(instance) if len(tour) < 3]
    found = best_short_tour(instance)
    assert (found and check_tour(instance, found)) == min(lengths, default=None)


@pytest.mark.parametrize("seed", range(60))
def test_general_tours_agree_with_enumeration(seed):
    instance = oracle.general_instance(seed)
    short = []
    for size in range(1, instance.stops + 1):
        for tour in combinations(range(instance.stops), size):
            if oracle.is_feasible(instance, tour):
                assert check_tour(instance, tour) == oracle.length(instance, tour)
                short += [oracle.length(instance, tour)] * (size < 3)
            else:
                with pytest.raises(CheckError):
                    check_tour(instance, tour)
    found = best_short_tour(instance)
    assert (found and check_tour(instance, found)) == min(short, default=None)
