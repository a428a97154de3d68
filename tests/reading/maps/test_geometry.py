import json

import pytest
import shapely

from cspbench.cli.description import gist
from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

SQUARE = "(0 0, 6 0, 6 6, 0 6, 0 0)"


def as_geojson(wkt):
    return json.dumps({"features": [{"geometry": shapely.from_wkt(wkt).__geo_interface__}]})


def as_wkt(wkt):
    return f'WKT\n"{wkt}"'


def as_postgis(wkt):
    shape = shapely.set_srid(shapely.from_wkt(wkt), 4326)
    return "geom\n" + shapely.to_wkb(shape, hex=True, include_srid=True)


every_form = pytest.mark.parametrize("write", [as_geojson, as_wkt, as_postgis])


@every_form
@pytest.mark.parametrize(
    ("wkt", "point"),
    [
        ("POLYGON ((0 0, 1 0, 2 0, 6 0, 6 6, 0 6, 0 0))", [3, 3]),
        ("POLYGON Z ((0 0 9, 6 0 9, 0 3 9, 0 0 9))", [2, 1]),
        (f"POLYGON ({SQUARE}, (4 1, 5 1, 5 5, 4 5, 4 1))", [2.8125, 3]),
        (f"MULTIPOLYGON (({SQUARE}), ((12 2, 14 2, 14 4, 12 4, 12 2)))", [4, 3]),
        (f"GEOMETRYCOLLECTION (POINT (9 9), POLYGON ({SQUARE}))", [3, 3]),
        ("POLYGON ((0 0, 6 6, 6 0, 0 6, 0 0))", [3, 3]),
    ],
)
def test_an_area_stands_for_its_centroid(save, write, wkt, point):
    instance = load(save("a", write(wkt)), 0)
    assert instance.coordinates[0].tolist() == pytest.approx(point)
    assert "with a centroid for 1 area" in gist(instance, "a")[0]
    assert instance.on_globe == (write is not as_wkt)


@every_form
@pytest.mark.parametrize(
    "wkt",
    [
        f"POLYGON ({SQUARE}, (1 1, 5 1, 5 5, 1 5, 1 1))",
        "MULTIPOLYGON (((179 1, 180 1, 180 2, 179 1)), ((-179 1, -180 1, -180 2, -179 1)))",
    ],
)
def test_or_for_a_point_inside(save, write, wkt):
    instance = load(save("a", write(wkt)), 0)
    assert shapely.contains_xy(shapely.from_wkt(wkt), *instance.coordinates[0])
    assert "a point inside for the 1 whose centroid is outside" in gist(instance, "a")[0]


def test_an_outline_longer_than_pythons_limit_on_a_cell(save):
    wkt = shapely.Point(50, 60).buffer(1, quad_segs=2000).wkt
    assert len(wkt) > 2**17
    assert load(save("a.csv", as_wkt(wkt)), 0).coordinates[0].tolist() == pytest.approx([50, 60])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            as_wkt("LINESTRING (0 0, 1 1)"),
            "line 2: expected one point or an area, but there is a L",
        ),
        (
            as_geojson("MULTIPOINT (0 0, 1 1)"),
            "feature 1: expected one point or an area, but there",
        ),
        (as_wkt("POLYGON EMPTY"), "there is no geometry"),
        ("id,WKT\na,POINT (1 2)\nb,", "line 3: expected one point or an area, but there is no"),
        (as_wkt("POINT (1 inf)"), "line 2: coordinates must be finite numbers"),
        (as_wkt("POINT (1)"), "line 2: expected the like of POINT (5 52) or a POLYGON"),
        ('{"type": "Polygon", "coordinates": [1]}', "feature 1: the geometry is malformed"),
    ],
    ids=range(7),
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a", text), 0)
