import math
from contextlib import suppress

import numpy as np
import pytest

from cspbench.fleet.columns.pricing import FULL_WIDTH, RoundPricer
from cspbench.fleet.columns.rows import Count, at_least, at_most, coefficients, every_stop
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.costs import round_cost
from cspbench.fleet.fewest import Fewest
from cspbench.fleet.progress import FinishedError
from cspbench.fleet.reasons import NO_REASON
from tests.fleet.plans import best_rounds, optimum, searchable, subset


def random_rows(network, rng, count):
    """Return rows of every kind, and duals for them."""
    stops = every_stop(network)
    sets = (rng.random((count, len(stops))) < rng.uniform(0.1, 0.4)) & stops
    kinds = [(at_least, Count.TOUCH)] * 5 + [(at_most, Count.TOUCH)] * 2
    kinds += [(at_least, Count.STOPS), (at_most, Count.VISITS)]
    rows = [rng.choice([at_least, at_most])(2, stops)]
    for members, (make, counted) in zip(sets, rng.choice(kinds, count), strict=True):
        rows.append(make(1, members, counted))
    sizes = rng.exponential(1 + network.costs.mean().clip(0) * 6 / count, len(rows)).round()
    return rows, sizes * [row.sign for row in rows]


def reduced_costs(network, rows, duals, rounds, costs):
    visits = [np.bincount(stops, minlength=len(network.stops)) for stops in rounds]
    visits = np.array(visits, np.float32).reshape(-1, len(network.stops))
    return costs - coefficients(rows, visits) @ duals


@pytest.mark.parametrize("halves_cost", [False, True])
@pytest.mark.parametrize("count", [8, 90])
def test_pricing_misses_no_round_and_values_its_own_rightly(halves_cost, count):
    rng, negative = np.random.default_rng(count), 0
    for instance, network, progress in searchable(range(70), stops=9):
        stops, best = best_rounds(instance)
        best.pop(0, None)
        place = {stop: i for i, stop in enumerate(network.stops.tolist())}
        rounds = [[place[stop] for stop in subset(mask, stops)] for mask in best]
        pricer = RoundPricer(network, progress, halves_cost)
        for _ in range(3):
            rows, duals = random_rows(network, rng, count)
            priced = pricer.price(rows, duals, FULL_WIDTH)
            every = reduced_costs(network, rows, duals, rounds, list(best.values()))
            costs = [round_cost(network, found) for found in priced.rounds]
            own = reduced_costs(network, rows, duals, priced.rounds, costs)
            assert priced.is_exact
            assert priced.least / priced.scale == own.min(initial=0) <= every.min(initial=0)
            assert max(costs, default=0) <= network.max_cost
            assert max(map(len, priced.rounds), default=0) <= network.max_stops
            negative += priced.least < 0
    assert negative > 50


def test_a_search_that_cut_labels_off_is_not_exact():
    rng, misses = np.random.default_rng(0), 0
    for _, network, progress in searchable(range(20), stops=14):
        pricer, (rows, duals) = RoundPricer(network, progress, False), random_rows(network, rng, 20)
        full = pricer.price(rows, duals, FULL_WIDTH)
        among = rng.random(len(network.stops)) < 0.5
        for part in (pricer.price(rows, duals, 1), pricer.price(rows, duals, 99, among)):
            assert part.least == full.least or not part.is_exact
            misses += part.least != full.least
    assert misses


def test_the_tree_alone_finds_and_proves_the_optimum():
    branched = 0
    for instance, network, progress in searchable(range(200, 300), stops=9):
        with suppress(FinishedError):
            RoundTree(network, progress).search([], Fewest(1, NO_REASON))
        assert progress.bound == progress.cost, instance.name
        assert (progress.cost if progress.rounds else math.inf) == optimum(instance), instance.name
        branched += progress.nodes > 1
    assert branched
