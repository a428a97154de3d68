"""Certificates of false bounds, each of which only one rule stops.

Each is refused, and is then accepted with that rule waived.
"""

import numpy as np
import pytest

from cspbench.proof.units import LARGEST_LOAD
from tests.proof.forge import (
    COVER_OF_RING,
    LEAF,
    NO_CUTS,
    certificate,
    equal_costs,
    ring,
    step,
    with_homes,
)

NO_BRANCH = "cut 1 rests on a branch that was not taken"


# On a ring, the first step leaves only the free tour. The second then refutes that tour, if cut 1
# is violated by it.
REFUTE = step({0: 50, 1: 1})
ONE_OF_06, ONE_OF_01, REGION_6 = 11 + 9, 11 + 10, 2 * 11
PAIRS = [[[0, 1], 0, 1], [[2, 3], 3, 2], [[4, 5], 4, 5]]


def on_a_ring(length, cut):
    instance = ring(length, ([0, 6], 1), ([0, 1], 1))
    cuts = [["cover", instance.n + 8], cut]
    return instance, certificate(instance, 1, [[[NO_CUTS, REFUTE], None]], cuts, [[6], [0, 2]])


@pytest.mark.parametrize(
    ("length", "cut", "rule"),
    [
        (3, ["once", 10], "a cluster may be visited more than once"),
        (3, ["connect", [6], ONE_OF_06, 1], "the inner anchor is not inside the shore"),
        (3, ["connect", [0, 1, 2], 1, ONE_OF_06], "the outer anchor meets the shore"),
        (3, ["quota", [0, 1, 2], ONE_OF_01, ONE_OF_06, []], "the outer anchor meets the shore"),
        (3, ["ramp", [0, 2], ONE_OF_01, 1, [], []], "the outer anchor meets the ramp"),
        (4, ["ramp", [0, 2], 11 + 1, 3, [], []], "the inner anchor has too little demand"),
        (4, ["ramp", [0, 2], ONE_OF_01, 3, [], [[1, 3]]], "the inner anchor has too little demand"),
        (4, ["fork", [0, 2], [[[1], 0]] * 3, 3], "the core and the parts overlap"),
        (3, ["fork", [], [[[v], 0] for v in (6, 7, 0)], 1], "an anchor is not in the fork's rest"),
        (3, ["fork", [0, 2], [[[1], 0], [[], 0], [[], 0]], 1], "the outer anchor meets the fork"),
        (3, ["blossom", [0], [[0, 1], [0, 2]]], "the number of teeth is even"),
        (3, ["blossom", [0], [[0, 1], [1, 0], [0, 2]]], "a tooth is repeated"),
        (3, ["blossom", [0, 1, 2], [[0, 1]]], "a tooth does not leave the handle"),
        (4, ["comb", [0, 3], PAIRS[:2]], "the teeth must be 3, 5, 7 or so on"),
        (3, ["comb", [0], [[[0, 1, 2], 0, 1]]], "the teeth must be 3, 5, 7 or so on"),
        (3, ["comb", [0], [PAIRS[0]] * 3], "two teeth overlap"),
        (6, ["comb", [], PAIRS], "an anchor is not inside its part of a tooth"),
        (6, ["comb", [*range(6)], PAIRS], "an anchor is not inside its part of a tooth"),
    ],
)
def test_a_cut_that_is_not_valid(only_stopped_by, length, cut, rule):
    only_stopped_by(rule, *on_a_ring(length, cut), range(length), "cut 1: ")


@pytest.mark.parametrize(
    "cut",
    [
        ["cover", REGION_6],
        ["connect", [6], REGION_6, 0],
        ["connect", [0, 1, 2, 3], 0, REGION_6],
        ["quota", [6], REGION_6, ONE_OF_01, []],
        ["quota", [0, 1, 2, 3], ONE_OF_01, REGION_6, []],
        ["ramp", [6], REGION_6, 0, [], []],
        ["ramp", [0, 1, 2, 3], 0, REGION_6, [], []],
        ["fork", [6], [[[], REGION_6]] * 3, 0],
        ["fork", [0, 1, 2, 3], [[[], 0]] * 3, REGION_6],
        ["comb", [0, 3, 6], [*PAIRS[:2], [[6, 7], REGION_6, 7]]],
        ["rounded", 1, [[1, ["cover", REGION_6]], [0, ["degree", 0]]]],
        ["used", 0, 2],
        ["few", 1, 1],
        ["many", 1, 2],
    ],
    ids=lambda cut: cut[0],
)
def test_a_cut_without_its_branch(only_stopped_by, cut):
    only_stopped_by(NO_BRANCH, *on_a_ring(4, cut), range(4), "node 0: step 1: ")


# Each split has a child without the free tour, which the true cut 2 closes. The other child then
# borrows what it may not assume.
@pytest.mark.parametrize(
    ("split", "liar", "borrowed", "true"),
    [
        (["region", 0], 1, ["cover", 18], ["cover", 18]),
        (["edge", 2, 0], 1, ["used", 0, 2], ["used", 0, 2]),
        (["crossings", 1, 2], 1, ["many", 1, 2], ["many", 1, 2]),
        (["crossings", 1, 2], 1, ["few", 1, 1], ["many", 1, 2]),
        (["crossings", 1, 1], 2, ["few", 1, 1], ["few", 1, 1]),
        (["crossings", 1, 1], 2, ["many", 1, 2], ["few", 1, 1]),
        (["crossings", 1, 1], 2, ["many", 0, 1], ["few", 1, 1]),
        (["region", 1], 2, ["cover", 18], ["cover", COVER_OF_RING]),
    ],
    ids=str,
)
def test_a_child_that_assumes_too_much(only_stopped_by, split, liar, borrowed, true):
    children = [[[REFUTE if child == liar else step({0: 50, 2: 1})], None] for child in (1, 2)]
    cuts = [["cover", COVER_OF_RING], borrowed, true]
    content = certificate(ring(5), 1, [[[NO_CUTS], split], *children], cuts, [[6], [0, 2]])
    only_stopped_by(NO_BRANCH, ring(5), content, range(5), f"node {liar}: step 0: ")


