import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support
from cspbench.priced.primal import evolution
from cspbench.priced.primal.local.best import tour_of
from cspbench.priced.primal.local.route import LENGTH
from cspbench.problem.tour import check_tour
from tests.oracle import general_instance, random_instance
from tests.priced.points import random_point, with_a_tour


def mixed_instances(count):
    """Plain and general ones of growing size, whose tours may have three vertices or more."""
    for seed in range(count):
        n = 3 + 2 * seed
        instance = general_instance(seed, n) if seed % 2 else random_instance(seed, n, seed % 3)
        if not instance.exactly_once or len(np.unique(instance.covers, axis=0)) >= 3:
            yield instance


@pytest.mark.parametrize("instance", [*mixed_instances(40)], ids=lambda instance: instance.name)
def test_every_tour_is_valid_and_has_the_length_that_was_tracked(instance, monkeypatch):
    breed, bred, rng = evolution.breed, [], np.random.default_rng(instance.n)

    def checked_breed(network, population, *arguments):
        bred.append(breed(network, population, *arguments))
        for link, totals in zip(population.link[:-1], population.totals, strict=False):
            assert check_tour(instance, tour_of(link).tolist()) == totals[LENGTH]
        return bred[-1]

    monkeypatch.setattr(evolution, "breed", checked_breed)
    _, incumbent, _ = with_a_tour(instance)
    guides = iter([None, build_support(instance.stops, *random_point(instance.stops, rng))] * 4)
    list(evolution.Evolution(rng, incumbent, guides.__next__).evolve(8))
    assert bred
    assert check_tour(instance, incumbent.tour.tolist()) == incumbent.length


def test_annealing_reaches_a_known_optimum():
    instance = cspbench.load("kroA100", k=7)
    assert with_a_tour(instance)[1].length > with_a_tour(instance, steps=5000)[1].length == 9674


def test_breeding_improves_on_the_best_founder():
    _, incumbent, _ = with_a_tour(cspbench.load("att532", k=7))
    turns = evolution.Evolution(np.random.default_rng(0), incumbent, lambda: None).evolve(12)
    lengths = [incumbent.length for _ in turns]
    assert lengths[-1] < 0.998 * lengths[11]
