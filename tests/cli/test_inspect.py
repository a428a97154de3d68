import re
import shlex

import pandas as pd
import pytest

from tests.lab import assert_refused

STOPS = (
    "stop_id,stop_name,stop_lat,stop_lon,visit\n"
    "S1,Mill,52.1,5.1,never\nS2,Farm,52.1,5.2,\nS3,School,52.4,5.2,\n"
)


def test_inspect_says_what_was_read(lab):
    (lab.folder / "stops.txt").write_text(STOPS)
    options = ["--radius", "10", "--sites", "stops.txt", "--depot", "Farm", "--visit-cost", "2"]
    outcome = lab.call("inspect", "stops.txt", *options)
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert outcome.stdout.splitlines()[:-1] == [
        "instance     stops",
        "format       points in text with commas",
        "columns      id = 'stop_id', lon = 'stop_lon', lat = 'stop_lat', visit = 'visit'",
        "ignored      'stop_name'",
        "distance     great-circle distances, in km",
        "precision    4 decimals",
        "vertices     3",
        "             S1: lon 5.1, lat 52.1",
        "             S2: lon 5.2, lat 52.1",
        "             S3: lon 5.2, lat 52.4",
        "costs        33.3585 km",
        "cover        radius 10 km",
        "             a stop covers 1 to 2 of the vertices, 1.5 on average",
        "             a vertex is covered by 1 of the stops",
        "sites        2 stops, 1 home, depot 'S2', 1 required ('S2'), demand 1, visit cost 2",
    ]


def test_inspect_needs_no_cover_rule(lab):
    assert "cover        not given" in lab.call("inspect", "eil51", "--demand", "2").stdout


def test_solve_says_the_gist_of_a_users_own_file(lab):
    assert lab.call("solve", "five.tsp", "-k", "0", "--method", "exact").stderr == (
        "read five.tsp: 5 vertices from TSPLIB EUC_2D; Euclidean distances; k = 0\n"
    )


@pytest.mark.parametrize(
    "text",
    [
        "from,to,road km,it's minutes\na,b,3,4\n",
        "home lat,home lon,work lat,work lon\n1,2,3,4\n",
        "x,y,km\n1,2,3\n1,3,4\n2,1,3\n2,3,5\n3,1,4\n3,2,5\n",
        "X,Y,from,to,Distance\n1,2,a,b,3\n1,2,a,c,4\n5,6,b,c,5\n",
        "id,node id,x,y\n1,2,3,4\n",
        "lat,lon\n120,10\n",
    ],
)
def test_the_option_that_a_refusal_suggests_works_when_pasted(lab, text):
    (lab.folder / "a.csv").write_text(text)
    outcome = lab.call("inspect", "a.csv")
    assert_refused(outcome, "a.csv")
    fix = re.search(r"( --\w+ ('.*?'(?=[ ,]|$)|[^\s,]+))+", outcome.stderr)[0]
    assert lab.call("inspect", "a.csv", *shlex.split(fix)).exit_code == 0


def test_the_sheet_and_the_column_of_covers_work_when_pasted(lab):
    points = pd.DataFrame({"x": [0, 30, 50], "y": [0, 40, 0]})
    with pd.ExcelWriter(lab.folder / "a.xlsx") as book:
        for sheet in ("Ann's plan", "Other"):
            points.to_excel(book, sheet_name=sheet, index=False)
    (lab.folder / "c.csv").write_text("vertex,covers,walk\n1,2,3\n")
    command = ["inspect", "a.xlsx", "--cover", "c.csv"]
    for _ in range(2):
        command += shlex.split(re.search("--[^;]*", lab.call(*command).stderr)[0])
    assert "a stop covers 1 to 2 of" in lab.call(*command).stdout


def test_inspect_says_what_was_matched_and_what_cannot_be_used(lab):
    files = {
        "stops.csv": "id,x,y\na,0,0\nb,1,0\nc,2,0\n",
        "homes.csv": "id,x,y,people\n1,1,1,4\n2,2,1,6\n",
        "drive.json": '{"code": "Ok", "durations": [[0, 5, 6], [7, 0, 8], [null, null, 0]]}',
        "walk.csv": "home,stop,metres\n1,b,90\n2,c,80\n",
    }
    for name, text in files.items():
        (lab.folder / name).write_text(text)
    options = "--homes homes.csv --travel drive.json --reach walk.csv --radius 100 --depot a"
    outcome = lab.call("inspect", "stops.csv", *options.split(), "--budget", "12")
    assert (outcome.exit_code, outcome.stderr) == (0, "")
    assert {
        "travel       drive.json: OSRM's table (cost = 'durations'), in s",
        "             from the 3 stops to the 3 stops, matched by order, which nothing confirms",
        "             2 pairs from the 2 homes to 2 of the 3 stops, matched by label",
        "costs        5 to 8 s",
        "roads        costs differ by direction; 2 of the 6 legs have no road",
        "cover        radius 100 m",
        "weights      4 to 6, and 10 in all",
        "tour         a budget of 12 s",
        "unusable     1 stop on no tour that the roads allow: 'c'",
        "unreachable  1 home out of reach and never served: 2",
    } <= set(outcome.stdout.splitlines())


def write_layers(folder):
    (folder / "stops.csv").write_text("id,x,y\na,0,0\nb,9,0\n")
    (folder / "homes.csv").write_text("id,x,y\n1,0,1\n2,9,1\n3,50,50\n")
    (folder / "drive.csv").write_text("0,4\n5,0\n")
    return ["stops.csv", "--homes", "homes.csv", "--travel", "drive.csv", "--radius", "2"]


def test_solve_says_a_line_for_each_file(lab):
    options = "--depot", "a", "--skip-unreachable"
    lines = lab.call("solve", *write_layers(lab.folder), *options).stderr.splitlines()
    assert [line.partition(" in text with commas")[::2] for line in lines] == [
        ("read stops.csv: 2 stops from points", " (id = 'id', x = 'x', y = 'y')"),
        ("read homes.csv: 3 homes from points", " (id = 'id', x = 'x', y = 'y')"),
        ("read drive.csv: travel from a matrix", ", matched by order, which nothing confirms"),
        (
            "with listed distances, one-way; radius 2 in a straight line; depot 'a'; "
            "1 home out of reach and left out",
            "",
        ),
    ]


def test_inspect_shows_the_reading_even_if_a_home_is_out_of_reach(lab):
    outcome = lab.call("inspect", *write_layers(lab.folder))
    assert (outcome.exit_code, "it cannot serve 3" in outcome.stderr) == (2, True)
    assert "from the 2 stops to the 2 stops, matched by order" in outcome.stdout
