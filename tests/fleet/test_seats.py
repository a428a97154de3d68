import math
import os
from contextlib import suppress
from dataclasses import replace
from itertools import chain, product

import numpy as np
import pytest

import cspbench
from cspbench.errors import InputError, NoTourError
from cspbench.fleet.columns.tree import RoundTree
from cspbench.fleet.fewest import Fewest
from cspbench.fleet.plans.annealing import anneal
from cspbench.fleet.plans.draft import LIMITS, SEATS, empty_draft
from cspbench.fleet.plans.planner import Planner
from cspbench.fleet.plans.seating import empty_seating
from cspbench.fleet.progress import FinishedError
from cspbench.fleet.reasons import NO_REASON
from cspbench.fleet.seats.hall import HallSearch
from cspbench.problem.answer import check_answer
from cspbench.problem.seating import most_seated
from tests.fleet.plans import full_buses, optimum, required_stops, school_instance, searchable

CASES = int(os.environ.get("SCHOOL_CASES", "150"))  # Set it to thousands after a change.


def with_riders(seeds, stops):
    return (case for case in searchable(seeds, stops, school_instance) if case[1].riders)


def test_it_proves_the_optimum_or_that_there_is_no_plan():
    kinds = set()
    for seed in range(CASES):
        instance = school_instance(seed)
        if (best := optimum(instance)) == math.inf:
            with pytest.raises(NoTourError, match="no plan exists: "):
                cspbench.solve(instance)
        else:
            result = cspbench.solve(instance, seed=seed)
            assert (result.status, result.ub) == ("optimal", best), seed
            kinds.add((instance.end is None, len(result.rounds) > 1))
    assert len(kinds) == 4


def test_the_tree_alone_finds_and_proves_the_optimum():
    branched = 0
    for instance, network, progress in chain(
        with_riders(range(200, 240), 8), searchable(range(30), 8, full_buses)
    ):
        with suppress(FinishedError):
            RoundTree(network, progress).search([], Fewest(1, NO_REASON))
        assert progress.bound == progress.cost, instance.name
        assert (progress.cost if progress.rounds else math.inf) == optimum(instance), instance.name
        branched += progress.nodes > 1
    assert branched


def test_the_planner_alone_finds_checked_plans_and_nearly_always_the_best():
    is_best = []
    for instance, network, progress in with_riders(range(400, 480), stops=8):
        if 0 < (best := optimum(instance)) < math.inf:
            planner = Planner(network, progress, np.random.default_rng(0))
            while planner.coolings < 5 and progress.cost > best:
                planner.take_turn()
            is_best.append(bool(progress.rounds) and check_answer(instance, progress.tour) == best)
    assert len(is_best) > 20
    assert np.mean(is_best) > 0.9


def test_a_drafts_seating_leaves_behind_only_what_a_maximum_flow_does():
    short = 0
    for _, network, _ in with_riders(range(40), stops=12):
        riders, rng = network.riders, np.random.default_rng(0)
        draft, seating = empty_draft(network, rng), empty_seating(riders)
        scratch = np.empty(len(draft.tour) + network.demands.sum(), np.int64)
        draft.prices[SEATS] /= 100
        for _ in range(20):
            room = draft.tour.copy(), np.zeros(len(LIMITS)), scratch
            anneal(network._replace(riders=None), draft, seating, 1, np.inf, *room)
            tour = draft.tour[: draft.size[0] - 1]
            boards = np.eye(len(tour), dtype=int)[np.cumsum(tour == 0) - 1]
            pairs = np.nonzero(riders.reach.toarray()[:, tour] @ boards)
            seated = most_seated(*pairs, riders.loads, riders.capacity)[0].sum()
            assert draft.faults[SEATS] == riders.total - seated
            short += seated < riders.total
    assert short > 20


def test_each_need_is_true_and_one_is_found_whenever_a_mix_fails_any():
    rng, verdicts = np.random.default_rng(0), []
    for _, network, progress in with_riders(range(100), stops=9):
        riders, n = network.riders, len(network.stops)
        rounds = (rng.integers(0, 6, n) == np.arange(6)[:, None]) | (rng.random((6, n)) < 0.1)
        rounds[:, 0], values = False, rng.uniform(0.4, 1.2, 6)
        every = np.array(list(product([False, True], repeat=n)))
        captive = (~every @ riders.reach.T == 0) @ riders.loads
        needed = -(-captive // riders.capacity)
        lacks = needed - (every @ rounds.T) @ values
        needs = HallSearch(riders, progress).short_of_rounds(rounds, values, 5)
        for need in needs:
            (same,) = np.flatnonzero((every == need.stops).all(axis=1))
            assert need.rounds == needed[same]
            assert lacks[same] > 0
        assert needs or lacks.max() < 0.05
        verdicts.append(bool(needs))
    assert 0.2 < np.mean(verdicts) < 0.95


def school(homes, **limits):
    """Stops D, A, B and C lie 10 apart. Each home is the stops in its reach, and its load."""
    base = required_stops(10 - 10 * np.eye(4, dtype=np.int64), [])
    reach = [[stop in stops for stops, _ in homes] for stop in base.labels]
    return replace(
        base,
        covers=np.hstack((base.covers, reach)),
        labels=(*base.labels, *range(len(homes))),
        demands=np.repeat([0, 1], [4, len(homes)]),
        weights=np.array([0] * 4 + [load for _, load in homes]),
        **limits,
    )


def test_a_household_is_split_if_that_saves_a_round():
    result = cspbench.solve(school([("A", 3), ("AB", 4), ("B", 3), ("C", 0)], capacity=5))
    assert (result.ub, len(result.rounds)) == (50, 2)


def test_those_at_the_depot_may_fill_rounds_that_drive_straight_to_the_end():
    yard = school([("D", 11), ("A", 2), ("C", 50)], capacity=5, end=3, required=(0, 3))
    assert sorted(cspbench.solve(yard).rounds) == [["D", "A", "C"], ["D", "C"], ["D", "C"]]
    with pytest.raises(InputError, match="fill 2,200 rounds"):
        cspbench.solve(replace(yard, weights=yard.weights * [1, 1, 1, 1, 1000, 1, 1]))


@pytest.mark.parametrize(
    ("homes", "vehicles", "reason"),
    [
        (
            [("A", 4), ("A", 2), ("AB", 9), ("C", 1)],
            None,
            "a load of 6 can board only at A, and with --capacity 5, the one round that stops "
            "there carries only 5$",
        ),
        (
            [("A", 4), ("AB", 9), ("C", 4)],
            None,
            "a load of 13 can board only at A and B, and with --capacity 5, a round for each of "
            "them carries only 10$",
        ),
        (
            [("A", 4), ("B", 4), ("C", 4), ("D", 4)],
            2,
            "--vehicles 2 with --capacity 5 can carry 10, but the load is 12, which needs at least "
            "3 vehicles$",
        ),
        ([("A", 3), ("B", 3), ("C", 3)], 2, "--vehicles 2 is too low with --capacity 5;"),
    ],
)
def test_it_says_who_can_have_no_seat(homes, vehicles, reason):
    with pytest.raises(NoTourError, match=reason):
        cspbench.solve(school(homes, capacity=5, vehicles=vehicles))
