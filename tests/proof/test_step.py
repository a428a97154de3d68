import math
import random
from fractions import Fraction

import numpy as np
import pytest

from cspbench.proof.claim import Claim
from cspbench.proof.families import DerivedCut, Families, shore_of
from cspbench.proof.prices import ReducedCosts
from cspbench.proof.step import apply_step, first_edges, narrowed
from cspbench.proof.units import SCALE
from tests.proof.forge import KINDS, ample_allowance, equal_costs, tiny, with_homes


def every_edge(n):
    return np.array(np.triu_indices(n, 1), np.int16)


def pairs(edges):
    return set(map(tuple, edges.T.tolist()))


class GivenPrices:
    """Reduced costs from a table, whose `edges_below` lists no more than it must."""

    def __init__(self, table, constant):
        self.table, self.constant = table, constant

    def reduced(self, edges):
        return self.table[edges[0], edges[1]]

    def edges_below(self, limit):
        edges = every_edge(len(self.table))
        return edges[:, self.reduced(edges) < limit]


def by_definition(prices, n, edges, claim, hubs):
    """Each stop takes its best two edges or none, and a hub any. Each edge is forced in turn."""

    def best(stop, forced=None):
        here = [edge for edge in edges if stop in edge]
        if stop < hubs:
            return sum(prices.table[e] for e in here if e == forced or prices.table[e] < 0)
        choices = [(a, b) for a in here for b in here if a != b]
        if forced in here:
            sums = [prices.table[a] + prices.table[b] for a, b in choices if a == forced]
            return min(sums, default=math.inf)
        return min([0, *(prices.table[a] + prices.table[b] for a, b in choices)])

    def twice_bound(forced=None):
        return 2 * prices.constant + sum(best(stop, forced) for stop in range(n))

    left = {edge for edge in edges if twice_bound(edge) <= 2 * SCALE * (claim - 1)}
    return math.ceil(Fraction(int(twice_bound()), 2 * SCALE)), left


def close_calls(count):
    """Reduced costs of a few units and a bound near a whole number, so that each unit counts."""
    rng = np.random.default_rng(0)
    for _ in range(count):
        table = rng.integers(rng.integers(-4, 2), rng.integers(2, 9), (5, 5))
        yield rng, GivenPrices(table, 7 * SCALE + int(rng.integers(-6, 12)))


@pytest.mark.parametrize(("block", "hubs"), [(3, 0), (1 << 17, 0), (3, 2)])
def test_a_step_gives_the_bound_and_the_edges_of_its_definition(monkeypatch, block, hubs):
    monkeypatch.setattr("cspbench.proof.claim._BLOCK", block)
    for rng, prices in close_calls(50):
        edges = every_edge(5)[:, rng.random(10) < 0.7]
        bound, left = apply_step(prices, 5, edges, 8, hubs)
        assert (bound, pairs(left)) == by_definition(prices, 5, pairs(edges), 8, hubs)


@pytest.mark.parametrize("hubs", [0, 2])
def test_the_first_edges_are_all_that_a_step_over_every_edge_leaves(hubs):
    for _, prices in close_calls(150):
        _, left = apply_step(prices, 5, every_edge(5), 8, hubs)
        assert pairs(left) <= pairs(first_edges(prices, 5, 8, hubs))


def test_the_first_edges_are_few():
    table = np.array([[0, -2, -1, 3], [0, 0, 1, 4], [0, 0, 0, 5], [0, 0, 0, 0]])
    # The stops add -3, -1, 0 and 0, and no edge is below -2.
    assert pairs(first_edges(GivenPrices(table, 0), 4, 1)) == pairs(every_edge(4)) - {(2, 3)}
    assert pairs(first_edges(GivenPrices(table, 2), 4, 1)) == {(0, 1), (0, 2), (1, 2)}
    assert pairs(first_edges(GivenPrices(table, 3), 4, 1)) == set()
    assert pairs(first_edges(GivenPrices(table + 4, -2), 4, 1)) == {(0, 1)}


def test_a_bound_far_from_the_claim_does_not_overflow():
    for rhs, left in ((1 << 90, 0), (-(1 << 90), 3)):
        cut = DerivedCut([(1, shore_of([]))], rhs)
        prices = ReducedCosts(
            Claim(with_homes(equal_costs(3, 1 << 37)), 5), [(cut, SCALE)], ample_allowance()
        )
        assert len(first_edges(prices, 3, 5).T) == left
        bound, edges = apply_step(prices, 3, every_edge(3), 5)
        assert (bound, len(edges.T)) == (rhs, left)


@pytest.mark.parametrize("kind", KINDS)
def test_no_multipliers_lose_a_tour_or_pass_its_length(kind):
    positive = eliminated = 0
    for seed in range(14):
        tours, rng = tiny(kind, seed, stops=6), random.Random(seed)
        if not len(tours.lengths):
            continue
        instance, cost = tours.instance, int(tours.lengths.min()) + 1
        cuts = [["cover", instance.n + v] for v in range(instance.n)]
        cuts += [
            ["degree", 0],
            ["edge", 1, 2],
            *(["flow", v] for v in range(6 * instance.has_roads)),
        ]
        families = Families(tours.claim, [], ample_allowance())
        best = (tours.arcs if instance.has_roads else np.triu(tours.used))[tours.lengths < cost]
        for share in (100, 30, 10, 3):
            weighted = [(families.derive(c), rng.randrange(SCALE * cost // share)) for c in cuts]
            prices = ReducedCosts(tours.claim, weighted, ample_allowance())
            bound, edges = apply_step(prices, 6, first_edges(prices, 6, cost), cost)
            assert bound < cost
            assert pairs(np.argwhere(best.any(axis=0)).T) <= pairs(edges)
            positive += bound > 0
            eliminated += len(edges.T) < tours.claim.edge_count
    assert min(positive, eliminated) > 4


def test_narrowing_leaves_the_whole_array_its_edges():
    edges = every_edge(4)
    assert pairs(narrowed(edges, edges[0] == 1)) == {(1, 2), (1, 3)}
    assert pairs(edges) == pairs(every_edge(4))


def test_the_first_edges_are_exact_past_the_precision_of_floats():
    table = np.array([[0, 1 << 55, (1 << 55) + 1], [0, 0, 0], [0, 0, 0]])
    assert pairs(first_edges(GivenPrices(table, -(1 << 55)), 3, 1)) == {(0, 1), (1, 2)}
