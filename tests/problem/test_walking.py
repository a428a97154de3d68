import hashlib
import pickle
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from cspbench.errors import InputError
from cspbench.problem import rates, short_tours
from cspbench.problem.cycles import as_cycles
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.rates import list_walks, with_rates
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour
from tests.oracle import feasible_tours, length, objective, walking_instance

# Two stops, and three homes of which the last has no weight.
PLAIN = Problem(
    costs=np.array([[0, 25], [25, 0]]),
    decimals=1,
    covers=np.array([[1, 0, 1, 1, 1], [0, 1, 1, 0, 1]], bool),
    demands=np.array([0, 1, 1, 1, 1]),
    visit_costs=np.array([1, 2]),
    weights=np.array([10, 10, 20, 5, 0]),
    weight_decimals=1,
)
DISTANCES = np.array([[9, 9, 7, 4, 1], [9, 9, 3, 9, 1.0]])


def priced(walk, travel=1, distances=DISTANCES, problem=PLAIN):
    blocks = [(slice(row, row + 1), distances[row : row + 1].copy()) for row in range(2)]
    return with_rates(problem, list_walks(problem, blocks), walk, travel)


def test_each_walker_lists_the_stops_that_cover_it_nearest_first():
    walks = priced(1).walks
    assert (walks.start.tolist(), walks.stops.tolist()) == ([0, 0, 1, 3, 4, 4], [1, 1, 0, 0])
    assert (walks.distances.tolist(), walks.costs.tolist()) == ([0, 3, 7, 4], [0, 60, 140, 20])
    assert walks.extremes() == (80, 160)
    distances, weights = priced(1, problem=replace(PLAIN, weight_decimals=2)).objective.walked(
        [0, 1]
    )
    assert (distances.tolist(), weights.tolist()) == ([0, 3, 4], [0.1, 0.2, 0.05])


def test_walks_without_a_rate_cost_nothing():
    problem = replace(PLAIN, walks=list_walks(PLAIN, [(slice(0, 2), DISTANCES.copy())]))
    assert (check_tour(problem, [0, 1]), problem.objective.decimals) == (53, 1)
    assert problem.walks.costs.dtype == np.int64


def test_cycles_cost_what_the_rates_say_and_keep_their_missing_roads():
    one_way = replace(PLAIN, costs=np.array([[0, 25], [NO_ROAD, 0]]))
    assert as_cycles(priced(1, 2, problem=one_way)).costs.tolist() == [[0, 50], [NO_ROAD, 0]]


@pytest.mark.parametrize(
    ("walk", "travel", "decimals"),
    [
        (1, 1, 1),
        (0, 3, 1),
        (2, 0, 1),
        (1, 10 - 6.1, 2),
        (1, 0.25, 3),
        (0.001, 10, 3),
        (0.1234, 1, 4),
        (10**6, 1, 1),
    ],
)
def test_the_value_is_exact_in_the_fewest_decimals(walk, travel, decimals):
    problem = priced(walk, travel)
    value = problem.objective.in_user_units(check_tour(problem, [0, 1]))
    assert value == pytest.approx(travel * 5 + 0.3 + walk * (2 * 3 + 0.5 * 4), rel=1e-12)
    assert problem.objective.decimals == decimals


@pytest.mark.parametrize(("rate", "decimals"), [(1e-3, 6), (1, 3), (1e4, 1)])
def test_walks_that_no_few_decimals_hold_get_about_five_digits(rate, decimals):
    walks = priced(rate, distances=DISTANCES * np.pi).walks
    exact = rate * np.pi * np.array([0, 6, 14, 2]) * 10**decimals
    assert (walks.decimals, walks.costs.tolist()) == (decimals, exact.round().tolist())


@pytest.mark.parametrize(("distance", "decimals"), [(10.00001, 3), (9.99999, 5), (10, 1)])
def test_a_mean_walk_gets_up_to_six_digits_to_be_exact(distance, decimals):
    problem = replace(PLAIN, weights=np.full(5, 10), demands=np.array([0, 1, 0, 1, 0]))
    assert (
        priced(1, distances=np.full((2, 5), float(distance)), problem=problem).walks.decimals
        == decimals
    )


