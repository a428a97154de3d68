import json
from pathlib import Path

import numpy as np
import pyproj
import pytest

import cspbench
from tests.streets.town import degrees

pytestmark = pytest.mark.streets

STOPS = {"Yard": (0, 0), "=Mill, west": (100, 400), "Quay": (400, 100), "Isle": (800, 0)}
STOPS["Field"] = (200, -300)
HOMES = {"1": (30, 410), "2": (410, 20)}
PLACES = ["stops.csv", "--homes", "homes.csv", "--radius", "0.15km"]
ROUTED = [*PLACES, "--roads", "town.osm.pbf"]


@pytest.fixture(autouse=True)
def _places(lab, extract):
    for name, places in {"stops.csv": STOPS, "homes.csv": HOMES}.items():
        rows = zip(places, degrees(*places.values()).tolist(), strict=True)
        Path(name).write_text("id,lon,lat\n" + "".join(f'"{i}",{x},{y}\n' for i, (x, y) in rows))


def test_a_round_follows_the_streets_and_verifies_from_the_tables(lab):
    outputs = ["--json", "--tour", "round.geojson", "--certificate", "round.cert"]
    solved = lab.call("solve", *ROUTED, "--depot", "Yard", *outputs)
    assert json.loads(solved.stdout)["tour"] == ["Yard", "=Mill, west", "Quay"]
    assert "'Field' (299 m from the nearest road), 'Isle'" in solved.stderr
    drawn = json.loads(Path("round.geojson").read_text())
    (line,) = (f["geometry"] for f in drawn["features"] if f["geometry"]["type"] == "LineString")
    for corner in degrees((0, 400), (400, 400), (400, 0)):
        assert np.abs(line["coordinates"] - corner).sum(axis=1).min() < 1e-5
    assert "OpenStreetMap" in drawn["attribution"]

    tables = ["--travel-table", "drive.csv", "--reach-table", "walk.csv"]
    assert lab.call("export", *ROUTED, "--depot", "Yard", *tables).exit_code == 0
    tables = ["--travel", "drive.csv", "--reach", "walk.csv"]
    verdict = lab.call("verify", *PLACES, "round.cert", "--depot", "Yard", *tables)
    assert verdict.stdout.startswith("optimal"), verdict.stderr


@pytest.mark.parametrize(
    ("depots", "cause"),
    [
        (["Field"], "'Field' must be visited, but it is 299 m from the nearest road"),
        (["Yard", "Field"], "'Field' must be visited, but it is 299 m from the nearest road"),
        (["Yard", "Isle"], "stop 'Isle' cannot be used: no road leads to it from 'Yard'"),
    ],
)
def test_a_required_stop_off_the_roads_is_refused(lab, depots, cause):
    outcome = lab.call("solve", *ROUTED, *(f"--depot={depot}" for depot in depots))
    assert (outcome.exit_code, outcome.stderr.count("\n")) == (2, 1)
    assert cause in outcome.stderr


def test_a_stop_is_moved_as_far_as_the_user_says(lab):
    assert lab.call("inspect", *ROUTED, "--depot", "Field", "--max-snap", "300m").exit_code == 0


def test_places_from_another_region_are_refused(refusal):
    Path("stops.csv").write_text(Path("stops.csv").read_text().replace("lon,lat", "lat,lon"))
    message = refusal(cspbench.load, "stops.csv", k=0, roads="town.osm.pbf")
    assert "no stop is on the roads of town.osm.pbf, and 'Yard' is outside the extract" in message


def test_either_table_may_be_the_users_own():
    options = {"homes": "homes.csv", "roads": "town.osm.pbf", "radius": 150, "depot": "Yard"}
    routed = cspbench.load("stops.csv", **options)
    Path("walk.csv").write_text("home,stop,metres\n1,Quay,10\n2,Quay,10\n")
    walked = cspbench.load("stops.csv", reach="walk.csv", **options)
    assert (walked.costs == routed.costs).all()
    assert walked.covers[:, 5:].sum(axis=1).tolist() == [0, 0, 2, 0, 0]
    driven = cspbench.load("stops.csv", travel=1 - np.eye(5), **options)
    assert (driven.costs.max(), driven.roads) == (1, None)
    assert (driven.covers == routed.covers).all()


def test_the_nearest_are_those_on_foot_from_a_projected_map_too():
    to_metres = pyproj.Transformer.from_crs(4326, 32636, always_xy=True).transform
    # The second is nearer to the first than the third is, but not by any path.
    points = [to_metres(*place) for place in degrees((0, 150), (200, 200), (0, 400))]
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": p}} for p in points
    ]
    system = {"type": "name", "properties": {"name": "EPSG:32636"}}
    content = {"type": "FeatureCollection", "crs": system, "features": features}
    Path("stops.geojson").write_text(json.dumps(content))
    instance = cspbench.load("stops.geojson", k=1, roads="town.osm.pbf", max_snap=250)
    assert instance.covers[0].tolist() == [True, False, True]


def test_an_experiment_and_a_tradeoff(lab):
    keys = {"homes": "homes.csv", "roads": "town.osm.pbf", "radius": "150m", "depot": "Yard"}
    lab.config(instances="stops.csv", k=None, methodologies="priced", **keys)
    assert lab.run().exit_code == 0
    assert ([record.result.status for record in lab.records()], lab.to_do()) == (["optimal"], [])
    assert lab.call("tradeoff", *ROUTED, "--depot", "Yard").exit_code == 0
