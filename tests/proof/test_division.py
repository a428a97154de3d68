"""Proofs by districts, for six stops that are all needed and one that is not. An edge costs 10."""

import json
from dataclasses import replace

import numpy as np
import pytest

from cspbench.proof.allowance import BATCH
from cspbench.proof.checker import Proved, check_certificate, is_within_limits
from cspbench.proof.claim import Claim
from cspbench.proof.division import DistrictProof
from cspbench.proof.units import LARGEST_LOAD, SCALE
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    ample_allowance,
    certificate,
    check,
    equal_costs,
    refusal,
    step,
    with_homes,
)

INSTANCE = with_homes(equal_costs(7, 10), (range(6), 6))
BEST, COVER = [*range(6)], INSTANCE.n + 7


def district(stops, gate=5, homes=1):
    """Its stops are all needed, and each costs its gate twice."""
    first_home = (len(stops) + 1 + homes) + len(stops) + 1
    proof = {"regions": [], "cuts": [["cover", first_home]], "nodes": [[[step({0: gate})], None]]}
    return {"stops": stops, "gates": [gate] * len(stops), "lb": 2 * gate * len(stops), **proof}


def halves(gate=5):
    return [district([0, 1, 2], gate), district([3, 4, 5], gate)]


def divided(lb, districts, instance=INSTANCE, tour=None, **changes):
    content = certificate(instance, lb, tour=tour)
    del content["nodes"]
    return {**content, "step": NO_CUTS, "unit": SCALE, "districts": districts, **changes}


def assert_proves_just(bound, districts, instance=INSTANCE, **changes):
    assert check(instance, divided(bound, districts, instance, **changes)).lb == bound
    fault = f"the districts' bound is {bound}, below the claimed {bound + 1}"
    assert refusal(check, instance, divided(bound + 1, districts, instance, **changes)) == fault


def test_the_bounds_of_the_districts_add_up():
    assert check(INSTANCE, divided(60, halves())) == Proved(60, 70)
    assert_proves_just(60, halves())
    assert_proves_just(30, halves()[:1])
    assert_proves_just(0, [])


def test_a_district_may_have_no_stop():
    assert_proves_just(60, [*halves(), {**district([]), "cuts": [], "nodes": [LEAF]}])


def test_the_step_adds_what_its_cuts_give():
    assert_proves_just(60, halves(gate=2), cuts=[["cover", COVER]], step=step({0: 3}))


