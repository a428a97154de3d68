"""Proofs and forgeries with one-way roads, missing roads, ends, and no tour at all."""

import math

from cspbench.proof.checker import Proved
from cspbench.proof.claim import Claim, worst_objective
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    certificate,
    check,
    equal_costs,
    refusal,
    roads,
    step,
    with_homes,
    without_tour,
)

# Three cheap arcs that are no cycle: two leave stop 0.
FORK = with_homes([[0, 1, 1], [9, 0, 1], [4, 9, 0]], (range(3), 3))
ALL_THREE = 4 + 3
# Two rings that are joined in one direction only, and a home at each.
RINGS = with_homes(
    roads(6, dict.fromkeys([(0, 1), (1, 2), (2, 0), (3, 4), (4, 5), (5, 3), (2, 3)], 1)),
    ([0], 1),
    ([3], 1),
)


def test_flow_cuts_prove_what_the_degrees_alone_do_not():
    cuts = [["cover", ALL_THREE], ["flow", 1], ["flow", 2]]
    nodes = [[[step({0: 1, 1: 1, 2: 2})], None]]
    assert check(FORK, certificate(FORK, 6, nodes, cuts)) == Proved(6, 6)
    weaker = certificate(FORK, 6, [[[step({0: 1})], None]], cuts)
    assert refusal(check, FORK, weaker) == "node 0: this leaf's bound is 3, below the claimed 6"


def test_a_flow_without_directions(only_stopped_by):
    # It would take each edge to lead from its lesser end.
    instance = with_homes(equal_costs(3, 1), (range(3), 3))
    cuts = [["flow", 2], ["cover", ALL_THREE]]
    content = without_tour(instance, 4, [[[step({0: 9, 1: 2})], None]], cuts)
    only_stopped_by("the edges have no direction", instance, content, range(3), "cut 0: ")


def test_the_live_edges_are_the_arcs_that_have_a_road():
    claim = Claim(RINGS, 0)
    assert claim.edges().T.tolist() == [[0, 1], [1, 2], [2, 0], [2, 3], [3, 4], [4, 5], [5, 3]]
    assert claim.edge_count == 7


def test_an_edge_split_drops_both_arcs():
    instance = with_homes(roads(3, {(0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 0): 1}), (range(3), 3))
    nodes = [[[], ["edge", 0, 1]], LEAF, [[NO_CUTS], None]]
    fault = "node 2: this leaf's bound is 0, below the claimed 3"
    assert refusal(check, instance, certificate(instance, 3, nodes)) == fault


def test_a_path_is_a_cycle_with_a_free_leg_back():
    downhill = [[0, 5, 5], [1, 0, 5], [1, 1, 0]]
    instance = with_homes(downhill, (range(3), 3), required=(2,), depot=2, open=True)
    cuts, nodes = [["cover", ALL_THREE], ["flow", 2]], [[[step({0: 0.25, 1: 0.5})], None]]
    assert check(instance, certificate(instance, 2, nodes, cuts, tour=[2, 1, 0])) == Proved(2, 2)
    fault = "node 0: this leaf's bound is 2, below the claimed 3"
    assert refusal(check, instance, without_tour(instance, 3, nodes, cuts)) == fault
    turned = certificate(instance, 0, tour=[1, 0, 2])
    assert refusal(check, instance, turned) == "tour: the tour starts at 1, not at 2"


def test_a_bound_above_every_cost_proves_that_there_is_no_tour():
    # The bridge would have to be crossed, and its flow cannot come back.
    cuts = [["connect", [0, 1, 2], 8 + 6, 8 + 7], *(["flow", v] for v in (3, 4, 5))]
    nodes = [[[step(dict.fromkeys(range(4), 4))], None]]
    assert worst_objective(RINGS) == 6
    assert check(RINGS, without_tour(RINGS, 7, nodes, cuts)) == Proved(math.inf, None)
    assert check(RINGS, without_tour(RINGS, 7, nodes, cuts)).no_tour
    assert check(RINGS, without_tour(RINGS, 6, nodes, cuts)) == Proved(6, None)
    assert not Proved(6, None).no_tour
    fault = "the lower bound must be an integer from 0 to 7, not 8"
    assert refusal(check, RINGS, without_tour(RINGS, 8, nodes, cuts)) == fault


def test_a_cover_set_with_no_usable_stop_proves_it_too():
    instance = with_homes(RINGS.costs, ([3], 1), required=(0,))
    content = without_tour(instance, 4, [[[step({0: 2})], None]], [["cover", 7 + 6]])
    assert check(instance, content).no_tour


def test_the_tour_and_its_cost_are_left_out_together():
    content = certificate(FORK, 0)
    assert refusal(check, FORK, {**content, "tour": None}) == "tour: the tour must be a list"
    assert refusal(check, FORK, {**content, "ub": None}) == "tour: its length is 6, not None"


def test_no_tour_is_claimed_though_there_is_a_short_one(only_stopped_by):
    instance = with_homes(roads(3, {(0, 1): 1, (1, 0): 2}), ([0, 1], 2))
    rule = "a tour of one or two vertices has length 3 < 4"
    only_stopped_by(rule, instance, without_tour(instance, 4), [0, 1])


def test_no_tour_is_claimed_though_three_arcs_make_one(only_stopped_by):
    instance = with_homes(RINGS.costs[:3, :3], (range(3), 3))
    rule = "this leaf's bound is 0, below the claimed 4"
    only_stopped_by(rule, instance, without_tour(instance, 4), range(3), "node 0: ")
