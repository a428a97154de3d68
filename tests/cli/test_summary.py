import json
import re
from dataclasses import replace

from cspbench.cli.progress import describe_bounds
from cspbench.cli.single_run.summary import summary_json, summary_text
from cspbench.writing.itinerary import Itinerary
from tests.village import BUDGET, PATH, ROUNDS, SEATS, WALKING, result_of


def summary(instance, tour, lb=0):
    text = summary_text(instance, result_of(instance, tour, lb), Itinerary(instance, tour))
    return dict(map(str.strip, line.split("  ", 1)) for line in text.splitlines())


def test_a_path_with_names_units_and_a_home_out_of_reach():
    lines = summary(PATH, [0, 1, 2, 3])
    assert lines["path"] == "Clinic (1), =Mill (2), 3, Pond (4)"
    assert (lines["length"], lines["farthest home"]) == ("3 min", "1, 3 m from =Mill (2)")
    assert (lines["serves"], lines["left out"]) == ("3 of 4 homes", "1 out of reach")
    assert "weight" not in lines


def test_a_line_for_each_round():
    tour = [0, 1, 0, 2, 3]
    lines = summary(ROUNDS, tour)
    assert (lines["stops"], lines["length"]) == ("4 of 5", "10 min")
    assert lines["round 1"] == "1 stop, 5 min: Clinic (1), =Mill (2)"
    assert lines["round 2"] == "2 stops, 5 min: Clinic (1), 3, Pond (4)"
    row = json.loads(summary_json(ROUNDS, result_of(ROUNDS, tour), tour, is_directed=False))
    assert (row["rounds"], row["unreachable"], row["served"]) == ([[1, 2], [1, 3, 4]], [4], None)


def test_under_a_budget_all_speaks_of_the_served_though_the_bound_on_the_rest_is_zero():
    lines = summary(BUDGET, [0, 1, 2])
    assert not {"lb", "ub"} & lines.keys()
    assert [lines[key] for key in ("served", "served bound", "gap")] == ["6.5", "8", "18.8%"]
    assert (lines["serves"], lines["weight"]) == ("2 of 4 homes", "6.5 of 8")
    assert lines["left out"] == "1 beyond the budget, 1 out of reach"
    assert describe_bounds(result_of(BUDGET, [0, 1, 2])) == "served 6.5, bound 8, gap 18.75%"


def test_under_a_budget_it_says_whether_the_tour_is_proved_shortest():
    for is_proved, words in ((True, "proved"), (False, "not proved")):
        result = replace(result_of(BUDGET, [0, 1]), statistics={"shortest_proved": is_proved})
        assert re.search(
            f"shortest +{words}", summary_text(BUDGET, result, Itinerary(BUDGET, [0, 1]))
        )
        row = json.loads(summary_json(BUDGET, result, [0, 1], is_directed=False))
        assert row["shortest_proved"] is is_proved


def test_where_walks_count_it_gives_the_drive_and_the_mean_and_longest_walk():
    lines = summary(WALKING, tour := [0, 1, 2, 3])
    shown = [lines[key] for key in ("ub", "drive", "mean walk", "longest walk")]
    assert shown == ["23", "5 min", "2.25 m", "3 m"]
    row = json.loads(summary_json(WALKING, result_of(WALKING, tour), tour, is_directed=False))
    assert (row["length"], row["walk"]) == (5, 9)


def test_a_heuristics_line_has_no_bound_and_no_gap():
    assert describe_bounds(result_of(PATH, [0, 1, 2, 3], lb=None)) == "ub 3"


def test_with_seats_each_round_and_each_stop_has_its_load():
    tour = [0, 1, 0, 2, 3]
    line = "2 stops, 5 min, load 4 of 4: Clinic (1), 3 +3, Pond (4) +1"
    assert summary(SEATS, tour)["round 2"] == line
    row = json.loads(summary_json(SEATS, result_of(SEATS, tour), tour, is_directed=False))
    assert row["loads"] == [4, 4]