def test_gates_and_bounds_count_in_units_and_the_sum_is_rounded_up():
    assert_proves_just(60, halves(gate=20), unit=SCALE // 4)
    assert_proves_just(5, halves(gate=3), unit=SCALE // 8)


@pytest.mark.parametrize(("cheaper", "bound"), [(1, 59), (4, 56)])
def test_what_an_edge_between_districts_saves_is_lost(cheaper, bound):
    costs = equal_costs(7, 10)
    costs[2, 3] = costs[3, 2] = 10 - cheaper
    assert_proves_just(bound, halves(), replace(INSTANCE, costs=costs), tour=[0, 2, 1, 3, 4, 5, 6])


def test_a_saving_is_rounded_up_to_a_unit():
    costs = equal_costs(7, 12)
    costs[2, 3] = costs[3, 2] = 11
    assert_proves_just(69, halves(gate=2), replace(INSTANCE, costs=costs), unit=3 * SCALE)


def test_what_an_edge_within_a_district_saves_comes_off_its_cost_there():
    costs = equal_costs(7, 10)
    costs[3, 4] = costs[4, 3] = 9
    instance, districts = replace(INSTANCE, costs=costs), halves()
    fault = "district 1: node 0: this leaf's bound is 29, below the claimed 30"
    assert refusal(check, instance, divided(60, districts, instance)) == fault
    districts[1]["lb"] = 29
    assert_proves_just(59, districts, instance)


def test_districts_that_overlap(only_stopped_by):
    content = divided(70, [*halves(), district([0, 1, 2])])
    only_stopped_by("it overlaps another", INSTANCE, content, BEST, "district 2: ")


def test_a_district_that_holds_a_whole_tour(only_stopped_by):
    whole = {"stops": [*range(7)], "gates": [10] * 7, "lb": 70, "regions": [[7]]}
    whole |= {"cuts": [["cover", 9 + 8], ["cover", 2 * 9]], "nodes": [[[step({0: 5, 1: 5})], None]]}
    content = divided(70, [whole])
    only_stopped_by("a tour need not leave it", INSTANCE, content, BEST, "district 0: ")


def test_a_district_whose_best_tour_is_short(only_stopped_by):
    assert_proves_just(60, [district([0]), district([1, 2, 3, 4, 5])])
    content = divided(61, [{**district([0]), "lb": 11}, district([1, 2, 3, 4, 5])])
    rule = "a tour of one or two vertices has length 10 < 11"
    only_stopped_by(rule, INSTANCE, content, BEST, "district 0: ")


def test_a_step_that_rests_on_a_branch(only_stopped_by):
    cuts = [["cover", COVER], ["cover", 2 * INSTANCE.n]]
    content = divided(70, [], cuts=cuts, regions=[[6]], step=step({0: 5, 1: 5}))
    only_stopped_by("cut 1 rests on a branch that was not taken", INSTANCE, content, BEST, "step: ")


def test_a_budget_under_which_a_demand_may_go_unmet(only_stopped_by):
    instance = with_homes(equal_costs(7, 10), (range(6), 6), (range(3), 3), budget=59)
    content = divided(2, [district([0, 1, 2], homes=2), district([3, 4, 5])], instance, [3, 4, 5])
    only_stopped_by("there are no districts for the unserved weight", instance, content, [0, 1, 2])


def test_roads():
    instance = replace(INSTANCE, costs=INSTANCE.costs + np.tri(7, k=-1, dtype=int))
    fault = "there are no districts with roads"
    assert refusal(check, instance, divided(60, halves(), instance)) == fault


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"unit": 0}, "the unit is zero"),
        ({"unit": -1}, f"the unit must be an integer from 0 to {LARGEST_LOAD}, not -1"),
        ({"unit": LARGEST_LOAD}, "step: the multipliers are too large for exact 64-bit arithmetic"),
        ({"step": None}, "step: a step must be a list"),
        ({"districts": {}}, "the districts must be a list"),
        ({"districts": [[]]}, "district 0: it must be an object"),
    ],
)
def test_a_malformed_division(changes, fault):
    assert refusal(check, INSTANCE, divided(60, halves()) | changes) == fault


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"stops": [3, 4, 4]}, "the stops repeats a vertex"),
        ({"stops": [3, 4, 7]}, "each entry of the stops must be an integer from 0 to 6, not 7"),
        ({"gates": [5, 5]}, "the gates must have 3 entries"),
        ({"gates": [-1] * 3}, "each entry of the gates must be an integer from 0 to 4294967295,"),
        ({"lb": 37}, "the lower bound must be an integer from 0 to 36, not 37"),
        ({"nodes": []}, "the tree is incomplete: it lacks 1 of its branches"),
    ],
)
def test_a_malformed_district(changes, fault):
    first, second = halves()
    content = divided(60, [first, second | changes])
    assert refusal(check, INSTANCE, content).startswith(f"district 1: {fault}")


def test_progress_counts_the_steps_of_all_districts():
    districts, seen = [district([0, 1]), district([2, 3]), district([4, 5])], []
    data = json.dumps(divided(60, districts)).encode()
    check_certificate(INSTANCE, data, lambda *counts: seen.append(counts))
    assert seen == [(1, 3), (2, 3), (3, 3)]


def test_what_is_counted_for_a_district_and_a_saving():
    def counted(districts):
        allowance = ample_allowance()
        DistrictProof(Claim(INSTANCE, 0), divided(0, districts, regions=[], cuts=[]), allowance)
        return np.array([allowance.work, allowance.memory])

    bare = {**district([0, 1, 2], gate=0), "cuts": [], "nodes": [LEAF]}
    assert (counted([]) - counted([bare])).tolist() == [50 * BATCH + 8, 8 * 4**2 + 32 * 8]
    assert (counted([bare]) - counted([{**bare, "gates": [5, 5, 6]}]))[1] == 2 * 120


def test_the_writer_learns_of_a_district_past_the_limits(monkeypatch):
    data = json.dumps(divided(60, halves())).encode()
    assert is_within_limits(INSTANCE, data)
    monkeypatch.setattr("cspbench.proof.tree.MOST_STEPS", 1)
    assert not is_within_limits(INSTANCE, data)
