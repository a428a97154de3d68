import json

import numpy as np

from cspbench import Instance, load
from cspbench.writing import geojson
from cspbench.writing.itinerary import Itinerary
from tests.village import BUDGET, PATH, ROUNDS, Grid, on_the_globe


def tour_geojson(instance, tour, **more):
    return geojson.tour_geojson(Itinerary(instance, tour, **more))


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


def test_a_projected_system_is_turned_into_wgs_84(save):
    places = [{"type": "Point", "coordinates": xy} for xy in ([500000, 0], [500000, 1000])]
    layer = {
        "type": "FeatureCollection",
        "crs": {"type": "name", "properties": {"name": "EPSG:32631"}},
        "features": [{"type": "Feature", "geometry": at, "properties": {}} for at in places],
    }
    instance = load(save("utm.geojson", json.dumps(layer)), k=0)
    line, *_ = json.loads(tour_geojson(instance, [0, 1]))["features"]
    expected = [[3, 0], [3, 0.009047], [3, 0]]  # Zone 31 has its middle at 3° E.
    np.testing.assert_allclose(line["geometry"]["coordinates"], expected, atol=1e-6)
    assert line["properties"]["length"] == 2000


def test_lines_follow_the_roads_with_their_credit_and_stops_have_their_times():
    whole = json.loads(tour_geojson(on_the_globe(ROUNDS), [0, 2], start=3600, roads=Grid()))
    line, _, _, stop, *_ = whole["features"]
    assert line["geometry"]["coordinates"][:3] == [[25, 60], [25.01, 60], [25.01, 60.01]]
    assert "OpenStreetMap" in whole["attribution"]
    assert (stop["properties"]["arrival"], line["properties"]["finish"]) == ("01:02:00", "01:05:00")


def test_a_stop_that_is_only_passed_is_a_via():
    costs, corners = [[0, 1, None], [1, 0, 2], [None, 2, 0]], [[0, 0], [1, 1], [2, 0]]
    instance = Instance.from_matrix(costs, k=1, coordinates=corners, labels="abc")
    _, first, passed, _ = json.loads(tour_geojson(instance, [0, 2]))["features"]
    assert (first["properties"]["via"], passed["properties"]["role"]) == (["b"], "via")
