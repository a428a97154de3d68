from dataclasses import replace
from itertools import chain, combinations

import numpy as np
import pytest

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.plan import Plan
from cspbench.problem.rounds import check_plan, check_rounds
from cspbench.problem.seating import choices_of, seat


def village(homes, stops=4, **fields):
    """Legs cost 10. Each home is its stops and its load, and is numbered after the stops."""
    covers = np.eye(stops, stops + len(homes), dtype=bool)
    for home, (reach, _) in enumerate(homes, stops):
        covers[list(reach), home] = True
    return Problem(
        costs=10 - 10 * np.eye(stops, dtype=np.int64),
        covers=covers,
        demands=np.repeat([0, 1], [stops, len(homes)]),
        weights=np.array([1] * stops + [load for _, load in homes]),
        required=(0,),
        depot=0,
        **fields,
    )


HOMES = [([1], 3), ([1, 2], 4), ([2], 3), ([0, 1], 9)]
SCHOOL = village(HOMES, capacity=5)
ROUNDS = ((0, 1), (0, 3, 2))
PARTS = [(4, 1, 0, 3), (5, 1, 0, 2), (5, 2, 1, 2), (6, 2, 1, 3)]


def test_a_load_may_be_split_and_who_walks_to_school_needs_no_seat():
    plan = Plan(ROUNDS, np.array(PARTS))
    assert check_plan(SCHOOL, plan) == check_rounds(SCHOOL, ROUNDS) == 50
    assert (plan.loads, plan.loads_at_stops) == ([5, 5], [[0, 5], [0, 0, 5]])


@pytest.mark.parametrize(
    ("place", "part", "fault"),
    [
        (0, (4, 2, 1, 3), "4 boards out of its reach"),
        (0, (4, 1, 1, 3), "4 boards a round that does not stop there"),
        (0, (4, 1, 0, 2), "4 boards with another load than its own"),
        (2, (5, 1, 0, 2), "round 1 carries 7, over the capacity of 5"),
        (4, (7, 1, 0, 9), "7 boards with another load than its own"),
        (4, (4, 1, 0, -1), "does not exist"),
        (4, (4, 1, 2, 0), "^a boarding has a home, stop, round or load that does not exist$"),
        (4, (4, 1, 0, 20), "does not exist"),
    ],
)
def test_each_wrong_boarding_is_named(place, part, fault):
    parts = np.array([*PARTS[:place], part, *PARTS[place + 1 :]])
    with pytest.raises(CheckError, match=fault):
        check_plan(SCHOOL, Plan(ROUNDS, parts))


def test_rounds_with_too_few_seats_are_named_with_the_stops_and_the_numbers():
    fault = "^a load of 1.0 can board only at 1 and 2, but rounds 1 and 2 can carry only 0.8$"
    with pytest.raises(CheckError, match=fault):
        check_rounds(replace(SCHOOL, capacity=4, weight_decimals=1), ROUNDS)


def test_rounds_may_share_an_end_and_people_then_board_at_the_depot():
    yard = replace(SCHOOL, end=3, required=(0, 3), max_stops=1, visit_costs=np.array([1, 0, 0, 2]))
    assert check_rounds(yard, [[0, 1, 3], [0, 2, 3], [0, 3], [0, 3]]) == 2 * 23 + 2 * 13
    for rounds, fault in [
        ([[0, 1, 3], [0, 2, 3], [0, 3]], "a load of 19 can board only at 0, 1 and 2"),
        ([[0, 1, 3], [0, 2]], "round 2 does not end at 3"),
        ([[0, 3, 1, 3], [0, 2, 3]], "repeated vertices: 3"),
        ([[0, 1, 2, 3]], "round 1 has 2 stops, over the limit of 1"),
    ]:
        with pytest.raises(CheckError, match=fault):
            check_rounds(yard, rounds)


def test_rounds_pass_exactly_if_no_set_of_them_has_too_many_captives():
    rounds, verdicts = [[0, 1, 2], [0, 3], [0, 4, 5]], []
    for seed in range(150):
        rng = np.random.default_rng(seed)
        reaches = [set(rng.integers(1, 6, rng.integers(1, 3)).tolist()) for _ in range(6)]
        homes = list(zip(reaches, rng.integers(0, 5, 6).tolist(), strict=True))
        fits = all(
            sum(load for reach, load in homes if reach <= set(chain(*some))) <= 6 * size
            for size in (1, 2, 3)
            for some in combinations(rounds, size)
        )
        verdicts.append(fits)
        if fits:
            assert check_rounds(village(homes, 6, capacity=6), rounds) == 80
        else:
            with pytest.raises(CheckError, match="can carry only"):
                check_rounds(village(homes, 6, capacity=6), rounds)
    assert 0.2 < np.mean(verdicts) < 0.8


def test_only_the_crowded_rounds_and_their_stops_are_named():
    problem = village([([1], 4), ([1, 2], 4), ([2], 3), ([3], 1)], capacity=5)
    fault = "^a load of 11 can board only at 1 and 2, but rounds 2 and 3 can carry only 10$"
    with pytest.raises(CheckError, match=fault):
        check_rounds(problem, [[0, 3], [0, 1], [0, 2]])


@pytest.mark.parametrize(("stops", "last"), [(10, "9 and 10"), (12, "9, 10 and 2 more")])
def test_ten_stops_are_named_at_most(stops, last):
    problem = village([(range(1, stops + 1), 6)], stops + 1, capacity=5)
    with pytest.raises(CheckError, match=f"at 1, 2, .*, {last}, but round 1 can carry only 5$"):
        check_rounds(problem, [list(range(stops + 1))])


def test_a_plan_that_is_found_has_no_empty_boarding():
    problem, rounds = village([([1, 2], 3), ([1], 0)], capacity=5), [[0, 1], [0, 2]]
    choices = choices_of(problem, rounds)
    assert choices.homes.tolist() == [4, 4]
    assert [boarding.load for boarding in seat(problem, rounds, choices).boardings] == [3]


def test_rounds_pass_if_nobody_needs_a_seat():
    assert check_rounds(village([([0], 3)], capacity=1), [[0]]) == 0


def test_loads_past_32_bits_are_refused_and_not_wrapped():
    assert check_rounds(village([([1], 2**31 - 2)], capacity=2**40), [[0, 1]]) == 20
    with pytest.raises(OverflowError, match=r"^the loads are too large .* 32 bits$"):
        check_rounds(village([([1], 2**31 - 1)], capacity=2**40), [[0, 1]])
