import json

from cspbench import Instance
from cspbench.writing.geojson import tour_geojson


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
