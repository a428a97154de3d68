"""The limits that the checker finds, against a list of every plan."""

import math
from itertools import chain

import numpy as np
import pytest

from cspbench.proof.rounds.counts import read_count
from tests.fleet.plans import best_rounds, fleet_instance, school_instance, seat_test, subset
from tests.proof.forge import ample_allowance, refusal, roads
from tests.proof.rounds.by_hand import (
    NO_REASON,
    by_demands,
    four_stops,
    from_a_depot,
    network_of,
    with_weights,
)


def plans(instance):
    """Yield each plan with no straight round to spare, as its cost and its rounds' stops."""
    stops, rounds = best_rounds(instance)
    straight, fits = rounds.pop(0, math.inf), seat_test(instance, stops)
    shared = list({instance.depot, instance.end} - {None})
    most_straight = 0 if instance.end is None or straight == math.inf else 30

    def extended(chosen, mask):
        visited = [*shared, *subset(mask, stops)]
        served = instance.covers[visited].sum(axis=0)
        if (served >= instance.demands).all() and set(instance.required) <= set(visited):
            counts = range(not chosen, most_straight + 1)
            count = next((c for c in counts if fits([*chosen, *[0] * c])), None)
            if count is not None and len(chosen) + count <= (instance.vehicles or 99):
                copies = [[instance.stops + copy] for copy in range(count)]
                cost = sum(map(rounds.get, chosen)) + (count and count * straight)
                yield cost, [*(subset(own, stops) for own in chosen), *copies]
        for more in rounds:
            if more > mask and not more & mask:
                yield from extended([*chosen, more], mask | more)

    return extended([], 0)


def random_count(rng, instance, network):
    demands = [*range(instance.n), *(instance.n + stop for stop in network.required)]
    chosen = rng.permutation(demands)[: rng.integers(5)].tolist()
    reason = [chosen, rng.integers(1, 4, len(chosen)).tolist(), int(rng.integers(1, 5))]
    stops = np.flatnonzero(rng.random(network.size) < rng.choice([0.5, 0.8, 1])).tolist()
    return [str(rng.choice(["rounds", "visits"])), stops, reason]


@pytest.mark.parametrize("make", [fleet_instance, school_instance])
def test_every_plan_keeps_the_limits(make):
    tight = 0
    for seed in range(80):
        instance, rng = make(seed, 3 + seed % 4), np.random.default_rng(seed)
        network, listed = network_of(instance), list(plans(instance))
        for cost, rounds in listed:
            assert network.usable[list(chain(*rounds))].all(), seed
            assert len(rounds) <= network.most_rounds(cost), seed
            assert cost <= network.dearest_plan() or network.idle_cost <= cost, seed
        for _ in range(10 * bool(listed)):
            count = read_count(network, random_count(rng, instance, network), ample_allowance())
            add = np.sum if count.is_of_visits else np.any
            totals = [sum(add(count.stops[own]) for own in rounds) for _, rounds in listed]
            assert count.low <= min(totals) <= max(totals) <= count.high, seed
            tight += 0 < count.low == min(totals)
    assert tight > 50


@pytest.mark.parametrize("make", [fleet_instance, school_instance])
def test_the_usable_stops_are_those_on_some_way_within_the_limits(make):
    for seed in range(100):
        instance = make(seed, 5)
        stops, rounds = best_rounds(instance)
        usable = set(np.flatnonzero(network_of(instance).usable[: instance.stops]))
        on_a_round = set(chain(*(subset(mask, stops) for mask in rounds)))
        # A way of one or two stops repeats none.
        assert usable == on_a_round if (instance.max_stops or 9) < 3 else usable >= on_a_round, seed


def limits(instance, kind, stops, reason=NO_REASON):
    return read_count(network_of(instance), [kind, stops, reason], ample_allowance())[2:]


