import numpy as np
import pytest

from cspbench.graphs.support import build_support, sorted_edges, tour_edges
from cspbench.priced import network as networks
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.rows import coefficients, pack
from cspbench.priced.lp.pricing import Prices, round_multipliers
from cspbench.priced.objectives.choice import objective_of
from cspbench.proof.units import LARGEST_LOAD, SCALE
from tests.oracle import feasible_tours, general_instance, length, random_instance
from tests.priced.points import all_edges, dense, valid_cuts


def some_multipliers(instance, rows, rng, share):
    return round_multipliers(rows, rng.random(len(rows.rhs)) * instance.costs.mean() * share)


def test_coefficients_and_reduced_costs_follow_the_definition():
    instance, rng = general_instance(3, stops=7), np.random.default_rng(0)
    cuts, edges = valid_cuts(instance, rng, shores=100), all_edges(7)
    expected = dense(cuts, 7)
    start, place, value = coefficients(
        pack(cuts), build_support(7, edges, np.ones(21)), edges, 0, 7
    )
    found = np.zeros_like(expected)
    found[np.repeat(np.arange(len(cuts)), np.diff(start).astype(int)), place] = value
    assert (found == expected).all()
    multipliers = rng.integers(0, 50 * SCALE, len(cuts))
    prices = Prices(
        objective_of(instance), np.arange(len(instance.costs)), edges, pack(cuts), multipliers, 0
    )
    costs = instance.costs[tuple(edges.T)] + instance.visit_costs[edges].sum(axis=1) / 2
    assert (prices.reduced == SCALE * costs - multipliers @ expected).all()


@pytest.mark.parametrize("seed", range(24))
def test_any_multipliers_bound_every_tour_and_spare_the_edges_of_short_ones(seed):
    instance = general_instance(seed, stops=6) if seed % 2 else random_instance(seed, n=6)
    rng = np.random.default_rng(seed)
    rows = pack(valid_cuts(instance, rng, shores=3))
    multipliers = some_multipliers(instance, rows, rng, 0.25)
    for live in (all_edges(6), None):
        prices = Prices(
            objective_of(instance), np.arange(len(instance.costs)), live, rows, multipliers, 1
        )
        for tour in feasible_tours(instance, fewest=3):
            assert prices.bound <= length(instance, tour)
            spared = prices.survivors(length(instance, tour), 100)
            assert set(map(tuple, tour_edges(np.array(tour)))) <= set(map(tuple, spared))


@pytest.mark.parametrize("seed", range(15))
def test_pricing_near_pairs_misses_no_edge_below_the_limit(seed, monkeypatch):
    monkeypatch.setattr(networks, "_NEIGHBOURS", 6)
    instance, rng = random_instance(seed, n=40, k=3), np.random.default_rng(seed)
    objective, rows = objective_of(instance), pack(valid_cuts(instance, rng, shores=10))
    multipliers, limit = some_multipliers(instance, rows, rng, 0.04), 2
    whole = Prices(objective, np.arange(40), sorted_edges(all_edges(40)), rows, multipliers, limit)
    near = Prices(objective, np.arange(40), None, rows, multipliers, limit)
    assert (sorted_edges(near.edges) == whole.edges[whole.reduced <= limit * SCALE]).all()
    assert near.bound <= whole.bound


def test_survivors_are_listed_whole_or_not_at_all():
    objective = objective_of(random_instance(0, n=40, k=3))
    prices, pairs = (
        Prices(objective, np.arange(40), None, pack([]), np.zeros(0, np.int64), 1),
        40 * 39 // 2,
    )
    assert len(prices.survivors(10**9, pairs + 1)) == pairs
    assert prices.survivors(10**9, pairs - 1) is None


def test_wild_duals_become_multipliers_that_cannot_overflow():
    rows = pack([inequalities.degree(v) for v in range(4)])
    multipliers = round_multipliers(rows, np.array([1e200, -5, np.nan, np.inf]))
    assert multipliers[1:].tolist() == [0, 0, 0]
    assert 0 < multipliers[0] <= LARGEST_LOAD
