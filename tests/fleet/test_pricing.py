"""Pricing against a list of every round."""

import math
from dataclasses import replace
from itertools import chain

import numpy as np
import pytest

from cspbench.fleet.columns.pricing import forgetting, resources
from cspbench.fleet.columns.pricing import pricer as searches
from cspbench.fleet.columns.pricing.labelling import FULL_WIDTH
from cspbench.fleet.columns.pricing.labels import COST, LENGTH, LOAD
from cspbench.fleet.columns.pricing.pricer import Found, RoundPricer
from cspbench.fleet.columns.rows import Count, at_least, at_most, coefficients, every_stop
from cspbench.fleet.costs import round_cost
from tests.fleet.plans import best_rounds, fleet_instance, searchable, subset


def random_rows(network, rng, count):
    """Return rows of every kind, and duals for them."""
    stops = every_stop(network)
    sets = (rng.random((count, len(stops))) < rng.uniform(0.1, 0.4)) & stops
    kinds = [(at_least, Count.TOUCH)] * 5 + [(at_most, Count.TOUCH)] * 2
    kinds += [(at_least, Count.STOPS), (at_most, Count.VISITS)]
    rows = [rng.choice([at_least, at_most])(2, stops)]
    for members, (make, counted) in zip(sets, rng.choice(kinds, count), strict=True):
        rows.append(make(1, members, counted))
    rows = list(dict.fromkeys(rows))
    sizes = rng.exponential(1 + network.costs.mean().clip(0) * 6 / count, len(rows)).round()
    return rows, sizes * [row.sign for row in rows]


def reduced_costs(network, rows, duals, rounds, costs):
    visits = [np.bincount(stops, minlength=len(network.stops)) for stops in rounds]
    visits = np.array(visits, np.float32).reshape(-1, len(network.stops))
    return costs - coefficients(rows, visits) @ duals


def with_seats(seed, stops):
    """Each stop has riders of its own."""
    instance = fleet_instance(seed, stops)
    demands = (np.arange(instance.n) < stops) * 1
    weights = np.random.default_rng(seed).integers(1, 6, instance.n)
    covers = np.eye(stops, instance.n, dtype=bool)
    limits = {"max_stops": None, "max_cost": None} if seed % 3 else {}
    return replace(
        instance,
        covers=covers,
        demands=demands,
        weights=weights,
        capacity=12,
        vehicles=None,
        **limits,
    )


def priceable(seeds, resource):
    """Yield networks, each with a pricer, its rounds as sets of stops, and their least costs."""
    make = with_seats if resource == LOAD else fleet_instance
    for instance, network, progress in searchable(seeds, 9, make):
        stops, best = best_rounds(instance)
        place = {stop: i for i, stop in enumerate(network.stops.tolist())}
        rounds = {tuple(place[stop] for stop in subset(mask, stops)): best[mask] for mask in best}
        rounds = {
            stops: cost for stops, cost in rounds.items() if stops and has_seats(network, stops)
        }
        yield network, RoundPricer(network, progress, resource), rounds


def has_seats(network, stops):
    riders = network.riders
    return not riders or riders.captive[list(stops)].sum() <= riders.capacity


def checked_values(network, rows, duals, rounds):
    costs = [round_cost(network, stops) for stops in rounds]
    assert max(costs, default=0) <= network.max_cost
    assert all(has_seats(network, stops) for stops in rounds)
    values = reduced_costs(network, rows, duals, rounds, costs)
    assert (values < 0).all()
    return values


@pytest.mark.parametrize("resource", [LENGTH, COST, LOAD])
@pytest.mark.parametrize("count", [10, 90])
def test_no_exact_search_misses_a_round_that_is_only_just_negative(monkeypatch, resource, count):
    monkeypatch.setattr(forgetting, "_FIRST_MEMORY", 0)
    monkeypatch.setattr(searches, "_LONG_ROUND", 0)
    monkeypatch.setattr(resources, "_UNIT_BITS", 3)
    rng, proofs = np.random.default_rng(count), 0
    for network, pricer, rounds in priceable(range(42), resource):
        for least in (-1, 0, -30):
            rows, duals = random_rows(network, rng, count)
            every = reduced_costs(network, rows, duals, list(rounds), list(rounds.values()))
            duals[0] += every.min() - least
            rows[0] = replace(rows[0], sign=1 if duals[0] > 0 else -1)
            prizes = pricer.prizes(rows, duals)
            for found in (
                pricer.exactly(prizes),
                pricer.meet_in_the_middle(prizes.duals, FULL_WIDTH),
            ):
                own = checked_values(network, rows, duals, found.rounds)
                assert found.rounds or found.least == least == 0
                if found.least is not None:
                    assert found.least / prizes.duals.scale == own.min(initial=0) <= least
                proofs += not found.rounds
    assert proofs > 20


def test_a_search_that_cut_labels_off_is_not_exact():
    rng, misses = np.random.default_rng(0), 0
    for _, network, progress in searchable(range(20), stops=14):
        pricer = RoundPricer(network, progress, LENGTH)
        prices = pricer.prizes(*random_rows(network, rng, 20)).duals
        full, narrow = (pricer.meet_in_the_middle(prices, width) for width in (FULL_WIDTH, 1))
        assert full.least is not None
        assert narrow.least in (full.least, None)
        misses += narrow.rounds[:1] != full.rounds[:1]
    assert misses


@pytest.mark.parametrize("resource", [LENGTH, COST, LOAD])
def test_the_search_nearby_keeps_the_limits_and_mostly_finds_the_best_round(resource):
    rng, hits = np.random.default_rng(0), []
    for network, pricer, rounds in priceable(range(28), resource):
        rows, duals = random_rows(network, rng, 10)
        starts = [(stop,) for stop in sorted(set(chain(*rounds)))]
        found = pricer.nearby.search(pricer.prizes(rows, duals), starts, 60)
        assert max(map(len, found), default=0) <= network.max_stops
        own = checked_values(network, rows, duals, found)
        every = reduced_costs(network, rows, duals, list(rounds), list(rounds.values()))
        if every.min() < 0:
            hits.append(own.min(initial=0) <= every.min())
    assert np.mean(hits) > 0.6


def test_demands_are_only_called_too_far_apart_if_no_round_touches_them_all():
    rng, answers = np.random.default_rng(0), set()
    for network, pricer, rounds in priceable(range(42), COST):
        sets = (rng.random((4, len(network.stops))) < 0.3) & every_stop(network)
        found = pricer.touching_all(list(dict.fromkeys(at_least(1, members) for members in sets)))
        assert all(sets[:, stops].any(axis=1).all() for stops in found)
        assert found or not any(sets[:, stops].any(axis=1).all() for stops in rounds)
        answers.add(bool(found))
    assert answers == {False, True}


def test_a_search_gives_up_when_its_allowance_is_spent(monkeypatch):
    network, pricer, _ = next(priceable(range(1, 9), LENGTH))
    rows, duals = random_rows(network, np.random.default_rng(0), 10)
    monkeypatch.setattr(pricer, "quickly", lambda *arguments: Found([], None))
    assert pricer.price(rows, duals, [], 1e-9) is None
    assert pricer.price(rows, duals, [], math.inf) is not None
