from itertools import permutations

import numpy as np
import pytest

import cspbench
from cspbench.priced.network import tour_length
from cspbench.priced.primal.window import Window
from cspbench.problem.tour import check_tour
from tests.priced.points import as_matrix, network_of, tour_point, with_a_tour


@pytest.fixture(scope="module")
def opened():
    instance = cspbench.load("kroA100", k=5, demand=2, visit_cost=30)
    network, incumbent, _ = with_a_tour(instance)
    return instance, incumbent.tour, Window(network, incumbent.tour, network.neighbours[0, :35])


def test_the_part_of_a_tour_gives_the_tour_back(opened):
    instance, tour, window = opened
    for part in (window.part_of(tour), np.roll(window.part_of(tour)[::-1], 3)):
        assert (
            as_matrix(tour_point(100, window.whole_tour(part))) == as_matrix(tour_point(100, tour))
        ).all()
    assert len(window.vertices) < instance.stops / 2


def test_a_change_to_the_part_costs_the_same_in_the_whole(opened):
    instance, tour, window = opened
    part = window.part_of(tour)
    outside = check_tour(instance, tour.tolist()) - tour_length(window.network, part)
    part = np.roll(part, -int(part.argmin()))
    for extra in np.setdiff1d(np.arange(len(window.vertices)), part):
        longer = np.append(extra, part)
        whole = check_tour(instance, window.whole_tour(longer).tolist())
        assert whole == outside + tour_length(window.network, longer) > outside


def test_the_best_order_of_a_part_keeps_its_bridges():
    points = np.random.default_rng(0).integers(0, 1000, (10, 2))
    network = network_of(cspbench.Instance.from_coordinates(points, k=0, decimals=0))
    window = Window(network, np.arange(10), np.array([0, 1, 5]))
    orders = [np.array([0, *rest]) for rest in permutations(range(1, 7))]
    best = min(orders, key=lambda order: tour_length(window.network, order))
    assert window.vertices.tolist() == [0, 1, 5, 2, 4, 6, 9]
    assert as_matrix(tour_point(7, best))[[3, 5], [4, 6]].tolist() == [1, 1]


def test_a_tour_as_a_point_is_its_part_with_heavy_bridges(opened):
    _, tour, window = opened
    part, n = window.part_of(tour), len(window.vertices)
    expected = as_matrix(tour_point(n, part)) * (1 + (window.network.costs < 0))
    assert (as_matrix(window.point_within(tour_point(100, tour))) == expected).all()
