import csv
from pathlib import Path


def test_the_example_goes_from_its_spreadsheet_to_a_map(lab):
    outcome = lab.call("example")
    assert outcome.exit_code == 0, outcome.stderr
    assert "warning" not in outcome.stderr
    assert "optimal" in outcome.stdout
    assert Path("town/map.png").read_bytes().startswith(b"\x89PNG")
    with Path("town/served.csv").open() as file:
        assert max(float(row["distance"]) for row in csv.DictReader(file)) <= 0.6
    page = (Path(__file__).parents[2] / "docs" / "planning.md").read_text(encoding="utf-8")
    assert outcome.stderr.splitlines()[0].removeprefix("in town: ") in page.replace("\\\n  ", "")
    for line in outcome.stdout.splitlines():
        assert line in page or not line.startswith(("ub", "length", "visit costs", "farthest"))


def test_an_edited_spreadsheet_is_kept(lab):
    Path("made-up-town.csv").write_text(mine := "name,x,y\nmine,0,0\n")
    assert lab.call("example", ".").exit_code == 2
    assert Path("made-up-town.csv").read_text() == mine
