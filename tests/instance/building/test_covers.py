import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

LINE = [(0, 0), (1, 0), (2, 0), (4, 0)]


def covered(instance, vertex):
    return {instance.labels[other] for other in np.flatnonzero(instance.covers[vertex])}


@pytest.mark.parametrize("seed", range(12))
def test_nearest_equals_a_sort_in_exact_arithmetic(seed):
    """Tenths, far from the origin, are full of ties that floating point would break."""
    rng = np.random.default_rng(seed)
    n = 400 if seed == 0 else int(rng.integers(2, 40))
    tenths, k = rng.integers(0, 7, (n, 2)), int(rng.integers(0, n))
    instance = Instance.from_coordinates((tenths + 98765) / 10, k=k)
    for vertex in range(n):
        squares = ((tenths - tenths[vertex]) ** 2).sum(axis=1).tolist()
        order = sorted((other != vertex, squares[other], -other) for other in range(n))
        assert covered(instance, vertex) == {-other for _, _, other in order[: k + 1]}


def test_nearness_is_by_the_unrounded_distance():
    instance = Instance.from_coordinates([(0, 0), (1.1, 0), (0, 1.2)], k=1, decimals=0)
    assert instance.costs[0].tolist() == [0, 1, 1]
    assert covered(instance, 0) == {0, 1}


@pytest.mark.parametrize("weight_type", ["GEO", "ATT"])
def test_ties_on_other_metrics(save, weight_type):
    text = f"EDGE_WEIGHT_TYPE: {weight_type}\nNODE_COORD_SECTION\n1 48.20 11.20\n"
    for east, west in [(2, 3), (3, 2)]:
        path = save("tie.tsp", f"{text}{east} 48.20 11.21\n{west} 48.20 11.19\n")
        assert covered(load(path, k=1), 0) == {1, 3}


def test_a_tie_goes_to_the_higher_number_or_else_the_later_vertex():
    assert covered(Instance.from_coordinates(LINE, 1, labels=[9, 5, 7, 1]), 1) == {5, 9}
    assert covered(Instance.from_coordinates(LINE, 1, labels="zyxw"), 1) == {"y", "x"}


def test_a_radius_includes_its_edge():
    instance = Instance.from_coordinates([(0.1, 0), (0.4, 0), (0.41, 0), (9, 0)], radius=0.3)
    assert covered(instance, 0) == {0, 1}
    assert instance.k is None


def test_listed_sets_go_by_label_and_one_way():
    instance = Instance.from_coordinates(LINE, cover={"a": {"d", "b"}}, labels="abcd")
    assert [covered(instance, vertex) for vertex in (0, 3)] == [{"a", "b", "d"}, {"d"}]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "give k, radius or cover"),
        ({"k": 1, "radius": 2}, "not k and radius"),
        ({"k": 4}, "k must be a whole number from 0 to 3 for 4 vertices, not 4"),
        ({"k": -1}, "not -1"),
        ({"k": 1.5}, "not 1.5"),
        ({"k": True}, "not True"),
        ({"k": "2"}, "not '2'"),
        ({"k": 1, "decimals": 16}, "decimals must be a whole number from 0 to 15"),
        ({"radius": -1}, "radius must be"),
        ({"radius": float("nan")}, "radius must be"),
        ({"radius": 10**400}, "radius must be"),
        ({"cover": {0: [4]}}, "the cover of points: 4 is no vertex"),
        ({"cover": {0: "12"}}, "the cover of 0 must be a list of vertices"),
        ({"cover": {0: 1}}, "the cover of 0 must be a list of vertices"),
        ({"cover": [[0, 1]]}, "cover must map each vertex"),
    ],
)
def test_bad_options(refusal, options, message):
    assert message in refusal(Instance.from_coordinates, LINE, **options)
