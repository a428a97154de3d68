import json

import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")


def point(coordinates, kind="Point", **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties or None, "geometry": geometry}


def collection(*features, crs=None):
    system = {"crs": {"type": "name", "properties": {"name": crs}}} if crs else {}
    return json.dumps({"type": "FeatureCollection", **system, "features": features})


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        (collection(point([5, 52]), point([6, 53, 9])), (1, 2)),
        (collection(point([5, 52], fid=4, Name="a"), point([6, 53], fid=5, Name="b")), ("a", "b")),
        (collection(point([5, 52], stop_id="S"), point([6, 53], stop_id="T")), ("S", "T")),
        (collection(point([5, 52]) | {"id": 7}, point([6, 53]) | {"id": 9}), (7, 9)),
        (collection(point([[5, 52]], "MultiPoint"), point([6, 53]), crs="OGC:1.3:CRS84"), (1, 2)),
        (json.dumps(point([[5, 52], [6, 53]], "MultiPoint")), (1, 2)),
    ],
    ids=range(6),
)
def test_points_and_their_labels(save, text, labels):
    instance = load(save("a.geojson", text), 0)
    assert (instance.labels, instance.on_globe) == (labels, True)
    assert instance.coordinates.tolist() == [[5, 52], [6, 53]]


def test_a_projection_is_a_plane(save):
    text = collection(point([0, 0]), point([30, 40]), crs="urn:ogc:def:crs:EPSG::28992")
    assert load(save("a.json", text), 0).costs[0, 1] == 50


def test_sites_from_its_own_properties(save):
    path = save("a.geojson", collection(point([5, 52], visit="never", demand=0), point([6, 53])))
    assert load(path, 0, sites=path).labels == load(path, 0).labels == (2, 1)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            collection(point([5, 52]), point([[5, 52], [6, 53]], "LineString")),
            "feature 2: expected one point",
        ),
        (collection({"type": "Feature", "geometry": None}), "feature 1: expected one point or an"),
        (collection(point([5, None])), "feature 1: a point's coordinates must be"),
        (collection(point([5, 10**400])), "feature 1: a point's coordinates must be"),
        (collection(point([5, 463000])), "feature 1: the latitude 463000 is not within"),
        (collection(point([5, 52]), crs="EPSG:3857"), "do not fit WGS 84 / Pseudo-Mercator"),
        (collection(), "there are no vertices"),
        ('{"durations": [[0]]}', "give the stops as the instance, and this as --travel"),
        ('{"rows": [[0]]}', "this JSON is not GeoJSON"),
        ('{\n"type": ', "line 2: not valid JSON"),
        ("[" * 500_000, "nested too deeply"),
        ("[" + "9" * 5000 + "]", "too many digits"),
    ],
    ids=range(12),
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a.geojson", text), 0)


def test_homes_with_weights_and_stops_with_stations(save):
    stops = collection(
        point([5, 52], stop_id="a", location_t=0), point([5, 52], stop_id="S", location_t=1)
    )
    homes = collection(
        point([5, 52], name="h", population=4), point([5, 52], name="g", population=9)
    )
    instance = load(save("a.geojson", stops), radius=1, homes=save("b.geojson", homes))
    assert (instance.stops, instance.weights[1:].tolist()) == (1, [4, 9])
