"""The search against a list of every way, repeated stops and all."""

import math
from dataclasses import replace
from itertools import permutations

import numpy as np
import pytest

from cspbench.problem.plan import seats_needed
from cspbench.proof.rounds import ceilings, effort, labelling, labels, passes, prizes, search
from cspbench.proof.rounds.counts import Count
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.search import RoundSearch
from tests.fleet.plans import fleet_instance, full_buses, school_instance
from tests.proof.forge import ample_allowance, equal_costs, refusal, roads
from tests.proof.rounds.by_hand import cost_of, from_a_depot, network_of

TOO_LOW = "a round has a lower reduced cost than is claimed"


def random_counts(rng, network, most):
    """Most sets are small, so that there are prizes to forget."""
    weighted = []
    for _ in range(rng.choice([1, 4, 12, 40])):
        stops = network.usable & (rng.random(network.size) < rng.choice([0.15, 0.15, 0.15, 0.6, 1]))
        times = int(rng.integers(1, most)) * int(rng.choice([1, 1, 1, -1]))
        weighted.append((Count(rng.random() < 0.15, stops, 0, 0), times))
    return weighted


def least_value(instance, network, is_open, scale, weighted):
    """Go through the ways by the set that they have visited, their last stop, cost and load."""
    reach = instance.covers & network.usable[: instance.stops, None]
    away = seats_needed(instance) * ~instance.covers[instance.depot]
    is_full = instance.capacity is not None and seats_needed(instance).sum() > instance.capacity
    loads = reach @ (away * (reach.sum(axis=0) == 1) * is_full)
    max_cost = instance.max_cost if network.max_cost <= network.dearest_plan() else math.inf
    tolls = sum(-times * c.stops for c, times in weighted if c.is_of_visits and times < 0)
    tolls, legs = (tolls + np.zeros(network.size, int)).tolist(), network.legs.tolist()
    fees, loads = network.fees.tolist(), network.with_copies(loads).tolist()
    ways, values = {(frozenset(), instance.depot, network.fee, 0): 0}, {}
    for _ in range(network.max_stops):
        earlier, ways = ways, {}
        for (seen, last, cost, load), paid in earlier.items():
            for stop in np.flatnonzero(is_open).tolist():
                way = seen | {stop}, stop, cost + legs[last][stop] + fees[stop], load + loads[stop]
                if way[2] <= min(max_cost, 2**59) and way[3] <= (instance.capacity or 0):
                    ways[way] = min(ways.get(way, math.inf), paid + tolls[stop])
        for (seen, last, cost, _), paid in ways.items():
            if (cost := cost + legs[last][instance.depot]) <= min(max_cost, 2**59):
                values[seen] = min(values.get(seen, math.inf), scale * cost + paid)
    return min((v - taken(list(seen), weighted) for seen, v in values.items()), default=math.inf)


def taken(stops, weighted):
    return sum(
        max(times, 0) * int(c.stops[stops].sum())
        if c.is_of_visits
        else times * c.stops[stops].any()
        for c, times in weighted
    )


def refusals(network, is_open, scale, weighted, *thresholds):
    searcher = RoundSearch(network, Effort(ample_allowance()))
    return [refusal(searcher.rule_out, scale, weighted, is_open, below) for below in thresholds]


def with_many_ties(seed, stops):
    """Small numbers make ways that just reach a limit, or another's value."""
    rng, instance = np.random.default_rng(seed), full_buses(seed, stops)
    costs, fees = (
        rng.integers(1, 5, (stops, stops)) * (instance.costs > 0),
        rng.integers(0, 2, stops),
    )
    seats = instance.capacity if seed % 5 < 2 else None
    return replace(instance, costs=costs, visit_costs=fees, max_cost=6 + seed % 7, capacity=seats)


@pytest.mark.parametrize("in_pieces", [False, True])
@pytest.mark.parametrize("make", [fleet_instance, school_instance, with_many_ties])
def test_it_refuses_exactly_if_some_way_is_too_low(make, in_pieces, monkeypatch):
    if in_pieces:
        for module, name, value in [
            (passes, "FIRST_MEMORY", 0),
            (search, "FIRST_MEMORY", 0),
            (ceilings, "_BAND_BITS", 2),
            (labelling, "_FEWEST_STEPS", 4),
            (labelling, "_STAGE_BITS", 2),
            (labelling, "_FIRST_RIVALS", 1),
            (labels, "_FEWEST_PAIRS", 0),
            (labels, "_MOST_PAIRS", 40),
        ]:
            monkeypatch.setattr(module, name, value)
    for seed in range(in_pieces, 70, 2):
        instance, rng = make(seed, 7), np.random.default_rng(seed)
        if seed % 3:
            instance = replace(instance, max_stops=min(instance.max_stops or 5, 5))
        else:
            instance = make(seed, 6)
        if not (network := network_of(instance)).usable.any():
            continue
        scale = int(rng.choice([1, 7]))
        weighted = random_counts(
            rng, network, 2 + scale * network.dearest_leg // rng.choice([1, 4])
        )
        is_open = network.usable & (rng.random(network.size) < 0.9)
        least = least_value(instance, network, is_open, scale, weighted)
        found = refusals(
            network, is_open, scale, weighted, min(least, 2**58), min(least + 1, 2**58)
        )
        assert found == [None, TOO_LOW if least < math.inf else None], seed


