import json
import subprocess
import sys

import numpy as np
import pyproj
import pytest

from cspbench.cli.description import gist
from cspbench.instance.distances.systems import in_system_of, place
from cspbench.instance.load import load
from cspbench.reading.source import Source

pytestmark = pytest.mark.filterwarnings("error")

# Half a degree along a meridian, on the sphere.
DEGREES, KM = [[5.25, 52.25], [5.25, 52.75]], 55.5975


def projected(system, degrees=DEGREES):
    transformer = pyproj.Transformer.from_crs(4326, system, always_xy=True)
    return [list(transformer.transform(*point)) for point in degrees]


def geojson(crs, points):
    member = crs if isinstance(crs, dict) else {"type": "name", "properties": {"name": crs}}
    return json.dumps({"type": "MultiPoint", "crs": member, "coordinates": points})


def length(instance):
    return instance.in_user_units(instance.costs[0, 1])


@pytest.mark.parametrize(
    "crs",
    [
        *("urn:ogc:def:crs:EPSG::7844", "urn:ogc:def:crs:EPSG:6.6:4258", "epsg:6318", "EPSG:4979"),
        *("http://www.opengis.net/def/crs/EPSG/0/6668", "urn:ogc:def:crs:OGC:1.3:CRS83"),
        *("WGS84", "ETRS89", "EPSG:4326+5773", "ESRI:104000"),
        {"type": "EPSG", "properties": {"code": 7844}},
    ],
    ids=str,
)
def test_degrees_on_any_datum(save, crs):
    instance = load(save("a.json", geojson(crs, DEGREES)), 0)
    assert (instance.coordinates.tolist(), length(instance)) == (DEGREES, KM)


@pytest.mark.parametrize("code", ["EPSG:3857", "EPSG:3395", "EPSG:900913", "ESRI:102100", 4807])
@pytest.mark.parametrize("degrees", [DEGREES, [[103.75, 1.25], [103.75, 1.75]]])
def test_mercator_and_grads_are_turned_into_degrees(save, code, degrees):
    name = str(code).replace("ESRI", "EPSG")
    instance = load(save("a.json", geojson(name, projected(code, degrees))), 0)
    assert instance.coordinates == pytest.approx(np.array(degrees), abs=1e-6)
    assert (length(instance), instance.reading.unit) == (pytest.approx(KM, abs=1e-3), "km")
    assert "turned into degrees" in gist(instance, "a")[0]


@pytest.mark.parametrize(
    ("code", "corner", "unit"),
    [
        (32631, (650_000, 5_790_000), "m"),
        (2263, (990_000, 200_000), "ft"),
        (3006, (670_000, 6_580_000), "m"),  # It lists the northing first.
        (4647, (32_500_000, 5_800_000), "m"),
        (7415, (155_000, 463_000), "m"),  # With heights.
    ],
)
def test_a_projection_that_is_true_to_scale_is_a_plane_in_its_unit(save, code, corner, unit):
    path = save("a.json", geojson(f"EPSG:{code}", [corner, [corner[0] + 300, corner[1] + 400]]))
    instance = load(path, 0)
    assert (length(instance), instance.reading.unit, instance.on_globe) == (500, unit, False)
    km = 0.5 if unit == "m" else 0.1524
    assert length(load(path, 0, distance="great-circle")) == pytest.approx(km, rel=0.005)


def test_a_projection_that_stretches_is_left_for_the_globe(save):
    path = save("a.json", geojson("EPSG:4087", projected(4087)))
    assert length(load(path, 0)) == KM
    assert length(load(path, 0, distance="euclidean")) == pytest.approx(55_659.7, abs=0.1)


def test_where_a_table_names_its_system(save):
    rows = [f"{x},{y}" for x, y in projected(3857)]
    wkt = "".join(f"\nSRID=3857;POINT({row.replace(',', ' ')})" for row in rows)
    assert length(load(save("a.csv", "geom" + wkt), 0)) == KM
    assert length(load(save("a.csv", "epsg,x,y\n3857," + "\n3857,".join(rows)), 0)) == KM
    save("b.prj", pyproj.CRS(3857).to_wkt("WKT1_ESRI"))
    path = save("b.csv", "\n".join(["x,y", *rows]))
    assert length(load(path, 0)) == KM
    save("b.shp", "")
    assert not load(path, 0).on_globe


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (geojson("foo", DEGREES), "'foo' is no known system"),
        (geojson("EPSG:99999", DEGREES), "'EPSG:99999' is no known system"),
        (geojson("EPSG:4978", DEGREES), "'EPSG:4978' is no known system"),
        (geojson("EPSG:3857", DEGREES), "do not fit WGS 84 / Pseudo-Mercator"),
        (geojson("EPSG:3006", [[6_580_000, 670_000]]), "do not fit SWEREF99 TM"),
        (geojson("EPSG:32631", [[1e11, 1e11]]), "do not fit WGS 84 / UTM zone 31N"),
        (geojson("EPSG:7844", [[-31.8, 115.9]]), "look swapped"),
        ("wkt\nSRID=4326;POINT(1 2)\nSRID=3857;POINT(1 2)", "both 'EPSG:3857' and 'EPSG:4326'"),
    ],
    ids=range(8),
)
def test_refusals(save, refusal, text, message):
    assert message in refusal(load, save("a", text), 0)


def test_the_user_has_the_last_word_on_a_system(save):
    for crs in ("foo", "EPSG:3857"):
        path = save("a.json", geojson(crs, DEGREES))
        assert length(load(path, 0, distance="great-circle")) == KM
        assert length(load(path, 0, distance="euclidean")) == 0.5


def test_points_in_the_system_of_others():
    def points(xy, name, distance=None):
        return place(Source("a"), np.array(xy), name, distance, ()).points

    degrees, grid = points(DEGREES, "EPSG:4326"), points(projected(32631), "EPSG:32631")
    assert in_system_of(degrees, grid).coordinates == pytest.approx(grid.coordinates)
    assert in_system_of(grid, degrees).coordinates == pytest.approx(degrees.coordinates)
    assert in_system_of(points(DEGREES, "EPSG:4326", "euclidean"), degrees) is None


def test_the_environment_cannot_turn_projs_network_on(save):
    path = save("a.json", geojson("EPSG:3857", projected(3857)))
    pyproj.network.set_network_enabled(True)
    load(path, 0)
    assert not pyproj.network.is_network_enabled()


def test_ordinary_files_import_no_gis_library(save):
    paths = [save("a.csv", "lat,lon\n1,2\n3,4"), save("a.json", geojson("EPSG:4326", DEGREES))]
    script = (
        "import sys; from cspbench import load\n"
        "for path in sys.argv[1:]: load(path, 0)\n"
        "print({'pyproj', 'shapely', 'pyogrio'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, *paths], text=True) == "set()\n"
