import json

import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

STOPS = "id,x,y\n1,0,0\n2,10,0\n3,20,0\n"
HOMES = "id,x,y,demand,population\n1,10,1,1,7\n2,20,1,,\n3,15,0,2,0.5\n"
OURS = {"demand": "demand"}


def test_two_files_are_the_instance_that_one_with_sites_is(town, save):
    instance = town(STOPS, HOMES, radius=5, depot=1, columns=OURS)
    assert instance.labels == (1, 2, 3, 1, 2, 3)
    assert (instance.stops, instance.depot) == (3, 0)
    assert instance.demands.tolist() == [0, 0, 0, 1, 1, 2]
    assert (instance.weights[3:].tolist(), instance.weight_decimals) == ([70, 10, 5], 1)
    rows = "a,0,0,,0\nb,10,0,,0\nc,20,0,,0\nd,10,1,never,\ne,20,1,never,\nf,15,0,never,2\n"
    one = save("one.csv", "id,x,y,visit,demand\n" + rows)
    assert load(one, radius=5, sites=one, depot="a").fingerprint == instance.fingerprint


def test_names_are_kept_where_there_are_any(town):
    assert town(radius=0.7).names == ("Depot", "Mill", "Farm", "", "", "", "")
    assert town(STOPS, HOMES, radius=5, columns=OURS).names == ()


def test_sites_name_the_stop_where_a_home_shares_its_label(town):
    instance = town(
        STOPS,
        HOMES + "9,0,1,,\n",
        radius=5,
        sites={1: {"demand": 1}, 9: {"demand": 0}},
        columns=OURS,
    )
    assert instance.demands.tolist() == [1, 0, 0, 1, 1, 2, 0]


def test_the_file_of_homes_as_sites_is_about_the_homes(town, tmp_path):
    instance = town(STOPS, HOMES, radius=5, sites=tmp_path / "homes.csv")
    assert instance.demands.tolist() == [0, 0, 0, 1, 1, 2]


def test_a_stop_covers_its_k_nearest_homes(town):
    covers = town(STOPS, "x,y\n0,30\n20,30\n", k=1).covers
    assert covers.astype(int).tolist() == [[1, 0, 0, 1, 0], [0, 1, 0, 0, 1], [0, 0, 1, 0, 1]]


def test_homes_as_geojson_and_as_numbers(town):
    point = {"type": "Point", "coordinates": [5.02, 52.001]}
    feature = {"type": "Feature", "geometry": point, "properties": {"id": "h", "population": 9}}
    instance = town(homes=json.dumps(feature), radius=0.2)
    assert (instance.covers[:, 3].tolist(), instance.weights[3]) == ([False, False, True], 9)
    instance = Instance.from_coordinates([(0, 0), (9, 0)], radius=2, homes=[(9, 1)])
    assert instance.distances([1], [2]).tolist() == [[1]]


@pytest.mark.parametrize(
    ("homes", "columns"),
    [("a,b\n3,4\n", {}), ("x,y\n3,4\n", {}), ("p,q\n3,4\n", {"home_x": "p", "home_y": "q"})],
)
def test_a_column_named_for_the_stops_serves_homes_that_have_it(town, homes, columns):
    instance = town("a,b\n0,0\n90,0\n", homes, radius=5, columns={"x": "a", "y": "b"} | columns)
    assert instance.distances([0], [2]).tolist() == [[5]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"homes": "x,y\n1000,2000\n"}, "homes.csv: the homes are in a plane of 2 axes and the"),
        ({"homes": "from,to,km\na,b,1\n"}, "the homes must be points, but this is pairs"),
        ({"homes": "id,node id,lat,lon\n1,2,3,4\n"}, "as with --column home_id=id"),
        ({"depot": "h1"}, "the depot 'h1' is never to be visited, as it is one of the homes"),
        ({"sites": {"h1": {"visit": "required"}}}, "must be never, as it is one of the homes"),
        ({"stops": ",a,b\na,0,1\nb,1,0\n"}, "does not say how far the homes are; give --reach"),
        (
            {"stops": STOPS, "homes": HOMES, "cover": {1: [2]}, "columns": OURS},
            "cannot tell the stop '1' from",
        ),
        ({"homes": None, "homes_sheet": "a"}, "--homes-sheet is given, but no --homes"),
    ],
)
def test_refusals(town, refusal, options, message):
    assert message in refusal(town, **options)


@pytest.mark.parametrize(
    ("rows", "weights"),
    [
        ("stop,weight\n2,5", [1, 5, 1, 1, 1, 1, 1]),
        ("home_id,weight\n2,5", [1, 1, 1, 1, 5, 1, 1]),
        ("id,weight\n1,5\n2,6\n3,7\n4,8", [1, 1, 1, 5, 6, 7, 8]),
    ],
)
def test_sites_may_show_that_a_shared_label_is_the_homes(town, save, rows, weights):
    instance = town(STOPS, "x,y\n0,1\n9,1\n20,1\n21,1", radius=2, sites=save("s.csv", rows))
    assert instance.weights.tolist() == weights


def test_a_first_column_of_people_is_no_label(town):
    instance = town(STOPS, "people,x,y\n2,0,1\n1,9,1", radius=2)
    assert (instance.labels[3:], instance.weights[3:].tolist()) == ((1, 2), [2, 1])
