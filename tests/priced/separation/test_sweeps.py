import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced.separation import sweeps
from cspbench.priced.separation.sweeps import sweep_cuts
from tests.oracle import general_instance
from tests.priced.points import (
    as_matrix,
    assert_no_tour_violates,
    left_side,
    network_of,
    random_point,
    required_of,
    tour_point,
)

WIDTH, HEIGHT = 20, 4
WEST, EAST = [0, 1, WIDTH], [WIDTH - 1, WIDTH - 2, 2 * WIDTH - 1]


def cuts_of(instance, tour, point, seed=0):
    network, rng = network_of(instance), np.random.default_rng(seed)
    required = required_of(instance)
    return sweep_cuts(network.costs, np.array(tour), point, required, 0.01, rng)


@pytest.fixture
def grid():
    """Only its two lower corners ask for a visit."""
    return cspbench.Instance.from_coordinates(
        [(100 * x, 100 * y) for y in range(HEIGHT) for x in range(WIDTH)],
        radius=100,
        sites={v: {"demand": int(v in (0, WIDTH - 1))} for v in range(WIDTH * HEIGHT)},
    )


@pytest.fixture
def subtours(grid):
    edges = np.vstack([tour_edges(np.array(corner)) for corner in (WEST, EAST)])
    return build_support(grid.stops, edges, np.ones(len(edges)))


def test_straight_cuts_fill_the_space_between_two_subtours(grid, subtours):
    columns = set()
    for cut in cuts_of(grid, [0, WIDTH - 1], subtours):
        assert left_side(cut, as_matrix(subtours)) == 0
        inside = np.isin(np.arange(grid.stops), cut.arguments[0]).reshape(HEIGHT, WIDTH)
        assert np.count_nonzero(inside.any(axis=0) != inside.all(axis=0)) <= 1
        columns.add(int(np.count_nonzero(inside[0] == inside[0, 0])))
    assert columns == set(range(2, WIDTH - 1))


def test_a_tour_gives_no_cut(grid):
    assert cuts_of(grid, WEST + EAST, tour_point(grid.stops, WEST + EAST)) == []


@pytest.mark.parametrize("visits", [0, 1, 30])
def test_there_is_no_sweep_without_a_short_tour(grid, subtours, visits):
    assert cuts_of(grid, range(visits), subtours) == []


def test_each_cut_is_violated_by_the_point_and_by_no_tour(monkeypatch):
    monkeypatch.setattr(sweeps, "_VERTICES_FOR_A_VISIT", 1)
    found = 0
    for seed in range(25):
        instance, rng = general_instance(seed, stops=7), np.random.default_rng(seed)
        edges, x = random_point(7, rng)
        point = build_support(7, edges, x / 2)
        cuts = cuts_of(instance, rng.permutation(7)[:4], point, seed)
        assert all(left_side(cut, as_matrix(point)) < 1.99 for cut in cuts)
        assert_no_tour_violates(cuts, instance)
        found += bool(cuts)
    assert found >= 10
