import json
import math
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.problem.relaxations import HUBS, as_circuit, has_own_stops
from cspbench.proof.checker import Proved, is_within_limits
from cspbench.proof.families import Families
from cspbench.proof.rounds.relaxed import CircuitClaim
from cspbench.proof.step import apply_step, first_edges
from cspbench.proof.units import SCALE
from tests.problem.test_relaxations import CASES, circuit_of, every_plan
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    Tiny,
    ample_allowance,
    check,
    equal_costs,
    left_side,
    refusal,
    step,
)
from tests.proof.rounds.by_hand import by_columns, four_stops, from_a_depot, with_weights
from tests.proof.test_random_cuts import RandomCuts, meets
from tests.proof.test_step import GivenPrices, every_edge, pairs


def circuits():
    """Yield the claim of each small instance, with all its plans as circuits."""
    for case in CASES:
        instance, plans = every_plan(*case)
        if plans and has_own_stops(as_circuit(instance)):
            claim = CircuitClaim(instance, 0)
            arcs = np.zeros((len(plans), *claim.costs.shape), np.int64)
            for matrix, (_, rounds) in zip(arcs, plans, strict=True):
                matrix[(walk := circuit_of(instance, rounds)), np.roll(walk, -1)] = 1
            yield Tiny(claim.problem, claim, arcs, None, None)


def test_an_accepted_cut_holds_for_the_circuit_of_every_plan():
    tight = Counter()
    for seed, tours in enumerate(each for each in circuits() if each.instance.stops > 4):
        draws = RandomCuts(tours.claim, seed)
        families = Families(tours.claim, draws.regions, ample_allowance())
        own = [[name, draws.some(size)] for name in ("load", "seats") for size in (1, 2, 2, 3, 3)]
        for cut in [*map(draws.draw, RandomCuts.FAMILIES * 4), *own, *own, ["vehicles"]]:
            try:
                inequality = families.derive(cut)
            except CheckError:
                continue
            slack = left_side(inequality, tours) - inequality.rhs
            for fact in inequality.needs:
                slack[~meets(fact, tours, draws.regions)] = 1
            assert (slack >= 0).all(), (seed, cut)
            tight[cut[0]] += (slack == 0).any()
    assert {"load", "seats", "vehicles", "connect", "blossom", "degree"} <= set(+tight)


def test_a_step_loses_no_circuit():
    rng, reached = np.random.default_rng(0), 0
    for tours in circuits():
        n = tours.instance.stops
        table = np.triu(rng.integers(-3, 4, (n, n)) * SCALE, 1)
        prices, costs = GivenPrices(table, 0), np.tensordot(tours.used, table) // SCALE
        claim = int(np.median(costs)) + 1
        bound, left = apply_step(prices, n, every_edge(n), claim, HUBS)
        assert bound <= costs.min()
        assert pairs(np.array(np.triu(tours.used[costs < claim].any(axis=0)).nonzero())) <= pairs(
            left
        )
        assert pairs(left) <= pairs(first_edges(prices, n, claim, HUBS))
        reached += bound == costs.min()
    assert reached


def by(kind, instance, lb, cuts=(), steps=(NO_CUTS,), **more):
    content = by_columns(instance, lb, [])
    del content["columns"]
    return content | {kind: {"regions": [], "cuts": cuts, "nodes": [[steps, None]], **more}}


EACH = [([stop], 1) for stop in range(1, 5)]
VISITS = [["cover", 10 + home] for home in range(6, 10)]  # in a circuit, of `EACH`
AWAY = [2, 3, 4, 5]


@pytest.mark.parametrize(
    ("instance", "cut", "multipliers"),
    [
        (four_stops(*EACH, max_stops=2), ["load", AWAY], [7.5] * 4 + [2.5]),
        (four_stops(*EACH, capacity=2), ["seats", AWAY], [5] * 4 + [5]),
        (with_weights(four_stops(*EACH, capacity=3), 1, 1, 1, 1), ["seats", "3c"], [5] * 4 + [5]),
    ],
)
def test_a_circuit_proves_that_four_stops_need_two_rounds(instance, cut, multipliers):
    proof = [*VISITS, cut], [step(dict(enumerate(multipliers)))]
    assert check(instance, by("circuit", instance, 60, *proof)) == Proved(60, None)
    assert "bound is 60, below" in refusal(check, instance, by("circuit", instance, 61, *proof))


