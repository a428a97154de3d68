import json
from pathlib import Path

import highspy
import pytest

CORNERS = "name,x,y\nA,0,0\nB,3,0\nC,3,4\n"


def test_the_text_of_a_plain_instance_is_numbers_alone(lab):
    Path("corners.csv").write_text(CORNERS)
    assert lab.call("export", "corners.csv", "a.txt", "-k", "1", "--decimals", "0").exit_code == 0
    assert Path("a.txt").read_text() == "3\n0 3 5\n3 0 4\n5 4 0\n2 0 1\n2 0 1\n2 1 2\n"


def test_sites_ends_and_limits_follow_under_keywords(lab):
    Path("corners.csv").write_text(CORNERS)
    Path("homes.csv").write_text("name,x,y,weight\nH,3,5,7\n")
    options = "--homes homes.csv --radius 1 --depot A --end B --budget 9 --decimals 1".split()  # noqa: SIM905
    for name in ("a.txt", "a.json"):
        assert lab.call("export", "corners.csv", name, *options).exit_code == 0
    lines = Path("a.txt").read_text().splitlines()
    assert lines[3:7] == ["50 40 0", "1 0", "1 1", "2 2 3"]
    keywords = ["homes 1", "demands 0 0 0 1", "required 2 0 1", "depot 0", "end 1", "budget 90"]
    assert lines[7:-1] == keywords
    assert lines[-1].startswith("weights ")
    content = json.loads(Path("a.json").read_text())
    assert (content["labels"], content["decimals"], content["weights"][3]) == ([*"ABCH"], 1, 7)
    assert content["coordinates"] == [[0, 0], [3, 0], [3, 4]]


@pytest.mark.parametrize("name", ["a.lp", "a.MPS"])
def test_a_model_is_in_the_users_units(lab, name):
    Path("corners.csv").write_text(CORNERS)
    assert lab.call("export", "corners.csv", name, "-k", "0", "--visit-cost", "0.5").exit_code == 0
    highs = highspy.Highs()
    highs.silent()
    highs.readModel(str(Path(name).rename(name.lower())))
    highs.run()
    assert highs.getInfo().objective_function_value == pytest.approx(13.5)


@pytest.mark.parametrize("name", ["corners.txt", "a.xlsx"])
def test_an_input_or_another_format_is_refused(lab, name):
    Path("corners.txt").write_text(CORNERS)
    outcome = lab.call("export", "corners.txt", name, "-k", "0")
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (2, 1)
    assert name in outcome.stderr
    assert Path("corners.txt").read_text() == CORNERS


def test_tables_are_written_only_of_routed_roads(lab):
    outcome = lab.call("export", "eil51", "-k", "7", "--travel-table", "drive.csv")
    assert (outcome.exit_code, Path("drive.csv").exists()) == (2, False)
    assert "--roads" in outcome.stderr


def test_the_walks_and_the_seats_are_part_of_the_text(lab):
    Path("corners.csv").write_text(CORNERS)
    options = ["corners.csv", "a.txt", "-k", "1", "--decimals", "0", "--depot", "A"]
    assert lab.call("export", *options, "--walk-cost", "2", "--travel-cost", "3").exit_code == 0
    assert Path("a.txt").read_text().endswith("rates 3 1\nwalks\n2 0 0 1 6\n3 1 0 0 6 2 8\n1 2 0\n")
    assert lab.call("export", *options, "--capacity", "2").exit_code == 0
    assert Path("a.txt").read_text().endswith("weights 1 1 1\ncapacity 2\n")
