"""Loading refuses what plainly has no tour, and never anything that has one."""

from itertools import permutations

import numpy as np
import pytest

from cspbench.errors import InputError, NoTourError
from cspbench.instance.model import Instance
from cspbench.instance.options import NO_COVER
from cspbench.problem.usable import usable_stops

X = None
# a and b are joined both ways, c is a dead end, and no road leads to d.
ROADS = [[0, 1, 1, X], [1, 0, X, X], [X, X, 0, X], [1, X, X, 0]]


def village(homes_at, costs=ROADS, **options):
    """Each home is within reach of one stop."""
    reach = [[1 if stop == at else X for stop in "abcd"] for at in homes_at]
    return Instance.from_matrix(
        costs,
        radius=1,
        labels="abcd",
        homes=[(0, 0)] * len(reach),
        reach=reach,
        direct_legs=True,
        **options,
    )


@pytest.mark.parametrize(
    ("homes_at", "options", "message"),
    [
        ("bc", {"depot": "a"}, "serve 1 ('c' covers it but cannot be used: no road leads from it"),
        ("bd", {"depot": "a", "open": True}, "cannot be used: no road leads to it from 'a')"),
        ("b", {"depot": ["a", "c"]}, "the required stop 'c' cannot be used"),
        ("b", {"depot": ["a", "c"], "budget": 9}, "the required stop 'c' cannot be used"),
        ("b", {"depot": "a", "end": "d"}, "the end 'd' cannot be used: no road leads to it"),
        ("b", {"depot": "d", "end": "a"}, "'b' covers it but cannot be used"),
        ("bbc", {}, "no round that serves 2 can also reach 'a'"),
        ("b", {"depot": "a", "max_cost": 1.5}, "no round within --max-cost 1 reaches it"),
        ("c", {"depot": "a", "skip_unreachable": True}, "it cannot serve 0"),
    ],
)
def test_a_refusal_names_the_stop_or_the_home(refusal, homes_at, options, message):
    assert message in refusal(village, homes_at, **options)


def test_homes_out_of_reach_are_left_out_or_under_a_budget_only_listed():
    skipped = village("bcd", depot="a", skip_unreachable=True)
    assert (skipped.stops, skipped.unreachable) == (4, (5, 6))
    assert skipped.demands[4:].tolist() == [1, 0, 0]
    budgeted = village("bcd", depot="a", budget=0)
    assert (budgeted.unreachable, budgeted.demands[4:].tolist()) == ((5, 6), [1, 1, 1])


def test_an_end_makes_a_dead_end_usable():
    assert village("c", depot="a", end="c").required == (0, 2)
    assert village("c", depot="a", open=True).open
    assert village("b", depot="a", end="a").fingerprint == village("b", depot="a").fingerprint


def test_a_round_may_reach_a_stop_by_a_detour_if_it_has_the_stops_to_spare():
    costs = [[0, 1, 9, X], [1, 0, 1, X], [1, 9, 0, X], [X, X, X, 0]]
    for max_stops, unreachable in ((1, (5,)), (2, ())):
        options = {"max_cost": 3, "max_stops": max_stops, "skip_unreachable": True}
        assert village("bc", costs, depot="a", **options).unreachable == unreachable


def tours(costs, fees, options):
    """Yield the stops of every tour or round, from the definition."""
    n, depot, end = len(costs), options.get("depot"), options.get("end")
    for size in range(1, n + 1):
        for tour in permutations(range(n), size):
            way = tour if options.get("open") or end else (*tour, tour[0])
            cost = costs[way[:-1], way[1:]].sum() + fees[list(tour)].sum() if len(way) > 1 else 0
            has_its_ends = depot in (None, tour[0]) and end in (None, tour[-1])
            is_within = (
                cost <= options.get("max_cost", 999) and size <= options.get("max_stops", n) + 1
            )
            if has_its_ends and is_within:
                yield set(tour)


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"depot": 0},
        {"depot": 0, "end": 1},
        {"depot": 0, "open": True},
        {"depot": 0, "max_stops": 2},
        {"depot": 0, "max_cost": 14},
        {"depot": 0, "max_cost": 18, "max_stops": 2},
    ],
    ids=str,
)
def test_nothing_that_has_a_tour_is_refused(options):
    refused = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        costs = np.where(random.random((5, 5)) < 0.45, np.inf, random.integers(1, 9, (5, 5)))
        np.fill_diagonal(costs, 0)
        fees, wanted = random.integers(0, 3, 5), random.random(5) < 0.4
        wanted[2] = True
        sites = {v: {"demand": int(wanted[v]), "visit_cost": int(fees[v])} for v in range(5)}
        possible = list(tours(costs, fees, options))
        visitable = set().union(*possible)
        usable = usable_stops(
            Instance.from_matrix(costs, cover=NO_COVER, sites=sites, direct_legs=True, **options)
        )
        assert visitable <= set(np.flatnonzero(usable))
        plans = [visitable] if {"max_stops", "max_cost"} & set(options) else possible
        try:
            Instance.from_matrix(costs, k=0, sites=sites, direct_legs=True, **options)
        except InputError:
            refused += 1
            assert not any(set(np.flatnonzero(wanted)) <= stops for stops in plans), seed
    assert refused


FORK = [[0, 1, 1], [None, 0, None], [None, None, 0]]


def test_a_path_cannot_serve_two_dead_ends(refusal):
    message = refusal(Instance.from_matrix, FORK, k=0, depot=0, open=True)
    assert "no path serves both 1 and 2" in message
    assert Instance.from_matrix([*FORK[:2], [None, 1, 0]], k=0, depot=0, open=True).open
    assert Instance.from_matrix(FORK, k=0, depot=0, open=True, demand=0).open


def test_a_refusal_has_the_instance_for_a_proof():
    with pytest.raises(NoTourError) as caught:
        Instance.from_matrix(FORK, k=0, depot=0)
    assert caught.value.instance.demands.tolist() == [1, 1, 1]
