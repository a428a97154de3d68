from functools import cache
from itertools import permutations, product

import numpy as np
import pytest

from cspbench.problem.model import NO_ROAD
from cspbench.problem.relaxations import HUBS, as_circuit, as_one_tour, has_own_stops, own_stops
from cspbench.problem.rounds import check_rounds
from cspbench.problem.tour import check_tour
from tests.fleet.plans import fleet_instance, required_stops, school_instance
from tests.proof.forge import refusal

CASES = list(product((fleet_instance, school_instance), range(21)))


@cache
def every_plan(make, seed):
    """Return an instance, and the cost and the rounds of each plan whose rounds all have a stop."""
    instance, plans = make(seed, 5), []
    start, ending = [instance.depot], [] if instance.end is None else [instance.end]
    others = sorted({*range(instance.stops)} - {*start, *ending})
    for size in range(1, len(others) + 1):
        for order, cuts in product(permutations(others, size), product((0, 1), repeat=size - 1)):
            parts = [part.tolist() for part in np.split(order, np.flatnonzero(cuts) + 1)]
            rounds = [start + part + ending for part in parts]
            if parts == sorted(parts) and not refusal(check_rounds, instance, rounds):
                plans.append((check_rounds(instance, rounds), parts))
    return instance, plans


def circuit_of(instance, rounds):
    number = {stop: place for place, stop in enumerate(own_stops(instance).tolist(), HUBS)}
    walk = [v for i, stops in enumerate(rounds) for v in (i % HUBS, *map(number.get, stops))]
    return walk + [1] * (len(rounds) % HUBS)


@pytest.mark.parametrize("make", [fleet_instance, school_instance])
def test_each_plan_is_a_tour_of_no_more_cost_and_a_circuit_of_the_same(make):
    count = 0
    for seed in range(21):
        instance, plans = every_plan(make, seed)
        one_tour, circuit = as_one_tour(instance), as_circuit(instance)
        for cost, rounds in plans:
            walk = circuit_of(instance, rounds)
            assert check_tour(one_tour, [0, *(v - 1 for v in walk if v >= HUBS)]) <= cost
            legs = circuit.costs[walk, np.roll(walk, -1)]
            assert NO_ROAD not in legs
            assert legs.sum() + circuit.visit_costs[walk].sum() == cost
            assert (circuit.covers[sorted({*walk})].sum(axis=0) >= circuit.demands).all()
            assert {*circuit.required} <= {*walk}
        count += len(plans)
    assert count > 100


def test_a_leg_of_the_one_tour_goes_by_the_depot_only_if_that_is_cheaper():
    costs = [[0, 1, 2, NO_ROAD], [3, 0, 8, 4], [4, 6, 0, NO_ROAD], [5, NO_ROAD, 9, 0]]
    instance = required_stops(costs, [3], max_stops=3, visit_costs=np.array([2, 0, 7, 0]))
    relaxed = as_one_tour(instance)
    assert relaxed.costs.tolist() == [
        [0, 1, 2, NO_ROAD],
        [3, 0, 7, 4],
        [4, 6, 0, NO_ROAD],
        [5, 8, 9, 0],
    ]
    assert (relaxed.required, relaxed.visit_costs.tolist()) == ((0, 3), [2, 0, 7, 0])


def test_the_hubs_share_the_visit_costs_of_the_ends_and_what_those_cover_needs_no_stop():
    costs, fees = [[0, 10, 20], [30, 0, 40], [50, 60, 0]], np.array([1, 5, 2])
    instance = required_stops(costs, [2], end=2, max_stops=1, visit_costs=fees)
    circuit = as_circuit(instance)
    assert circuit.costs.tolist() == [[0, 0, 11], [0, 0, 12], [41, 42, 0]]
    assert (circuit.visit_costs.tolist(), circuit.n) == ([0, 0, 5], 3)
    assert not has_own_stops(circuit)
    assert has_own_stops(as_circuit(required_stops(costs, [1], max_stops=1)))
