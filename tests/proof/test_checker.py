import json
from dataclasses import replace
from functools import reduce
from operator import getitem

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.proof import listing, tree
from cspbench.proof.certificate import DEEPEST_TREE
from cspbench.proof.checker import Proved, check_certificate, is_within_limits
from cspbench.proof.units import LARGEST_LOAD, SCALE
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    certificate,
    check,
    equal_costs,
    refusal,
    step,
    with_homes,
)

# Three of the four stops, at 10 a leg and 2 a visit. The proof takes every kind of split.
INSTANCE = with_homes(equal_costs(4, 10), (range(4), 3), visit_costs=np.full(4, 2))
SOUND = certificate(
    INSTANCE,
    lb=36,
    tour=[0, 1, 2],
    regions=[[3], [0, 1]],
    cuts=[["cover", 9], ["cover", 10], ["used", 0, 1], ["few", 1, 0], ["many", 1, 0]],
    nodes=[
        [[step({0: 1})], ["region", 0]],
        [[], ["edge", 1, 0]],
        LEAF,
        [[step({0: 6, 2: 0})], None],
        [[], ["crossings", 1, 0]],
        [[step({0: 6, 1: 0, 3: 0})], None],
        [[step({0: 6, 4: 0}), NO_CUTS], None],
    ],
)


def changed(path, value):
    content = json.loads(json.dumps(SOUND))
    reduce(getitem, path[:-1], content)[path[-1]] = value
    return content


def test_a_sound_proof_is_accepted_and_reports_each_step():
    reports = []
    proved = check_certificate(INSTANCE, json.dumps(SOUND).encode(), lambda *r: reports.append(r))
    assert proved == Proved(36, 36)
    assert reports == [(done, 5) for done in range(1, 6)]


def test_a_longer_tour_leaves_a_gap_and_is_not_optimal():
    longer = {**SOUND, "tour": [0, 1, 2, 3], "ub": 48}
    assert check(INSTANCE, longer) == Proved(36, 48)
    fault = "node 3: this leaf's bound is 36, below the claimed 37"
    assert refusal(check, INSTANCE, {**longer, "lb": 37}) == fault


def test_a_leaf_has_the_best_bound_on_its_path():
    nodes = [[[step({0: 5})], ["crossings", 0, 1]], [[NO_CUTS], None], LEAF]
    fault = "node 1: this leaf's bound is 30, below the claimed 48"
    longer = {**SOUND, "tour": [0, 1, 2, 3], "ub": 48, "lb": 48, "nodes": nodes}
    assert refusal(check, INSTANCE, longer) == fault


def test_a_bound_of_zero_needs_no_step():
    assert check(INSTANCE, certificate(INSTANCE, 0)) == Proved(0, 48)


def test_only_fewer_than_three_stops_need_no_tree():
    two, three = (with_homes(equal_costs(n, 1), (range(n), n)) for n in (2, 3))
    assert check(two, certificate(two, 2)) == Proved(2, 2)
    fault = "node 0: this leaf's bound is 0, below the claimed 3"
    assert refusal(check, three, certificate(three, 3)) == fault


def test_a_split_may_come_before_any_step():
    three = with_homes(equal_costs(3, 1), (range(3), 3))
    nodes = [[[], ["edge", 0, 1]], LEAF, LEAF]
    fault = "node 2: this leaf's bound is 0, below the claimed 3"
    assert refusal(check, three, certificate(three, 3, nodes)) == fault


def test_a_malformed_certificate_is_refused_at_its_place():
    def outside(what, largest, value):
        return f"{what} must be an integer from 0 to {largest}, not {value}"

    first_step, in_it = ["nodes", 0, 0, 0], "node 0: step 0: "
    for path, value, fault in [
        (["lb"], 37, outside("the lower bound", 36, 37)),
        (["lb"], True, outside("the lower bound", 36, True)),
        (["ub"], 35, "tour: its length is 36, not 35"),
        (["tour"], [0, 1], "tour: vertices covered too few times: 4"),
        (["tour"], [0, 1, 2, 0], "tour: the tour repeats a vertex"),
        (["tour"], [0, 1, 4], outside("tour: each entry of the tour", 3, 4)),
        (["regions"], None, "the regions must be a list"),
        (["regions", 0], [-1], outside("each entry of a region", 3, -1)),
        (["cuts"], {}, "the cuts must be a list"),
        (["cuts", 1], ["clique"], "cut 1: it is of no known family"),
        (["nodes"], None, "the nodes must be a list"),
        (["nodes"], [], "the tree is incomplete: it lacks 1 of its branches"),
        (["nodes"], [LEAF, LEAF], "node 1: it follows the end of the tree"),
        (["nodes", 2], [[]], "node 2: a node must have 2 entries"),
        (["nodes", 2, 0], None, "node 2: the steps must be a list"),
        (["nodes", 0, 1], ["vertex", 3], "node 0: the split is of no known kind"),
        (["nodes", 0, 1], ["region", 2], outside("node 0: a region's number", 1, 2)),
        (["nodes", 0, 1], ["edge", 1, 1], "node 0: the edge repeats a vertex"),
        (["nodes", 0, 1], ["edge", 1], "node 0: the edge must have 2 entries"),
        (["nodes", 0, 1], ["crossings", 2, 0], outside("node 0: a region's number", 1, 2)),
        (["nodes", 0, 1], ["crossings", 0, 0.5], outside("node 0: the times", 3, 0.5)),
        (first_step, [[]], in_it + "a step must have 2 entries"),
        (first_step, [[0], []], in_it + "the multipliers must have 1 entries"),
        (first_step, [[0, 0], [1, 1]], in_it + "a cut is listed twice"),
        (first_step, [[5], [1]], outside(in_it + "each entry of the cuts' numbers", 4, 5)),
        (first_step, [[0], [-1]], outside(in_it + "each entry of the multipliers", 1 << 57, -1)),
        (first_step, [[0], [0.5]], outside(in_it + "each entry of the multipliers", 1 << 57, 0.5)),
    ]:
        assert refusal(check, INSTANCE, changed(path, value)) == fault


