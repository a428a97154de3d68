"""Proofs and forgeries where walking counts."""

from dataclasses import replace

import numpy as np
import pytest

from cspbench.problem.rates import list_walks, with_rates
from cspbench.proof.allowance import BATCH, TERM
from cspbench.proof.anchors import CheckedAnchors
from cspbench.proof.checker import Proved, claim_of
from cspbench.proof.claim import worst_objective
from cspbench.proof.families import Families
from cspbench.proof.units import SCALE
from tests import oracle
from tests.proof.forge import (
    LEAF,
    NO_CUTS,
    ample_allowance,
    certificate,
    check,
    equal_costs,
    refusal,
    ring,
    step,
    with_homes,
    without_tour,
)

REQUIRED = [[0], [1], [2]]


def walking(*homes, travel=1, **sites):
    """Five stops at 10 a leg, of which three are required. A home is its distance to each."""
    sets = ((home, 1) for home in homes)
    instance = with_homes(equal_costs(5, 10), *sets, required=(0, 1, 2), **sites)
    distances = np.zeros(instance.covers.shape)
    for vertex, home in enumerate(homes, 5):
        distances[list(home), vertex] = list(home.values())
    return with_rates(instance, list_walks(instance, [(slice(0, 5), distances)]), 1, travel)


def proof(instance, *anchors):
    """Each required stop, and each of these anchors, is worth a leg."""
    cuts = [["cover", a] for a in (*(2 * instance.n + i for i in range(3)), *anchors)]
    return [[[step(dict.fromkeys(range(len(cuts)), 5))], None]], cuts, REQUIRED


FAR, NEAR = walking({3: 1, 0: 21}), walking({3: 1, 0: 8})


def test_a_stop_that_saves_more_than_a_leg_is_proved_worth_it():
    content = certificate(FAR, 41, *proof(FAR, [5, 1]), tour=[0, 1, 2, 3])
    assert check(FAR, content) == Proved(41, 41)


def test_a_set_gives_no_more_than_its_price(only_stopped_by):
    assert check(NEAR, certificate(NEAR, 38, *proof(NEAR, [5, 1]), tour=[0, 1, 2])).lb == 38
    rule = "this leaf's bound is 37, below the claimed 38"
    only_stopped_by(rule, NEAR, without_tour(NEAR, 39, *proof(NEAR, [5, 1])), range(3), "node 0: ")


def test_a_set_has_one_price_by_whichever_vertex_it_is_named(only_stopped_by):
    instance = walking({3: 0, 0: 4}, {3: 0, 1: 4})
    _, cuts, regions = proof(instance, [5, 1], [6, 1])
    nodes = [[[step({0: 5, 1: 5, 2: 5, 3: 2.5, 4: 2.5})], None]]
    assert check(instance, without_tour(instance, 38, nodes, cuts, regions)).lb == 38
    rule = "this leaf's bound is 38, below the claimed 39"
    content = without_tour(instance, 39, nodes, cuts, regions)
    only_stopped_by(rule, instance, content, range(3), "node 0: ")


def test_the_shortest_walks_need_no_step(only_stopped_by):
    instance = walking({0: 7}, {1: 2, 3: 5}, travel=0)
    assert check(instance, certificate(instance, 9)) == Proved(9, 9)
    rule = "this leaf's bound is 0, below the claimed 1"
    only_stopped_by(rule, instance, without_tour(instance, 10), range(3), "node 0: ")


def test_travel_and_visits_count_at_their_rates():
    instance = walking({0: 0}, travel=0.5, visit_costs=np.full(5, 3))
    _, cuts, regions = proof(instance)
    nodes = [[[step({0: 40, 1: 40, 2: 40})], None]]
    assert check(instance, certificate(instance, 240, nodes, cuts, regions, [0, 1, 2])).lb == 240
    fault = "node 0: this leaf's bound is 240, below the claimed 241"
    assert refusal(check, instance, without_tour(instance, 241, nodes, cuts, regions)) == fault
    assert (worst_objective(instance), worst_objective(FAR)) == (5 * (50 + 30), 50 + 21)


