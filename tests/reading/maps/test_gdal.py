import re
import sys
import zipfile

import numpy as np
import pyogrio.raw
import pytest
import shapely

from cspbench.cli.description import gist
from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

PLACES = ["POINT (5.25 52.25)", "POINT (5.75 52.75)"]
AREAS = [
    "POLYGON ((5 52, 5.75 52, 5 52.75, 5 52))",
    "POLYGON ((5.5 52.5, 6 52.5, 6 53, 5.5 53, 5.5 52.5))",
]
NAMES = ("Mühle", "Farm")
KML = """<?xml version="1.0" encoding="UTF-8"?>
<kml xmlns="http://www.opengis.net/kml/2.2"><Document>
<Folder><name>Route</name><Placemark>
  <LineString><coordinates>5,52 6,53</coordinates></LineString></Placemark></Folder>
<Folder><name>Stops</name>
  <Placemark id="made.up.1"><name>Mühle</name>
    <ExtendedData><Data name="demand"><value>0</value></Data></ExtendedData>
    <Point><coordinates>5.25,52.25,9</coordinates></Point></Placemark>
  <Placemark id="made.up.2"><name>Farm</name>
    <Point><coordinates>5.75,52.75</coordinates></Point></Placemark></Folder>
</Document></kml>"""
GPX = """\ufeff<?xml version="1.0"?><gpx version="1.1" xmlns="http://www.topografix.com/GPX/1/1">
<wpt lat="52.25" lon="5.25"><name>Mühle</name></wpt>
<wpt lat="52.75" lon="5.75"><name>Farm</name></wpt>
<trk><trkseg><trkpt lat="52" lon="5"/><trkpt lat="53" lon="6"/></trkseg></trk></gpx>"""


def write(path, wkts=PLACES, crs="EPSG:4326", **options):
    shapes = shapely.from_wkt(wkts)
    columns = [np.array(NAMES, object), np.array([7, 9])]
    about = {"crs": crs, "geometry_type": shapes[0].geom_type, **options}
    pyogrio.raw.write(str(path), shapely.to_wkb(shapes), columns, ["name", "number"], **about)
    return path


def check(instance):
    assert (instance.labels, instance.on_globe) == (NAMES, True)
    assert instance.coordinates.ravel().tolist() == pytest.approx([5.25, 52.25, 5.75, 52.75])


def test_a_shapefile_under_a_name_that_gdal_would_take_apart(tmp_path):
    write(tmp_path / "a.shp", AREAS)
    for part in list(tmp_path.iterdir()):
        part.rename(tmp_path / f"b.zip!c{part.suffix.upper()}")
    instance = load(tmp_path / "b.zip!c.SHP", 0)
    check(instance)
    assert "from a shapefile, with a centroid for 2 areas" in gist(instance, "a")[0]


def test_zipped_shapefiles(tmp_path, refusal):
    write(tmp_path / "stops.shp", ["POINT (990000 200000)", "POINT (990300 200400)"], "EPSG:2263")
    write(tmp_path / "homes.shp")
    parts = sorted(tmp_path.iterdir())
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        for part in parts:
            archive.write(part, f"data/{part.name}")
    assert refusal(load, path, 0).endswith("'stops' may be meant; choose, as with --sheet homes")
    instance = load(path, 0, sheet="Stops")
    assert (instance.labels, instance.costs[0, 1], instance.reading.unit) == (NAMES, 500, "ft")


def test_a_shapefile_without_its_companions(tmp_path, refusal):
    path = write(tmp_path / "a.shp")
    assert refusal(load, path.with_suffix(".dbf"), 0).endswith("give its .shp file")
    for suffix in (".shx", ".prj", ".dbf"):
        path.with_suffix(suffix).unlink()
    assert load(path, 0, distance="great-circle").labels == (1, 2)
    assert ".dbf file, which has its ids" in refusal(load, path, 0, distance="euclidean", depot=2)
    assert not path.with_suffix(".shx").exists()


def test_a_geopackage_with_lines_and_a_key_of_the_users(tmp_path):
    path = write(tmp_path / "a.gpkg", ["LINESTRING (0 0, 1 1)"] * 2, layer="roads")
    write(path, layer="stops", layer_options={"FID": "number"})
    instance = load(path, 0, columns={"id": "number"})
    assert instance.labels == (7, 9)
    assert "from the layer 'stops' of a GeoPackage" in gist(instance, "a")[0]


def test_flatgeobuf(tmp_path):
    check(load(write(tmp_path / "a.fgb", layer_options={"SPATIAL_INDEX": "NO"}), 0))


def test_gpx_is_its_waypoints(save):
    check(load(save("a.xml", GPX), 0))


def test_kmz_with_its_own_sites(tmp_path):
    with zipfile.ZipFile(path := tmp_path / "a.kmz", "w") as archive:
        archive.writestr("doc.kml", KML)
        archive.writestr("images/icon.png", "")
    instance = load(path, 0, sites=path)
    check(instance)
    assert instance.demands.tolist() == [0, 1]


def test_an_id_of_the_users_beats_that_of_a_placemark(save):
    data = '<ExtendedData><Data name="ID"><value>{}</value></Data></ExtendedData><Point>'
    text = re.sub("<ExtendedData>.*", "", KML).replace("<Point>", data).format(7, 9)
    assert load(save("a.kml", text), 0).labels == (7, 9)


def test_a_file_that_points_to_another_is_not_followed(tmp_path, refusal):
    other = write(tmp_path / "other.gpkg")
    layer = f'<OGRVRTLayer name="other"><SrcDataSource>{other}</SrcDataSource></OGRVRTLayer>'
    with zipfile.ZipFile(path := tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.kml", f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>")
    assert refusal(load, path, 0).startswith("a.zip: cannot be read as KML")


def test_a_damaged_map(tmp_path, save, refusal):
    path = save("b.gpkg", write(tmp_path / "a.gpkg").read_bytes()[:5000])
    assert refusal(load, path, 0).startswith("b.gpkg: cannot be read as a GeoPackage")


def test_without_the_extra(save, refusal, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyogrio", None)
    message = "a.kml: this is KML; to read it, run: pip install 'cspbench[gis]'"
    assert refusal(load, save("a.kml", KML), 0) == message