@pytest.mark.parametrize(
    ("split", "cut"), [(["edge", 0, 6], ["used", 0, 6]), (["region", 0], ["cover", 18])]
)
def test_the_first_child_keeps_all_the_tours_that_avoid_the_split(only_stopped_by, split, cut):
    nodes = [[[NO_CUTS], split], LEAF, [[step({0: 1})], None]]
    content = certificate(ring(3), 1, nodes, [cut], [[6]])
    rule = "this leaf's bound is 0, below the claimed 1"
    only_stopped_by(rule, ring(3), content, range(3), "node 1: ")


@pytest.mark.parametrize("split", [["edge", 0, 1], ["region", 0], ["crossings", 0, 0]], ids=str)
def test_the_second_child_inherits_nothing_from_the_first(only_stopped_by, split):
    first = [[step({0: 50, 1: 1})] if split[0] == "crossings" else [], None]
    cuts = [["cover", COVER_OF_RING], ["few", 0, 0]]
    content = certificate(ring(3), 1, [[[NO_CUTS], split], first, LEAF], cuts, [[0]])
    rule = "this leaf's bound is 0, below the claimed 1"
    only_stopped_by(rule, ring(3), content, range(3), "node 2: ")


def test_a_split_before_any_step_starts_from_every_edge(only_stopped_by):
    instance = with_homes(ring(4).costs[:4, :4], (range(4), 4))
    nodes = [[[], ["edge", 0, 2]], [[NO_CUTS], None], [[NO_CUTS, step({0: 1})], None]]
    content = certificate(instance, 1, nodes, [["used", 0, 2]], tour=[0, 2, 1, 3])
    rule = "this leaf's bound is 0, below the claimed 1"
    only_stopped_by(rule, instance, content, range(4), "node 1: ")


def test_a_tree_without_its_last_leaf(only_stopped_by):
    content = certificate(ring(3), 1, [[[NO_CUTS], ["edge", 0, 1]], LEAF])
    only_stopped_by(
        "the tree is incomplete: it lacks 1 of its branches", ring(3), content, range(3)
    )


@pytest.mark.parametrize(("tour", "length"), [([0], 0), ([0, 1], 20)])
def test_a_tour_of_one_or_two_stops_is_overlooked(only_stopped_by, tour, length):
    instance = with_homes(equal_costs(3, 10), (tour, len(tour)))
    nodes = [[[], ["edge", 0, 2]], LEAF, [[step({0: 15})], None]]
    content = certificate(instance, length + 1, nodes, [["used", 0, 2]])
    rule = f"a tour of one or two vertices has length {length} < {length + 1}"
    only_stopped_by(rule, instance, content, tour)


@pytest.mark.parametrize(
    ("homes", "fees", "best", "length"),
    [
        pytest.param([([0, 1], 1)], [5, 4, 0], [1], 4, id="the second stop that serves all"),
        pytest.param(
            [([1, 2], 2), ([0, 1], 1)], [0, 0, 0], [1, 2], 12, id="the first has no partner"
        ),
        pytest.param([([0], 1), ([1, 2], 1)], [0, 7, 0], [0, 2], 10, id="a leg counts twice"),
    ],
)
def test_the_best_of_several_short_tours_is_overlooked(only_stopped_by, homes, fees, best, length):
    costs = [[0, 2, 5], [2, 0, 6], [5, 6, 0]]
    instance = with_homes(costs, *homes, visit_costs=np.array(fees))
    nodes = [[[], ["edge", 0, 2]], LEAF, [[step({0: 15})], None]]
    content = certificate(instance, length + 1, nodes, [["used", 0, 2]])
    rule = f"a tour of one or two vertices has length {length} < {length + 1}"
    only_stopped_by(rule, instance, content, best)


@pytest.mark.parametrize(("leg", "fee"), [(1 << 41, 0), (0, 1 << 41)])
def test_costs_that_pass_for_missing_edges(only_stopped_by, leg, fee):
    instance = with_homes(equal_costs(4, leg), (range(4), 3), visit_costs=np.full(4, fee))
    content = certificate(instance, 4 << 41, [[[NO_CUTS], None]])
    only_stopped_by("the costs are too large", instance, content, range(3))


def test_multipliers_that_overflow(only_stopped_by):
    # Each shore's weight is within the limit, and their sum at stop 0 is not.
    shores = [[0, *(v for v in range(3, 7) if mask >> v & 1)] for mask in range(0, 128, 8)]
    cuts = [["few", region, 1] for region in range(16)]
    heavy = [list(range(16)), [LARGEST_LOAD] * 16]
    path = [[[], ["crossings", region, 1]] for region in range(16)]
    others = [[[step({16: 50, 17 + region: 1})], None] for region in reversed(range(16))]
    cuts += [["cover", COVER_OF_RING], *(["many", region, 1] for region in range(16))]
    path[0][0] = [NO_CUTS]
    content = certificate(ring(3), 1, [*path, [[heavy], None], *others], cuts, shores)
    rule = "the multipliers are too large for exact 64-bit arithmetic"
    only_stopped_by(rule, ring(3), content, range(3), "node 16: step 0: ")