def test_demands_give_the_fewest_visits_and_rounds():
    instance = four_stops(([1, 2, 3], 2), ([0, 3, 4], 2), ([1, 4], 1), required=[2], max_stops=2)
    assert limits(instance, "visits", [1, 2, 3], by_demands(5)) == (2, 3)
    assert limits(instance, "visits", [1, 2], by_demands(5)) == (1, 2)
    assert limits(instance, "visits", [], by_demands(5)) == (0, 0)
    assert limits(instance, "visits", "18", by_demands(6)) == (1, 2)
    assert limits(instance, "visits", [0, 2], by_demands(8 + 2)) == (1, 1)
    assert limits(instance, "visits", None, [[5, 6, 7, 10], [1, 1, 1, 1], 2]) == (3, 4)
    assert limits(instance, "rounds", None, [[5, 6, 7, 10], [1, 1, 1, 1], 2]) == (2, 4)
    assert limits(instance, "rounds", [1, 2, 3], by_demands(5)) == (1, 3)
    assert limits(instance, "rounds", [1, 2, 3]) == (0, 3)
    assert limits(instance, "rounds", [1, 2, 3, 4]) == (1, 4)
    assert limits(four_stops(required=[1, 2], max_stops=1), "rounds", [1, 2], by_demands(6, 7)) == (
        2,
        2,
    )
    assert limits(four_stops(vehicles=2), "rounds", [1, 2, 3]) == (0, 2)


def test_riders_give_the_fewest_rounds():
    homes = ([1, 2], 1), ([2, 3], 1), ([0, 1], 1), ([1, 4], 1)
    instance = with_weights(four_stops(*homes, capacity=3, end=4), 4, 3, 4, 50)
    assert network_of(instance).size == 5 + 2
    lows = [
        limits(instance, "rounds", stops)[0] for stops in ([2], [1, 2], [2, 3], [1, 2, 3], None)
    ]
    assert lows == [0, 2, 1, 3, 4]
    assert limits(instance, "visits", None) == (0, 5)


def test_a_stop_out_of_reach_is_no_way_out_for_riders():
    costs = roads(3, {(0, 1): 1, (1, 0): 1, (0, 2): 1})
    instance = with_weights(from_a_depot(costs, ([1, 2], 1), capacity=2), 3)
    assert limits(instance, "rounds", [1, 2]) == (2, 1)
    assert network_of(instance).riders.captive_loads().tolist() == [0, 3, 0]


@pytest.mark.parametrize(
    ("written", "fault"),
    [
        (["rounds", None], "a count must have 3 entries"),
        (["stops", None, NO_REASON], "the count is of no known kind"),
        (
            ["rounds", [5], NO_REASON],
            "each entry of the stops must be an integer from 0 to 4, not 5",
        ),
        (["rounds", None, [[], []]], "the reason must have 3 entries"),
        (
            ["rounds", None, [[11], [1], 1]],
            "each entry of the demands must be an integer from 0 to 10, not 11",
        ),
        (["rounds", None, [[5], [], 1]], "the weights must have 1 entries"),
        (
            ["rounds", None, [[5], [-1], 1]],
            f"each entry of the weights must be an integer from 0 to {2**60}, not -1",
        ),
        (["rounds", None, [[], [], -1]], f"the unit must be an integer from 0 to {2**60}, not -1"),
        (["rounds", None, [[], [], 0]], "the unit is 0, or the weights too large"),
        (["rounds", None, [[4, 5], [1, 2**60], 1]], "the unit is 0, or the weights too large"),
        (["rounds", None, [[5], [2**60], 2**60]], None),
        (["rounds", None, by_demands(6)], "stop 0 is not required"),
    ],
)
def test_a_malformed_count_is_refused(written, fault):
    network = network_of(four_stops(([1, 2], 1)))
    assert refusal(read_count, network, written, ample_allowance()) == fault


def test_the_straight_way_to_the_end_is_a_plan_if_it_just_keeps_the_limit():
    just, short = (network_of(four_stops(end=1, max_cost=cost)) for cost in (10, 9))
    assert (just.vehicles, just.dearest_plan()) == (1, 10)
    assert (short.vehicles, short.dearest_plan()) == (0, 0)
