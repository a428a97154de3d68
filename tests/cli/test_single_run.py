"""What a planner takes away from `solve`."""

import csv
import json
from pathlib import Path

import pytest

from tests.lab import assert_refused

TOWN = """name,x,y,visit,demand,visit_cost
Home A,0,5,never,,
=cmd(),0,4,,0,1
"Mill, Old",3,4,,0,2
Unused,9,9,,0,
Clinic,0,0,,0,
Home B,2,4,never,2,
"""
OPTIONS = ["town.csv", "--sites", "town.csv", "--depot", "Clinic", "--radius", "2.5"]


def solve(lab, *options):
    Path("town.csv").write_text(TOWN)
    outcome = lab.call("solve", *OPTIONS, "--method", "exact_for_all", *options)
    assert outcome.exit_code == 0, outcome.stderr
    return outcome


def rows(name):
    return list(csv.reader(Path(name).read_text().splitlines()))


def test_the_files_start_at_the_depot_and_keep_labels_as_text(lab):
    files = ["--tour", "tour.CSV", "--assignment", "served.csv", "--plot", "map.svg"]
    result = json.loads(solve(lab, "--json", *files).stdout)
    assert (result["ub"], result["length"], result["tour"][0]) == (15, 12, "Clinic")
    assert "directed_length" not in result
    header, *stops = rows("tour.CSV")
    assert header == ["order", "label", "x", "y", "leg", "visit_cost"]
    assert [row[1].removeprefix("'") for row in stops] == result["tour"]
    assert sum(float(row[4]) for row in stops) == 12
    assert rows("served.csv") == [
        ["vertex", "covered_by", "distance"],
        ["Home A", "'=cmd()", "1"],
        ["Home B", "Mill, Old", "1"],
        ["Home B", "'=cmd()", "2"],
    ]
    assert all(word in Path("map.svg").read_text() for word in ("Depot", "Mill, Old", "Home"))
    assert "15" in lab.call("verify", *OPTIONS, "tour.CSV").stdout


def test_the_summary_is_a_planners(lab):
    outcome = solve(lab, "--tour", "tour.geojson")
    fields = dict(map(str.strip, line.split("  ", 1)) for line in outcome.stdout.splitlines())
    assert (fields["length"], fields["visit costs"], fields["stops"]) == ("12", "3", "3 of 4")
    assert fields["farthest home"] == "Home B, 2 from =cmd()"
    assert "takes for degrees" in outcome.stderr
    assert json.loads(Path("tour.geojson").read_text())["type"] == "FeatureCollection"


@pytest.mark.parametrize(("symmetric", "length"), [("min", 3), ("mean", 9), ("max", 15)])
def test_with_one_way_costs_the_tour_goes_the_shorter_way_round(lab, symmetric, length):
    costs = [[0, 5, 1], [1, 0, 5], [5, 1, 0]]
    text = "TYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
    numbers = " ".join(str(cost) for row in costs for cost in row)
    Path("roads.tsp").write_text(f"{text}EDGE_WEIGHT_SECTION\n{numbers}\n")
    options = ["roads.tsp", "-k", "0", "--symmetric", symmetric, "--method", "exact"]
    result = json.loads(lab.call("solve", *options, "--json", "--tour", "t.csv").stdout)
    assert (result["length"], result["directed_length"]) == (length, 3)
    assert [row[-1] for row in rows("t.csv")] == ["directed_leg", "1", "1", "1"]
    assert_refused(lab.call("solve", *options, "--tour", "t.geojson"), "no coordinates")
