import numpy as np
import pytest

from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.rows import coefficients, pack
from cspbench.priced.lp.pricing import price, round_multipliers
from cspbench.proof.certificate import LARGEST_LOAD, SCALE
from tests.oracle import feasible_tours, length, random_instance
from tests.priced.points import all_edges, left_side


def valid_cuts(instance, rng, shores=70):
    n = instance.n
    cuts = [inequalities.degree(0), inequalities.edge_end(1, 2)]
    for v in range(n):
        cuts.append(inequalities.cover(n, n + v, np.flatnonzero(instance.covers[:, v]).tolist()))
    for _ in range(shores):
        order = rng.permutation(n)
        cuts.append(inequalities.connect(n, order[: rng.integers(1, n)], order[0], order[-1]))
    return cuts


def dense(cuts, n):
    units = [np.zeros((n, n)) for _ in all_edges(n)]
    for unit, (u, v) in zip(units, all_edges(n), strict=True):
        unit[u, v] = unit[v, u] = 1
    return np.array([[left_side(cut, unit) for unit in units] for cut in cuts], np.int64)


def test_coefficients_and_reduced_costs_follow_the_definition():
    instance, rng = random_instance(0, n=7), np.random.default_rng(0)
    cuts, edges = valid_cuts(instance, rng, shores=100), all_edges(7)
    expected = dense(cuts, 7)
    start, place, value = coefficients(pack(cuts), build_support(7, edges, np.ones(21)))
    found = np.zeros_like(expected)
    found[np.repeat(np.arange(len(cuts)), np.diff(start).astype(int)), place] = value
    assert (found == expected).all()
    multipliers = rng.integers(0, 50 * SCALE, len(cuts))
    prices = price(instance.costs, edges, np.ones(21, bool), pack(cuts), multipliers)
    assert (prices.reduced == SCALE * instance.costs[tuple(edges.T)] - multipliers @ expected).all()


@pytest.mark.parametrize("seed", range(25))
def test_any_multipliers_bound_every_tour_and_spare_the_edges_of_short_ones(seed):
    instance, rng = random_instance(seed, n=6), np.random.default_rng(seed)
    rows, edges = pack(valid_cuts(instance, rng, shores=3)), all_edges(6)
    multipliers = round_multipliers(rows, rng.random(len(rows.rhs)) * instance.costs.mean() / 4, 6)
    prices = price(instance.costs, edges, np.ones(15, bool), rows, multipliers)
    for tour in feasible_tours(instance, fewest=3):
        assert prices.bound <= length(instance, tour)
        spared = edges[prices.survivors(edges, np.ones(15, bool), length(instance, tour) + 1)]
        assert set(map(tuple, tour_edges(np.array(tour)))) <= set(map(tuple, spared))


def test_wild_duals_become_multipliers_that_cannot_overflow():
    rows = pack([inequalities.degree(v) for v in range(4)])
    multipliers = round_multipliers(rows, np.array([1e200, -5, np.nan, np.inf]), 4)
    assert multipliers[1:].tolist() == [0, 0, 0]
    assert 0 < multipliers[0] <= LARGEST_LOAD