def test_each_cost_and_their_total_are_limited(monkeypatch):
    def fits(dearest, total, *rates_of):
        monkeypatch.setattr(rates, "_DEAREST", dearest)
        monkeypatch.setattr(rates, "_LARGEST_TOTAL", total)
        with suppress(InputError):
            return bool(priced(*rates_of))
        return False

    # In tenths, the dearest leg and visit cost 50 + 2, and the longest walks 140 and 20.
    assert [fits(dearest, 10**6, 0, 2) for dearest in (51, 53)] == [False, True]
    assert [fits(dearest, 10**6, 1, 2) for dearest in (139, 140)] == [False, True]
    assert [fits(10**6, total, 1, 2) for total in (263, 265)] == [False, True]
    assert [fits(dearest, 10**6, 0, 0) for dearest in (1, 3)] == [False, True]


def test_all_may_be_free():
    problem = priced(0, 0, problem=replace(PLAIN, visit_costs=np.zeros(2, np.int64)))
    assert (check_tour(problem, [0, 1]), problem.objective.decimals) == (0, 1)


def test_tiny_walks_get_no_more_decimals_than_the_legs_leave_room_for():
    assert priced(1e-12).walks.decimals == 10


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"budget": 9}, "a budget"),
        ({"max_stops": 9}, "several rounds"),
        ({"exactly_once": True}, "--exactly-once"),
        ({"demands": np.array([0, 1, 2, 1, 1])}, "a demand above 1"),
    ],
)
def test_what_walks_cannot_go_with(changes, words):
    with pytest.raises(InputError, match=f"^--walk-cost and --travel-cost cannot go with {words}$"):
        priced(1, problem=replace(PLAIN, **changes))


def test_other_refusals(monkeypatch):
    for walk, travel in [(1e10, 1), (1, 1e11), (1, 1 / 3)]:
        with pytest.raises(InputError, match=r"^with --travel-cost .* too many digits; give .*ls$"):
            priced(walk, travel)
    with pytest.raises(InputError, match=r"^0 covers 3, but --walk-cost needs .* with --reach$"):
        priced(1, distances=np.where(DISTANCES == 4, np.inf, DISTANCES))
    monkeypatch.setattr(rates, "MOST_PAIRS", 4)
    assert len(priced(1).walks.stops) == 4
    monkeypatch.setattr(rates, "MOST_PAIRS", 3)
    with pytest.raises(InputError, match=r"^there are over 3 pairs .* with --radius$"):
        priced(1)


def test_the_fingerprint_is_as_the_manual_says():
    problem, digest = priced(1, 3), hashlib.sha256()
    parts = [b"5 1\n", [0, 25, 25, 0], np.packbits(PLAIN.covers).tobytes(), b"sites 2 0\n"]
    parts += [
        [0, 1, 1, 1, 1, 1, 2],
        b"walks 1 3 1\n",
        [0, 0, 1, 3, 4, 4, 1, 1, 0, 0, 0, 60, 140, 20],
    ]
    for part in parts:
        digest.update(part if isinstance(part, bytes) else np.array(part, "<i8").tobytes())
    assert pickle.loads(pickle.dumps(problem)).fingerprint == digest.hexdigest()
    assert not problem.is_plain


def test_values_and_the_best_short_tour_agree_with_enumeration():
    with_one = 0
    for seed in range(150):
        instance = walking_instance(seed, 4)
        tours = list(feasible_tours(instance))
        assert [check_tour(instance, t) for t in tours] == [objective(instance, t) for t in tours]
        ranks = {
            t: (objective(instance, t), length(instance, t), len(t)) for t in tours if len(t) < 3
        }
        starts, partners = (
            short_tours._fixed_start(instance),
            partial(short_tours._partners, instance),
        )
        if len(instance.required) < 3:
            for value, _, _, tour in instance.objective.short_tours(starts, partners):
                assert value == objective(instance, tour)
        if (best := best_short_tour(instance)) is None:
            assert not ranks
        else:
            assert (objective(instance, best), length(instance, best), len(best)) == min(
                ranks.values()
            )
            with_one += 1
    assert with_one > 50
