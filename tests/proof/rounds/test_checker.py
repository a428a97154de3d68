import gzip
import json
from dataclasses import replace

import numpy as np
import pytest

from cspbench.proof.certificate import DEEPEST_TREE
from cspbench.proof.checker import Proved, check_certificate, is_within_limits
from cspbench.proof.rounds import columns, effort
from tests.proof.forge import check, equal_costs, refusal
from tests.proof.rounds.by_hand import (
    ALL_ROUNDS,
    NO_REASON,
    bound,
    by_columns,
    by_demands,
    four_stops,
    from_a_depot,
)

THREE = four_stops(required=[1, 2, 3], max_stops=2)
COUNTS = [ALL_ROUNDS, ["visits", [1, 2, 3], by_demands(6, 7, 8)]]
# One round cannot make the three visits, and two cost 10 each besides their visits.
TREE = ["split", 0, 1], bound({0: -2000, 1: 1000}), bound({0: 30, 1: 30}, scale=3)
OPTIMAL = by_columns(THREE, 50, COUNTS, *TREE) | {"tour": [0, 1, 2, 0, 3], "ub": 50}


def with_nodes(*nodes):
    return OPTIMAL | {"columns": [COUNTS, list(nodes)]}


def test_a_proof_by_hand_holds_and_tells_its_progress():
    told = []
    proved = check_certificate(THREE, json.dumps(OPTIMAL).encode(), lambda *at: told.append(at))
    assert (proved, told) == (Proved(50, 50), [(1, 3), (2, 3), (3, 3)])
    assert check(THREE, OPTIMAL | {"tour": None, "ub": None}) == Proved(50, None)


def test_a_bound_that_no_round_is_below_needs_no_multipliers():
    def fault(instance, lb):
        return refusal(check, instance, by_columns(instance, lb, [], bound({})))

    free = replace(THREE, costs=equal_costs(5, 0))
    assert fault(THREE, 0) is fault(THREE, 20) is fault(free, 0) is None
    assert fault(THREE, 21) == "node 0: the multipliers give less than the claimed 21"
    assert fault(free, 1) == "node 0: the multipliers give less than the claimed 1"
    idle = four_stops(visit_costs=np.array([3, 0, 0, 0, 0]), max_cost=3)
    assert check(idle, by_columns(idle, 3, [], bound({}))) == Proved(3, None)


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"tour": [0, 1, 2, 3], "ub": 40}, "plan: round 1 has 3 stops, over the limit of 2"),
        ({"tour": [0, 5]}, "plan: each entry of the plan must be an integer from 0 to 4, not 5"),
        ({"tour": None}, "plan: the plan must be a list"),
        ({"ub": None}, "plan: its cost is 50, not None"),
        ({"lb": 51}, "the lower bound must be an integer from 0 to 50, not 51"),
        ({"columns": [COUNTS]}, "the proof by columns must have 2 entries"),
        ({"columns": [None, TREE]}, "the counts must be a list"),
        ({"columns": [COUNTS, None]}, "the nodes must be a list"),
        (with_nodes(), "the tree is incomplete: it lacks 1 of its branches"),
        (with_nodes(*TREE, TREE[1]), "a node follows the end of the tree"),
        (with_nodes(7), "a node must be a list"),
        (with_nodes(["leaf"]), "node 0: the node is of no known kind"),
        (
            with_nodes(["empty", 2]),
            "node 0: a count's number must be an integer from 0 to 1, not 2",
        ),
        (
            with_nodes(["split", 0, 1.5], *TREE[1:]),
            f"node 0: the times must be an integer from 0 to {2**60 - 1}, not 1.5",
        ),
        (
            with_nodes(bound({}, scale=-1)),
            f"node 0: the scale must be an integer from 0 to {2**60 - 1}, not -1",
        ),
        (with_nodes(bound({}, scale=0)), "node 0: the scale is 0"),
        (with_nodes(bound({0: 0.5})), "node 0: the multipliers must be integers"),
        (with_nodes(["bound", 1, 0, []]), "node 0: the counts must be a list"),
        (with_nodes(["bound", 1, [0], []]), "node 0: the multipliers must have 1 entries"),
    ],
)
def test_a_malformed_certificate_is_refused(changes, fault):
    assert refusal(check, THREE, OPTIMAL | changes) == fault


def test_it_needs_a_proof_for_rounds():
    without = {key: value for key, value in OPTIMAL.items() if key != "columns"}
    assert refusal(check, THREE, without).startswith(
        "it must have exactly one of the proofs columns"
    )


