"""For each rule, a certificate of a false bound that only this rule refuses."""

import math
from dataclasses import replace

import numpy as np
import pytest

from cspbench.proof import fields
from cspbench.proof.rounds import checker, columns, counts, search
from tests.fleet.plans import optimum
from tests.proof.forge import check, refusal
from tests.proof.rounds.by_hand import (
    ALL_ROUNDS,
    NO_REASON,
    bound,
    by_columns,
    by_demands,
    four_stops,
)

PAIR = four_stops(([1, 2], 1))  # One round of 20 is best.
FIRST = ["rounds", [1], NO_REASON]
EITHER = ["rounds", [1, 2], by_demands(5)]
IDLE = four_stops(visit_costs=np.array([3, 0, 0, 0, 0]))

FORGERIES = {
    "a round has a lower reduced cost than is claimed": (
        "node 0: ",
        PAIR,
        by_columns(PAIR, 21, [ALL_ROUNDS], bound({0: 21})),
    ),
    "the multipliers give less than the claimed 21": (
        "node 0: ",
        near := replace(PAIR, costs=PAIR.costs - 9 * np.isin(np.arange(25), [3, 15]).reshape(5, 5)),
        by_columns(near, 21, [["rounds", [3], NO_REASON]], bound({0: -20})),
    ),
    "the count may be 1 to 1": (
        "node 0: ",
        one := replace(PAIR, vehicles=1),
        by_columns(one, 21, [ALL_ROUNDS], ["empty", 0]),
    ),
    "the tree is incomplete: it lacks 1 of its branches": (
        "",
        PAIR,
        by_columns(PAIR, 21, [ALL_ROUNDS], ["split", 0, 0], ["empty", 0]),
    ),
    "stop 3 is not required": (
        "count 1: ",
        PAIR,
        by_columns(PAIR, 30, [EITHER, ["rounds", [3], by_demands(9)]], bound({0: 20, 1: 10})),
    ),
    "the unit is 0, or the weights too large": (
        "count 0: ",
        many := four_stops(*[([1], 1)] * 16),
        by_columns(many, 21, [["rounds", [], [[*range(5, 21)], [2**60] * 16, 1]]], ["empty", 0]),
    ),
    "the scale or the multipliers are too large": (
        "node 0: ",
        PAIR,
        by_columns(PAIR, 21, [["visits", *EITHER[1:]]], ["bound", 1, [0, 0], [2**63 - 1] * 2]),
    ),
    "the depot alone is a plan that costs less than 4": (
        "",
        IDLE,
        by_columns(IDLE, 4, [], bound({})),
    ),
}


@pytest.mark.parametrize("rule", FORGERIES)
def test_only_its_rule_stops_a_forgery(rule, monkeypatch):
    place, instance, content = FORGERIES[rule]
    assert optimum(instance) < content["lb"]
    assert refusal(check, instance, content) == place + rule

    def lenient(condition, fault):
        fields.require(condition or fault == rule, fault)

    for module in (checker, columns, counts, search):
        monkeypatch.setattr(module, "require", lenient)
    assert check(instance, content).lb >= content["lb"]


def test_a_split_narrows_only_its_own_count_and_branch():
    """Without stop 1, the round through stop 2 is as cheap."""

    def fault(*nodes):
        return refusal(check, PAIR, by_columns(PAIR, 21, [FIRST, EITHER], *nodes))

    too_low = "a round has a lower reduced cost than is claimed"
    assert fault(["split", 0, 0], bound({1: 21}), bound({0: 21})) == f"node 1: {too_low}"
    assert fault(["split", 1, 0], bound({1: 21}), bound({1: 21})) == f"node 2: {too_low}"
    assert fault(["split", 1, 1], bound({1: 21}), bound({1: 20})) == f"node 1: {too_low}"
    assert fault(["split", 1, 0], ["empty", 1], ["empty", 1]) == "node 2: the count may be 1 to 2"
    assert fault(["split", 0, 5], ["empty", 0], ["empty", 0]) == "node 1: the count may be 0 to 1"


def test_what_each_round_may_gain_is_counted_for_all_the_rounds():
    """Two rounds of 20 are best, and each gains 5 by these multipliers."""
    instance = four_stops(required=[1, 2], max_stops=1)
    both = [["rounds", [1, 2], by_demands(6, 7)]]
    assert check(instance, by_columns(instance, 40, both, bound({0: 25}))).lb == 40
    assert "reduced cost" in refusal(
        check, instance, by_columns(instance, 41, both, bound({0: 25}))
    )


def test_no_plan_is_claimed_only_past_the_dearest():
    instance = four_stops(required=[1, 2], max_stops=1, vehicles=1)
    both = [["rounds", [1, 2], by_demands(6, 7)]]
    proved = [check(instance, by_columns(instance, lb, both, ["empty", 0])).lb for lb in (50, 51)]
    assert proved == [50, math.inf]