def test_the_rates_count_in_the_limit_on_costs():
    def fault(*rates):
        instance = walking({0: 0}, visit_costs=np.full(5, 3))
        instance = replace(instance, walks=instance.walks._replace(rates=rates))
        return refusal(check, instance, without_tour(instance, 0))

    assert fault((1 << 37) // 10 - 1, 4) is None
    assert fault((1 << 37) // 10 - 1, 5) == fault(1 << 36, 1) == "the costs are too large"


def test_a_short_tour_with_short_walks_is_not_overlooked():
    instance = replace(FAR, required=(0,))
    cuts, nodes = [["cover", 12], ["degree", 0]], [[[step({0: 5})], None]]
    rule = "a tour of one or two vertices has cost of drive and walks 21 < 22"
    content = without_tour(instance, 22, nodes, cuts, [[0]])
    assert refusal(check, instance, content) == rule


@pytest.mark.parametrize(
    ("anchor", "fault"),
    [
        ([5, 0], "an anchor has no stop"),
        ([5, 3], "the number of nearest stops must be an integer from 0 to 2, not 3"),
        ([0, 1], "the number of nearest stops must be an integer from 0 to 0, not 1"),
        ([6, 1], "the vertex must be an integer from 0 to 5, not 6"),
        ([5, -1], "each entry of an anchor must be an integer from 0 to 6, not -1"),
        ([5], "an anchor must have 2 entries"),
    ],
)
def test_an_anchor_is_some_of_a_walkers_nearest_stops(anchor, fault):
    assert (
        refusal(check, FAR, certificate(FAR, 0, [LEAF], [["cover", anchor]])) == f"cut 0: {fault}"
    )


def test_an_anchor_does_not_run_on_into_the_next_walkers_stops():
    instance = walking({3: 1, 0: 2}, {4: 1}, {3: 1, 0: 2})
    fault = "cut 0: the number of nearest stops must be an integer from 0 to 1, not 2"
    assert refusal(check, instance, certificate(instance, 0, [LEAF], [["cover", [6, 2]]])) == fault


def test_other_objectives_have_no_such_anchor():
    content = certificate(ring(3), 0, [LEAF], [["cover", [8, 1]]])
    assert refusal(check, ring(3), content) == "cut 0: walks do not count"


def test_there_are_no_districts():
    content = {**without_tour(FAR, 0), "districts": [], "unit": 1, "step": NO_CUTS}
    assert refusal(check, FAR, content) == "there are no districts for the cost of drive and walks"


def test_the_work_and_the_memory_of_an_anchor_are_counted():
    instance, allowance = walking(*[{3: 1, 4: 2, 0: 9}] * 3, {1: 1}), ample_allowance()
    CheckedAnchors(claim_of(instance, 0), [], allowance)[[5, 2]]
    assert ample_allowance().work - allowance.work == BATCH + 3 * 2 + 2 * TERM
    assert ample_allowance().memory - allowance.memory == 2 * 600 + 2 * 42


def test_every_tours_value_is_its_cost_the_shortest_walks_and_the_prices_of_the_sets_it_misses():
    missed_some = 0
    for seed in range(40):
        instance = oracle.walking_instance(seed, 5)
        claim, sizes = claim_of(instance, 0), np.diff(instance.walks.start).tolist()
        families, sets = Families(claim, [], ample_allowance()), {}
        for anchor in ([v, r] for v, size in enumerate(sizes) for r in range(1, size + 1)):
            cut = families.derive(["cover", anchor])
            stops = frozenset(int.from_bytes(shore, "little") for _, shore in cut.terms)
            assert sets.setdefault(cut.misses[0][1], stops) == stops
        assert len(set(sets.values())) == len(sets)
        prices = {group: (1 << 60) - claim.most_penalty({group: 1 << 60}) for group in sets}
        assert claim.most_penalty(prices) == claim.most_penalty(dict.fromkeys(sets, 0)) == 0
        for tour in map(list, oracle.feasible_tours(instance, fewest=3)):
            cost = claim.costs[tour, np.roll(tour, -1)].sum() + claim.visit_costs[tour].sum()
            missed = sum(prices[group] for group in sets if sets[group].isdisjoint(tour)) // SCALE
            assert oracle.objective(instance, tour) == cost - claim.cost + missed
            missed_some += missed > 0
    assert missed_some > 100