def test_every_edge_at_a_hub_counts_against_the_bound():
    """The multiplier gives 96. Each of the eight legs is 2 too cheap, and four meet at each hub."""
    instance, proof = four_stops(*EACH, capacity=1), ([["seats", AWAY]], [step({0: 12})])
    assert check(instance, by("circuit", instance, 80, *proof)) == Proved(80, None)
    assert "bound is 80, below" in refusal(check, instance, by("circuit", instance, 81, *proof))


def test_a_circuit_proves_that_the_vehicles_are_too_few():
    instance = four_stops(*EACH, capacity=2, vehicles=1)
    proof = [["seats", AWAY], ["vehicles"]], [step({0: 1000, 1: 1000})]
    assert check(instance, by("circuit", instance, 2000, *proof)).no_tour


@pytest.mark.parametrize(
    ("limits", "cut", "fault"),
    [
        ({}, ["degree", 1], "a hub may be visited more than once"),
        ({}, ["connect", [2], 2, 1], "a hub is no anchor by itself"),
        ({}, ["load", [1, 2]], "the set holds a hub"),
        ({"capacity": 1}, ["seats", [0, 2]], "the set holds a hub"),
        ({}, ["load", [2, 2]], "the set repeats a vertex"),
        ({}, ["vehicles"], "it is of no known family"),
        ({"max_stops": None, "capacity": 1}, ["load", [2]], "it is of no known family"),
    ],
)
def test_a_cut_that_does_not_hold_at_a_hub_or_without_its_limit_is_refused(limits, cut, fault):
    instance = four_stops(*EACH, **limits)
    assert refusal(check, instance, by("circuit", instance, 0, [cut])) == f"cut 0: {fault}"


def test_a_plan_with_no_stop_of_its_own_is_no_circuit():
    instance = four_stops(([0, 1], 1))
    fault = "a plan may have no stop between its ends"
    assert refusal(check, instance, by("circuit", instance, 1)) == fault


def test_one_tour_proves_what_a_tour_costs_and_no_more():
    instance = four_stops(*EACH, max_stops=2)
    cuts = [["cover", 18], *(["cover", 9 + home] for home in range(5, 9))]
    proof = cuts, [step(dict.fromkeys(range(5), 5))]
    content = by("one_tour", instance, 50, *proof, regions=[[0]])
    assert is_within_limits(instance, json.dumps(content).encode())
    assert check(instance, content).lb == 50
    assert refusal(check, instance, by("one_tour", instance, 51, *proof, regions=[[0]]))


def test_one_tour_may_be_proved_by_districts():
    instance, cuts = four_stops(*EACH), [["cover", 9 + home] for home in range(5, 9)]
    parts = {"districts": [], "unit": 1, "step": step(dict.fromkeys(range(4), 5))}
    assert check(instance, by("one_tour", instance, 40, cuts, **parts)).lb == 40
    fault = "the districts' bound is 40, below the claimed 41"
    assert refusal(check, instance, by("one_tour", instance, 41, cuts, **parts)) == fault


def test_one_tour_may_have_one_or_two_stops():
    instance = from_a_depot([[0, 3], [3, 0]], ([1], 1))
    assert check(instance, by("one_tour", instance, 6, steps=[])).lb == 6
    fault = "a tour of one or two vertices has length 6 < 7"
    assert refusal(check, instance, by("one_tour", instance, 7, steps=[])) == fault


def test_if_there_is_no_tour_there_is_no_plan():
    instance = from_a_depot([[0, 3], [3, 0]], ([1], 2))
    assert check(instance, by("one_tour", instance, 10**6, steps=[])).lb == math.inf


@pytest.mark.parametrize("kind", ["one_tour", "circuit"])
def test_a_proof_must_be_an_object_and_the_costs_must_fit(kind):
    instance = four_stops(*EACH)
    content = by(kind, instance, 0) | {kind: [LEAF]}
    assert refusal(check, instance, content) == "the proof must be an object"
    instance = from_a_depot(equal_costs(3, 1 << 36), ([1], 1), end=2)
    instance = replace(instance, visit_costs=np.full(3, 1 << 36))
    assert refusal(check, instance, by(kind, instance, 0)) == "the costs are too large"
