import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.network import build_network
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.problem.tour import check_tour
from tests.oracle import random_instance
from tests.priced.points import random_point


def checked_heuristic(instance, lengths):
    def offer(tour, length):
        assert len(tour) >= 3
        assert check_tour(instance, tour) == length
        lengths.append(length)

    return Heuristic(build_network(instance), np.random.default_rng(0), offer)


@pytest.mark.parametrize("seed", range(30))
def test_every_tour_covers_and_has_the_length_that_was_tracked(seed):
    instance, lengths = random_instance(seed, n=3 + 3 * seed, k=seed % 3), []
    heuristic = checked_heuristic(instance, lengths)
    heuristic.from_scratch(600)
    point = build_support(instance.n, *random_point(instance.n, np.random.default_rng(seed)))
    heuristic.from_point(point, 600)
    assert len(lengths) == 6


def test_annealing_reaches_a_known_optimum():
    lengths = []
    checked_heuristic(cspbench.load("kroA100", k=7), lengths).from_scratch(5000)
    assert lengths[0] > lengths[-1] == 9674