def test_a_way_that_is_only_cheap_with_too_many_visits_is_no_round():
    """All roads lead through stop 1, so a way to three others visits it four times."""
    spokes = {leg: 1 for stop in (0, 2, 3, 4) for leg in ((1, stop), (stop, 1))}
    network = network_of(from_a_depot(roads(5, spokes), max_stops=None, max_cost=9))
    weighted = [(Count(False, np.arange(5) == stop, 0, 0), 10) for stop in (2, 3, 4)]
    assert refusals(network, network.usable, 1, weighted, -6, -5) == [None, TOO_LOW]


def test_labels_that_go_round_for_nothing_do_not_end_the_search(monkeypatch):
    monkeypatch.setattr(passes, "FIRST_MEMORY", 0)
    costs = equal_costs(4, 0)
    costs[0, 1:] = 5
    network = network_of(from_a_depot(costs, max_stops=None, max_cost=9))
    weighted = [(Count(False, np.arange(4) == stop, 0, 0), 10) for stop in (1, 2, 3)]
    assert refusals(network, network.usable, 1, weighted, -25, -24) == [None, TOO_LOW]


def test_it_is_exactly_so_where_most_stops_have_no_prize_of_their_own():
    """Each round of one stop costs 20, and that through the first has a fine."""
    network = network_of(from_a_depot(equal_costs(7, 10), max_stops=2))
    rounds, first, last = (Count(False, np.isin(range(7), s), 0, 0) for s in (range(1, 7), 1, 6))
    visits, fines = rounds._replace(is_of_visits=True), [(first, -1)] * 4
    for scale, weighted, least in [
        (1, [(rounds, 6), (rounds, 7)], 20 - 13),
        (3, [(rounds, 1)], 60 - 1),
        (1, [(rounds, -5), (last, 1)], 20 + 5 - 1),
        (1, [(rounds, 5), (rounds, -2)], 20 - 3),
        (1, [(visits, 15)], 30 - 30),
    ]:
        found = refusals(network, network.usable, scale, weighted + fines, least, least + 1)
        assert found == [None, TOO_LOW], weighted


def test_a_way_goes_exactly_to_its_limit_on_cost():
    """The only round through stop 2 comes back by stop 1, and that costs all that it may."""
    costs = roads(3, {(0, 2): 0, (2, 1): 1, (1, 0): 2})
    network = network_of(from_a_depot(costs, max_cost=3))
    weighted = [(Count(False, np.arange(3) == 2, 0, 0), 9)]
    assert refusals(network, network.usable, 1, weighted, -6, -5) == [None, TOO_LOW]


def test_the_legs_are_those_of_the_rounds():
    for seed in range(60):
        network = network_of(instance := school_instance(seed, 5))
        depot, stops = instance.depot, np.flatnonzero(network.usable).tolist()
        ways = [[u] for u in stops] + [[u, v] for u in stops for v in stops if u != v]
        for way in ways:
            cost = network.fee + sum(network.legs[[depot, *way], [*way, depot]].tolist())
            cost += int(network.fees[way].sum())
            real = [stop for stop in way if stop < instance.stops]
            free = replace(instance, max_stops=None)
            expected = math.inf if len(way) == 2 and real != way else cost_of(free, real)
            assert (cost if cost <= network.max_cost else math.inf) == expected, (seed, way)


def test_prizes_are_paid_for_before_they_are_made(monkeypatch):
    network = network_of(from_a_depot(equal_costs(40, 1)))
    monkeypatch.setattr(effort, "MEMORY_FOR_LABELS", 1 << 20)
    monkeypatch.setattr(prizes, "as_bits", None)
    (fault,) = refusals(network, network.usable, 1, [(Count(True, network.usable, 0, 0), 1)], 0)
    assert fault == "its search asks for more memory than the 1 MiB that it may"


def test_the_largest_values_do_not_overflow():
    network = network_of(from_a_depot(equal_costs(40, 1), max_stops=2))
    most = 2**57 // 40
    weighted = [(Count(False, np.arange(40) == stop, 0, 0), most) for stop in range(1, 40)]
    least = 3 * most - 2 * most
    found = refusals(network, network.usable, most, weighted, -(2**70), least, least + 1)
    assert found == [None, None, TOO_LOW]


@pytest.mark.parametrize("legs", [(1, 1, 1, 1), (0, 0, 0, 4), (4, 0, 0, 0), (0, 2, 2, 0)])
def test_the_only_round_is_found_though_it_takes_all_of_the_limit(legs):
    for stops in permutations([1, 2, 3]):
        costs = equal_costs(4, 100)
        costs[[0, *stops], [*stops, 0]] = legs
        network = network_of(from_a_depot(costs, ([1], 1), max_cost=4))
        assert refusals(network, network.usable, 1, [], 4, 5) == [None, TOO_LOW]


def test_prizes_beyond_the_first_word_are_added_up():
    weighted = [(Count(False, np.arange(20) == stop, 0, 1), 1 + stop) for stop in range(20)]
    found = prizes.Prizes(1, weighted, np.arange(20), Effort(ample_allowance()))
    assert found.worth(found.at).tolist() == list(range(1, 21))
