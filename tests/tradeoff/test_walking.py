from itertools import pairwise, permutations

import numpy as np
import pytest

from cspbench import Instance
from cspbench.errors import NoTourError
from cspbench.problem.tour import check_tour
from cspbench.tradeoff.search import Trial
from cspbench.tradeoff.walking.curve import walk_curve
from cspbench.tradeoff.walking.search import explore_rates
from tests.oracle import feasible_tours
from tests.village import result_of


def by_enumeration(instances):
    for instance in instances:
        ranked = [(check_tour(instance, tour), list(tour)) for tour in feasible_tours(instance)]
        if not ranked:
            raise NoTourError("none")
        best, tour = min(ranked)
        yield Trial(None, result_of(instance, tour, best), tour)


def curve(instance, points):
    found = walk_curve(instance, list(explore_rates(instance, points, by_enumeration))).points
    assert all(point.proved for point in found)
    return np.array([(point.drive, point.walks.total) for point in found])


@pytest.mark.parametrize("seed", range(4))
def test_with_points_to_spare_no_tour_lies_below_the_curve(seed):
    random = np.random.default_rng(seed)
    stops, homes = random.random((5, 2)), random.random((12, 2))
    instance = Instance.from_coordinates(stops, homes=homes, depot=0, walk_cost=1)
    tours = [(0, *others) for size in range(5) for others in permutations(range(1, 5), size)]
    drives = [np.linalg.norm(stops[[*t]] - stops[[*t[1:], 0]], axis=1).sum() for t in tours]
    away = np.linalg.norm(stops[:, None] - homes, axis=2)
    walks = [away[[*tour]].min(axis=0).sum() for tour in tours]
    points = curve(instance, 99)
    assert (points[0, 0], points[-1, 1]) == pytest.approx((0, min(walks)))
    assert all(a[0] < b[0] and a[1] > b[1] for a, b in pairwise(points))
    assert (walks >= np.interp(drives, *points.T) - 0.01).all()
    assert len(curve(instance, 2)) == 2


def test_where_no_path_reaches_every_nearest_stop_it_ends_at_the_least_walking():
    fork = [[0, 1, 2], [None, 0, None], [None, None, 0]]
    reach = [[9, 9], [5, 8], [7, 1]]
    homes = {"homes": [(0, 0), (1, 1)], "reach": reach, "coordinates": [(0, 1), (1, 0), (2, 2)]}
    instance = Instance.from_matrix(fork, depot=0, open=True, walk_cost=1, **homes)
    assert curve(instance, 2).tolist() == [[0, 18], [2, 8]]
