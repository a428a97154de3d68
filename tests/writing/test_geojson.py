import json

from cspbench import Instance
from cspbench.writing.geojson import tour_geojson
from tests.village import BUDGET, PATH, ROUNDS


def features(points, tour, **options):
    instance = Instance.from_coordinates(points, distance="great-circle", **options)
    return json.loads(tour_geojson(instance, tour))["features"]


def test_the_line_is_closed_and_each_point_has_its_role():
    points = [(10.001, 60), (10, 60), (10.1, 60), (10.2, 61)]
    labels = ['"</home>', "Straße", "depot", "far"]
    sites = {labels[0]: {"visit": "never"}, "far": {"demand": 0}}
    line, *places = features(points, [1, 0], radius=1, labels=labels, sites=sites, depot="depot")
    assert line["geometry"] == {
        "type": "LineString",
        "coordinates": [[10.1, 60], [10, 60], [10.1, 60]],
    }
    assert [tuple(place["geometry"]["coordinates"]) for place in places] == points
    found = [
        tuple(map(p["properties"].get, ("label", "role", "order", "covered_by"))) for p in places
    ]
    assert found == [
        (labels[0], "home", None, "Straße"),
        ("Straße", "stop", 2, "Straße"),
        ("depot", "depot", 1, "depot"),
        ("far", "unused", None, None),
    ]


def test_a_leg_across_the_antimeridian_is_cut_there():
    line, *_ = features([(179, -16), (181, -18)], [0, 1], k=0)
    assert line["geometry"]["coordinates"] == [
        [[179, -16], [180, -17]],
        [[-180, -17], [-179, -18], [-180, -17]],
        [[180, -17], [179, -16]],
    ]


def test_a_path_is_not_closed():
    line, *places = json.loads(tour_geojson(PATH, [0, 1, 2, 3]))["features"]
    assert line["geometry"]["coordinates"] == [[0, 0], [10, 0], [10, 10], [0, 10]]
    assert line["properties"]["length"] == 3
    assert [places[3]["properties"][key] for key in ("name", "leg")] == ["Pond", None]


def test_each_round_has_a_line_and_its_stops_and_homes_have_its_colour():
    found = json.loads(tour_geojson(ROUNDS, [0, 1, 0, 2, 3]))["features"]
    first, second, *places = (feature["properties"] for feature in found)
    assert found[1]["geometry"]["coordinates"] == [[0, 0], [10, 10], [0, 10], [0, 0]]
    assert first["stroke"] != second["stroke"]
    assert [place.get("round") for place in places] == [None, 1, 2, 2, None, 1, 2, 2, None]
    assert places[2]["marker-color"] == places[7]["marker-color"] == second["stroke"]


def test_homes_say_whether_they_are_served():
    homes = [f["properties"] for f in json.loads(tour_geojson(BUDGET, [0, 1]))["features"][-4:]]
    assert [(home["status"], home["weight"], home.get("covered_by")) for home in homes] == [
        ("served", 2.5, 2),
        ("unserved", 4, None),
        ("unserved", 1, None),
        ("unreachable", 0.5, None),
    ]