def test_any_value_in_any_place_gives_our_own_error_or_a_true_bound():
    def paths(value, path=()):
        if isinstance(value, list | dict):
            for key in value if isinstance(value, dict) else range(len(value)):
                yield (*path, key)
                yield from paths(value[key], (*path, key))

    values = [None, True, -1, 0, 7, 1.5, 10**30, "x", [], [[]], [0, 1], {}, {"a": 1}]
    rng = np.random.default_rng(0)
    for path in paths(SOUND):
        try:
            proved = check(INSTANCE, changed(path, values[rng.integers(len(values))]))
        except CheckError:
            continue
        assert proved.lb <= 36 <= proved.ub


def test_all_that_decides_the_optimum_is_in_the_fingerprint():
    fault = "it is for other costs or cover sets, or other sites, ends or budget"
    fault += " (it states n = 5, k = 2)"
    for change in [
        {"costs": equal_costs(4, 11)},
        {"covers": np.ones((4, 5), bool)},
        {"decimals": 1},
        {"demands": np.array([0, 0, 0, 0, 2])},
        {"visit_costs": np.full(4, 3)},
        {"required": (0,)},
        {"exactly_once": True},
        {"budget": 36},
    ]:
        assert refusal(check, replace(INSTANCE, **change), {**SOUND, "n": 5, "k": 2}) == fault


def test_the_largest_costs():
    def with_fee(fee):
        costs = equal_costs(3, LARGEST_LOAD // SCALE - 1)
        instance = with_homes(costs, (range(3), 3), visit_costs=np.full(3, fee))
        return refusal(check, instance, certificate(instance, 0))

    assert with_fee(1) is None
    assert with_fee(2) == "the costs are too large"


def test_a_problem_outside_the_argument_or_the_arithmetic_is_refused():
    def fault(**changes):
        return refusal(check_certificate, replace(INSTANCE, **changes), b"[]")

    assert fault(costs=np.broadcast_to(0, (1 << 15, 1))) == "there are too many stops"
    assert fault(budget=1, weights=np.full(5, 1 << 62)) == "the weights are too large"
    for largest in (
        {"costs": np.broadcast_to(0, ((1 << 15) - 1, 1))},
        {"budget": 1, "weights": np.array([1 << 62, 0, 0, 0, 0])},
        {"weights": np.full(5, 1 << 62)},
    ):
        assert fault(**largest) == "it is not a cspbench certificate"


def test_the_depth_is_limited():
    def of_depth(depth):
        nodes = [[[], ["crossings", 0, 0]]] * depth + [LEAF] * (depth + 1)
        return refusal(check, INSTANCE, certificate(INSTANCE, 0, nodes, regions=[[0]]))

    assert of_depth(DEEPEST_TREE) is None
    assert of_depth(DEEPEST_TREE + 1) == "node 1001: the tree is over 1000 levels deep"


@pytest.mark.parametrize(
    ("limit", "size", "regions", "fault"),
    [
        ("DEEPEST_TREE", 2, 2, "node 2: the tree is over 1 levels deep"),
        ("MOST_CUTS", 5, 2, "the cuts are more than the limit of 4"),
        ("MOST_STEPS", 12, 2, "node 6: nodes and steps are more than the limit of 11"),
        ("MOST_STEPS", 13, 13, "the regions are more than the limit of 12"),
    ],
)
def test_the_counts_are_limited(monkeypatch, limit, size, regions, fault):
    content = {**SOUND, "regions": SOUND["regions"] + [[0]] * (regions - 2)}
    module = listing if "regions" in fault or "cuts" in fault else tree
    monkeypatch.setattr(module, limit, size)
    assert refusal(check, INSTANCE, content) is None
    assert is_within_limits(INSTANCE, json.dumps(content).encode())
    monkeypatch.setattr(module, limit, size - 1)
    assert refusal(check, INSTANCE, content) == fault
    assert not is_within_limits(INSTANCE, json.dumps(content).encode())


def test_a_fault_is_not_taken_for_a_limit():
    data = json.dumps(changed(["cuts", 0], ["clique"])).encode()
    assert refusal(is_within_limits, INSTANCE, data) == "cut 0: it is of no known family"
