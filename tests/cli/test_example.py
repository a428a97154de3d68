import csv
from pathlib import Path

import cspbench


def test_the_example_goes_from_its_spreadsheets_to_a_map(lab):
    outcome = lab.call("example")
    assert outcome.exit_code == 0, outcome.stderr
    assert "warning" not in outcome.stderr
    assert "optimal" in outcome.stdout
    assert Path("town/map.png").read_bytes().startswith(b"\x89PNG")
    with Path("town/served.csv").open() as file:
        walks = [row["distance"] for row in csv.DictReader(file)]
    assert (walks.count(""), len(walks)) == (2, 348)
    assert max(map(float, filter(None, walks))) <= 600
    page = (Path(__file__).parents[2] / "docs" / "planning.md").read_text(encoding="utf-8")
    assert outcome.stderr.splitlines()[0].removeprefix("in town: ") in page.replace("\\\n  ", "")
    assert cspbench.load("town/stops.csv", k=0, travel="town/driving.csv").has_roads

    Path("town/tour.csv").write_text("edited")
    Path("town/served.csv").unlink()
    assert "--tour tour-2.csv" in lab.call("example").stderr
    assert Path("town/tour.csv").read_text() == "edited"
    assert Path("town/served-2.csv").exists()

    town = "town/made-up-town.csv"
    in_one_file = lab.call("solve", town, "--sites", town, "--depot", "Clinic", "--radius", "0.6")
    assert "15.99467" in in_one_file.stdout


def test_an_edited_spreadsheet_is_kept(lab):
    Path("stops.csv").write_text(mine := "name,x,y\nmine,0,0\n")
    assert lab.call("example", ".").exit_code == 2
    assert Path("stops.csv").read_text() == mine
