"""Today's route."""

from dataclasses import replace
from pathlib import Path

import pytest

from cspbench.cli.single_run.review import review
from cspbench.methods.verify import Proved
from tests.village import BUDGET, ROUNDS, SEATS, VILLAGE, WALKING


def told(instance, *rounds, proved=None):
    return dict(review(instance, list(rounds), proved))


def test_a_route_that_leaves_homes_out_has_its_cost_and_names_them():
    assert told(VILLAGE, [0, 2]) == {
        "cost": "5 min",
        "serves": "1 of 4 homes",
        "left out": "2: 1, 3",
        "out of reach": "1: 4",
    }


def test_the_legs_from_and_to_a_forgotten_depot_count():
    assert told(VILLAGE, [2])["cost"] == "5 min, with the ends that the file lacks"


def test_a_leg_with_no_road_has_no_cost_and_a_visit_to_a_home_no_review():
    costs = VILLAGE.costs.copy()
    costs[0, 2] = -1
    assert told(replace(VILLAGE, costs=costs), [0, 2])["cost"].startswith("unknown")
    assert told(VILLAGE, [0, 6]) == {}


def test_each_round_has_its_load_also_where_the_seats_do_not_suffice():
    assert told(ROUNDS, [0, 1], [0, 2, 3])["round 2"] == "2 stops, 5 min, serves 2"
    fitting = told(SEATS, [0, 1], [0, 2, 3])
    assert [fitting[f"round {n}"].split(", ")[-1] for n in (1, 2)] == ["load 4 of 4"] * 2
    assert "no seat" not in fitting
    crowded = told(SEATS, [0, 1, 2])
    assert (crowded["round 1"], crowded["left out"]) == ("2 stops, 5 min, load 7 of 4", "1: 3")
    assert crowded["no seat"].startswith("3, however they board")


@pytest.mark.parametrize(
    ("proved", "saving"),
    [
        (Proved(5, 5), "at most 10 min (66.7%): the best tour costs 5 min"),
        (Proved(3, 5), "at most 12 min (80.0%), and at least 10 min by the certificate's tour"),
        (Proved(3, None), "at most 12 min (80.0%): no tour costs less than 3 min"),
        (Proved(15, 15), "nothing: no tour that does all that is asked costs less than 15 min"),
    ],
)
def test_a_certificate_bounds_the_saving(proved, saving):
    assert told(VILLAGE, [0, 3, 2, 1], proved=proved)["can save"] == saving


def test_where_walks_count_the_saving_is_of_the_whole_objective():
    assert told(WALKING, [0, 3, 2, 1], proved=Proved(23, 23))["can save"].startswith(
        "at most 10 min"
    )
    assert told(WALKING, [0, 1], proved=Proved(23, 23))["can save"].startswith("unknown")


def test_under_a_budget_it_bounds_what_more_can_be_served():
    gain = told(BUDGET, [0, 1], proved=Proved(5, 5))["can serve"]
    assert gain == "at most 5 more: no tour within the budget serves more than 7.5"


def test_the_command_tells_all_of_a_route_that_fails(lab):
    five = ["five.tsp", "-k", "0"]
    assert lab.call("solve", *five, "--certificate", "best.json").exit_code == 0
    Path("today.txt").write_text("1 2 3 4 5")
    outcome = lab.call("verify", *five, "today.txt", "--certificate", "best.json")
    assert (outcome.exit_code, "at most 12 (13.0%)" in outcome.stdout) == (0, True)
    Path("today.txt").write_text("1 3")
    outcome = lab.call("verify", *five, "today.txt")
    assert (outcome.exit_code, outcome.stdout.split()[:2]) == (1, ["cost", "20"])
    assert "3: 2, 4, 5" in outcome.stdout
    assert outcome.stderr == "error: today.txt: uncovered vertices: 2, 4, 5\n"
