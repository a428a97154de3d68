from dataclasses import replace
from itertools import product

import numpy as np

from cspbench.problem.answer import check_answer
from cspbench.problem.rounds import check_rounds, joined, rounds_of
from tests import oracle
from tests.proof.forge import equal_costs, refusal, roads, with_homes

TOWN = with_homes(
    equal_costs(4, 10), ([1, 2, 3], 2), visit_costs=np.full(4, 1), required=(0,), depot=0
)
TWO_STOPS = replace(TOWN, max_stops=2)


def test_each_round_pays_for_its_legs_and_its_visits():
    assert check_rounds(TWO_STOPS, [[0, 1, 2], [0, 3]]) == 33 + 22
    assert check_answer(TWO_STOPS, [0, 1, 2, 0, 3]) == 33 + 22
    assert check_answer(TOWN, [1, 0, 2]) == 33


def test_rounds_are_joined_and_cut_apart():
    assert joined([[0, 1, 2], [0, 3]]) == [0, 1, 2, 0, 3]
    assert rounds_of(TWO_STOPS, [0, 1, 2, 0, 3]) == [[0, 1, 2], [0, 3]]
    assert rounds_of(TOWN, [1, 0, 2]) == [[1, 0, 2]]


def test_each_fault_is_named():
    for changes, rounds, fault in [
        ({}, [], "the plan has no round"),
        ({}, [[0, 1], [2, 0]], "round 2 does not start at the depot"),
        ({}, [[]], "round 1 does not start at the depot"),
        ({}, [[0, 1, 2], [0]], "round 2 has no stop besides the depot"),
        ({}, [[0, 1, 2], [0, 2]], "repeated vertices: 2"),
        ({}, [[0, 1]], "vertices covered too few times: 4"),
        ({}, [[0, 1, 2, 3]], "round 1 has 3 stops, over the limit of 2"),
        ({"vehicles": 1}, [[0, 1], [0, 2]], "there are 2 rounds, over the limit of 1"),
        ({"max_cost": 32, "decimals": 1}, [[0, 1, 2]], "round 1 costs 3.3, over the limit of 3.2"),
        ({"costs": roads(4, {(0, 1): 1, (1, 2): 1})}, [[0, 1, 2]], "no road leads from 2 to 0"),
    ]:
        assert refusal(check_rounds, replace(TWO_STOPS, **changes), rounds) == fault


def cost_by_definition(instance, walk):
    pieces = "".join(map(str, walk)).split("0")
    rounds = [[0, *map(int, piece)] for piece in pieces[1:]]
    stops = [stop for stop in walk if stop]
    if pieces[0] or len(set(stops)) < len(stops) or (walk != (0,) and "" in pieces[1:]):
        return None
    costs = [oracle.length(instance, tour) for tour in rounds]
    is_allowed = (
        oracle.is_feasible(instance, [0, *stops])
        and all(oracle.is_drivable(instance, tour) for tour in rounds)
        and len(rounds) <= instance.vehicles
        and max(map(len, pieces)) <= instance.max_stops
        and max(costs) <= instance.max_cost
    )
    return sum(costs) if is_allowed else None


def test_every_short_walk_is_judged_as_by_the_definition():
    accepted = 0
    for seed in range(20):
        limits = {"max_stops": 1 + seed % 2, "vehicles": 1 + seed % 3, "max_cost": 100 + 40 * seed}
        instance = oracle.road_instance(seed, 3)
        instance = replace(instance, required=(0,), depot=0, end=None, open=False, **limits)
        for walk in (walk for size in range(1, 5) for walk in product(range(3), repeat=size)):
            found = None if refusal(check_answer, instance, walk) else check_answer(instance, walk)
            assert found == cost_by_definition(instance, walk), (seed, walk)
            accepted += found is not None
    assert accepted > 10


def test_a_limit_may_be_met_exactly():
    assert check_rounds(replace(TWO_STOPS, max_cost=33, vehicles=1), [[0, 1, 2]]) == 33
    assert check_rounds(replace(TWO_STOPS, demands=np.array([1, 0, 0, 0, 0])), [[0]]) == 1