@pytest.mark.parametrize("variant", [{"budget": 30}, {"open": True}])
def test_what_the_argument_does_not_cover_is_refused(variant):
    other = replace(THREE, **variant)
    fault = refusal(check, other, OPTIMAL | {"fingerprint": other.fingerprint})
    assert fault == "there are no certificates for rounds with a budget, walks or an open end"


def test_a_tree_may_be_only_so_large(monkeypatch):
    def fault(depth):
        return refusal(check, THREE, with_nodes(*[TREE[0]] * depth, *[TREE[1]] * depth, TREE[2]))

    assert fault(DEEPEST_TREE) is None
    assert fault(DEEPEST_TREE + 1) == "the tree is over 1000 levels deep"
    assert is_within_limits(THREE, json.dumps(OPTIMAL).encode())
    for limit, what in ("MOST_CUTS", "counts"), ("MOST_STEPS", "nodes"):
        monkeypatch.setattr(columns, limit, 1)
        assert fault(1) == f"the {what} are more than the limit of 1"
        assert not is_within_limits(THREE, json.dumps(OPTIMAL).encode())


def test_the_smallest_multiplier_counts_the_lowest_value():
    free = replace(THREE, costs=equal_costs(5, 1))
    assert refusal(check, free, by_columns(free, 4, COUNTS, bound({0: 1, 1: 1}))) is None
    fault = refusal(check, free, by_columns(free, 5, COUNTS, bound({0: 1, 1: 1})))
    assert fault == "node 0: the multipliers give less than the claimed 5"


def test_the_numbers_of_a_leaf_may_be_only_so_large():
    """A round has at most 2 stops, and the dearest leg costs 10."""

    def fault(scale, more):
        multipliers = {0: 2**57 - 10 * scale + more}
        return refusal(check, THREE, by_columns(THREE, 21, COUNTS, bound(multipliers, scale)))

    assert fault(2**50, 0) == "node 0: a round has a lower reduced cost than is claimed"
    assert fault(2**50, 1) == "node 0: the scale or the multipliers are too large"


def hard_search():
    """No way dominates another, and every round has a reduced cost of 0."""
    instance = from_a_depot(equal_costs(14, 10), required=range(1, 14), max_stops=4)
    counts = [
        ["rounds", None, by_demands(*range(15, 28))],
        ["visits", None, by_demands(*range(15, 28))],
    ]
    return instance, by_columns(instance, 170, counts, bound({0: 10, 1: 10}))


def test_a_search_is_refused_past_its_work(monkeypatch):
    assert check(*hard_search()).lb == 170
    monkeypatch.setattr(effort, "ENTRIES_FOR_A_VISIT", 0.01)
    assert check(*hard_search()).lb == 170
    monkeypatch.setattr(effort, "CHEAP_ENTRIES", 10**5)
    assert (
        refusal(check, *hard_search())
        == "node 0: it asks for more work than the limit for its size"
    )


def test_a_search_is_refused_past_its_memory(monkeypatch):
    monkeypatch.setattr(effort, "MEMORY_FOR_LABELS", 1 << 18)
    fault = "node 0: its search asks for more memory than the 0 MiB that it may"
    assert refusal(check, *hard_search()) == fault


def test_copies_of_the_depot_are_paid_for():
    instance = four_stops(([0], 1), end=4, capacity=1, weights=np.full(6, 10**8))
    content = by_columns(instance, 0, [["rounds", [], NO_REASON]], bound({}))
    assert "more memory" in refusal(check, instance, content)
    instance = replace(instance, weights=np.full(6, 10**4))
    assert "more memory" in refusal(
        check, instance, by_columns(instance, 11, [ALL_ROUNDS], bound({0: 1}))
    )


def test_a_plan_of_many_rounds_is_paid_for():
    def fault(rounds, **limits):
        instance = four_stops(*[([0], 1)] * 200, end=4, **limits)
        content = by_columns(instance, 0, [], bound({})) | {
            "tour": [0, 4] * rounds,
            "ub": 10 * rounds,
        }
        return refusal(check_certificate, instance, gzip.compress(json.dumps(content).encode()))

    assert fault(200, capacity=1) is None
    assert fault(10**5) == "plan: it asks for more work than the limit for its size"
    many = four_stops(*[([0], 1)] * 2000, end=4, capacity=1)
    content = by_columns(many, 0, [], bound({})) | {"tour": [0, 4] * 2000, "ub": 20_000}
    assert refusal(check, many, content).startswith("plan: it asks for more memory")
