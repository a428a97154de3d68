import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.primal import heuristic as heuristics
from cspbench.priced.primal.annealing import tour_of
from cspbench.priced.primal.route import LENGTH
from cspbench.problem.tour import check_tour
from tests.oracle import general_instance, random_instance
from tests.priced.points import random_point, with_a_tour


@pytest.mark.parametrize("seed", range(40))
def test_every_tour_is_valid_and_has_the_length_that_was_tracked(seed, monkeypatch):
    n = 3 + 2 * seed
    instance = general_instance(seed, stops=n) if seed % 2 else random_instance(seed, n, seed % 3)
    breed, bred = heuristics.breed, []

    def checked_breed(network, population, *arguments):
        bred.append(breed(network, population, *arguments))
        for link, totals in zip(population.link[:-1], population.totals, strict=False):
            assert check_tour(instance, tour_of(link).tolist()) == totals[LENGTH]
        return bred[-1]

    monkeypatch.setattr(heuristics, "breed", checked_breed)
    network, incumbent, heuristic = with_a_tour(instance, seed)
    point = build_support(n, *random_point(n, np.random.default_rng(seed)))
    for turn in range(22):
        heuristic.take_turn((lambda: point) if turn % 2 else None)
    if 0 < len(network.clusters.start) - 1 < 3:
        assert not bred
    else:
        assert bred
        assert check_tour(instance, incumbent.tour.tolist()) == incumbent.length


def test_annealing_reaches_a_known_optimum():
    instance = cspbench.load("kroA100", k=7)
    assert with_a_tour(instance)[1].length > with_a_tour(instance, steps=5000)[1].length == 9674


def test_breeding_improves_on_the_best_founder():
    _, incumbent, heuristic = with_a_tour(cspbench.load("att532", k=7))
    for _ in range(heuristics._SMALLEST):
        heuristic.take_turn(None)
    founded = incumbent.length
    for _ in range(60):
        heuristic.take_turn(None)
    assert incumbent.length < 0.998 * founded


def test_tours_get_less_effort_once_they_stop_improving():
    _, _, heuristic = with_a_tour(cspbench.load("eil51", k=7), steps=100)
    heuristic.keep_up(None, 1e6, share=1)
    assert 0 < heuristic.effort < 2e5
