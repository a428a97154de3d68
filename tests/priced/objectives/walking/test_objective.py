import numpy as np
import pytest

import cspbench
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.objectives.choice import objective_of
from cspbench.priced.objectives.walking import nested
from cspbench.priced.primal import evolution
from cspbench.priced.primal.local.best import tour_of
from cspbench.priced.primal.local.route import LENGTH, PENALTY
from tests.oracle import optimum, walking_instance
from tests.priced.points import quiet_context
from tests.priced.test_run import proved


def ring_star(graph, alpha):
    return cspbench.load(graph, depot=1, travel_cost=alpha, walk_cost=10 - alpha)


def assert_equals_brute_force(seeds):
    for instance in map(walking_instance, seeds):
        assert proved(instance) == optimum(instance), instance.name


@pytest.fixture
def restarts(monkeypatch):
    """List too few sets each time, and count the searches that are started again."""
    resume, objectives = Incumbent.resume, []
    monkeypatch.setattr(nested, "_VISITS", 1)
    monkeypatch.setattr(Incumbent, "resume", lambda *a: objectives.append(a[1]) or resume(*a))
    return objectives


def test_equals_brute_force():
    assert_equals_brute_force(range(60))


def test_equals_brute_force_without_the_heuristic(no_heuristic):
    assert_equals_brute_force(range(60, 140))


def test_equals_brute_force_by_the_first_order_method(no_heuristic, first_order):
    assert_equals_brute_force(range(750, 775))


@pytest.mark.parametrize(("alpha", "best"), [(3, 1278), (5, 1995), (7, 2113), (9, 1244)])
def test_proves_the_published_optima_of_the_ring_star_problem(alpha, best):
    assert proved(ring_star("eil51", alpha)) == best


@pytest.mark.parametrize("threads", [1, 2])
def test_the_search_starts_again_while_it_lacks_sets(restarts, threads):
    assert proved(ring_star("eil51", 7), threads) == 2113
    sizes = [objective.network.missable for objective in restarts]
    assert len(sizes) > 1
    assert sizes == sorted(sizes)


def test_a_run_that_ends_just_after_a_new_start_certifies_the_bound_from_before(
    restarts, monkeypatch
):
    def stop_at_the_second(incumbent):
        if len(restarts) > 1:
            raise OutOfTimeError

    instance = ring_star("eil51", 7)
    cspbench.solve(instance)  # so that no sample is solved later
    restarts.clear()
    monkeypatch.setattr(Incumbent, "check_clock", stop_at_the_second)
    result = cspbench.solve(instance, certify=True)
    assert 0 < cspbench.verify(instance, result.certificate).lb == result.lb < 2113


def test_within_a_radius_no_walk_is_longer():
    free, limited = (cspbench.load("eil51", depot=1, walk_cost=0.1, radius=r) for r in (None, 12))
    results = [cspbench.solve(instance) for instance in (free, limited)]
    tours = [[label - 1 for label in result.tour] for result in results]
    assert results[0].lb < results[1].lb == results[1].ub
    assert (
        free.objective.walked(tours[0])[0].max() > 12 >= limited.objective.walked(tours[1])[0].max()
    )


@pytest.mark.parametrize("seed", [1, 2, 4, 5, 7, 8])
def test_bred_tours_have_the_totals_that_were_tracked(seed, monkeypatch):
    def checked_breed(data, population, *arguments):
        born = breed(data, population, *arguments)
        for link, totals in zip(population.link[:-1], population.totals, strict=False):
            checked.append(tour := tour_of(link))
            assert objective.value(tour, totals[LENGTH]) == totals[LENGTH] + totals[PENALTY]
        return born

    instance, breed, checked = walking_instance(seed, 40), evolution.breed, []
    incumbent = Incumbent(objective := objective_of(instance), quiet_context())
    monkeypatch.setattr(evolution, "breed", checked_breed)
    list(evolution.Evolution(np.random.default_rng(0), incumbent, lambda: None).evolve(6))
    assert checked
