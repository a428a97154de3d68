import pytest

from cspbench.instance.load import load

pytestmark = pytest.mark.filterwarnings("error")

ROWS = "{0}\n5.25,52.25{1}\n5.75,52.75{2}\n"
GEO = "EDGE_WEIGHT_TYPE: {}\nNODE_COORD_SECTION\n1 5.25 52.25\n2 {} 52.55\n"


def table(header, first="", second=""):
    return ROWS.format(header, first, second)


@pytest.mark.parametrize(
    "text",
    [
        table("X,Y,Z,lat,lon", ",3,52.25,5.25", ",9,52.75,5.75"),
        table("X,Y,lat,lon", ",52.25,5.25", ",,"),
        table("POINT_X,POINT_Y,lat,lon", ",52.25,5.25", ",52.75,5.75"),
        table("decimalLongitude,decimalLatitude,verbatimLongitude,verbatimLatitude", ",5E,52N"),
        table("Y (lon),X (lat)"),
        table("X (°),Y (°)"),
        table("stop_lon,stop_lat,route_long_name", ",a", ",b"),
        "geom\nSRID=4326;POINT(5.25 52.25)\nSRID=4326;POINT Z (5.75 52.75 3)",
    ],
)
def test_headings_or_other_columns_say_degrees(save, text):
    instance = load(save("a.csv", text), radius=10)
    assert (instance.on_globe, instance.reading.unit) == (True, "km")
    assert instance.coordinates.tolist() == [[5.25, 52.25], [5.75, 52.75]]


def test_the_header_that_r_gives_unnamed_columns(save):
    assert load(save("a.csv", '"1","2"\n5,6\n70,8'), 0).n == 2


def test_geo_with_a_latitude_that_does_not_exist(save, refusal):
    path = save("a.tsp", GEO.format("GEO", 315))
    assert "line 4: the latitude 315 is not within ±90" in refusal(load, path, 0)
    assert not load(path, 0, distance="euclidean").on_globe


@pytest.mark.parametrize(
    ("text", "columns", "labels"),
    [
        ("stop_name,stop_id,stop_lat,stop_lon\nMill,S1,1,2\nMill,S2,3,4", None, ("S1", "S2")),
        ("POINT_X,POINT_Y,OBJECTID,Name\n1,2,7,a\n3,4,8,a", None, (7, 8)),
        ("x,y,site_id\n1,2,7\n3,4,8", None, (7, 8)),
        ("x,y,zone_code\n1,2,7\n3,4,8", None, (1, 2)),
        ("X,Y,id,name\n1,2,,a\n3,4,,b", None, ("a", "b")),
        ("id,O,N,Ort\n1,1,2,a\n2,3,4,b", {"x": "o", "y": "N", "id": "Ort"}, ("a", "b")),
    ],
)
def test_labels(save, text, columns, labels):
    assert load(save("a.csv", text), 0, columns=columns).labels == labels


@pytest.mark.parametrize(
    ("text", "columns", "message"),
    [
        ("a_lat,a_lon,b_lat,b_lon\n1,2,3,4", None, "may be 'a_lon' and 'a_lat' or 'b_lon' and"),
        ("lat_deg,lat_min,lon_deg,lon_min\n1,2,3,4", None, "'lat_min' is not in decimal degrees"),
        ("load_x,load_y\n1,2", None, "--column names columns with other headings"),
        ("0,1\n5,6\n7,8", None, "line 1: 0,1 may be a point, or the header that pandas gives"),
        ("east,north\n1,2", {"x": "eest", "y": "north"}, "'eest'; did you mean 'east'?"),
        ("x,y\n1,2", {"x": "y"}, "name the columns of both x and y"),
        ("x,y\n1,2", {"z z": "y"}, "unknown role of a column"),
    ],
)
def test_refusals(save, refusal, text, columns, message):
    assert message in refusal(load, save("a.csv", text), 0, columns=columns)
