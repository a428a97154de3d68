"""What only one reading fits is taken in silence, and needs no option."""

import json

import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

STOPS = "id,lon,lat\nA,5.00,52.0\nB,5.01,52.0\nC,5.02,52.0\n"
HOMES = "id,lon,lat,{}\nh,5.01,52.001,{}\ng,5.02,52.002,{}\n"


@pytest.mark.parametrize(
    "rows",
    [
        "24,60\n25,61\n26,60",
        "0.8123,0.9123\n0.8323,0.9023",
        "0,0\n12.3456,7.8912\n15.2345,9.1234",
        "10.1234,80.5678\n70.1234,5.5678",
        "50.25,60.5\n52.75,61.25",
        "385000.123,6672000.456\n385100.123,6672100.456",
    ],
)
def test_a_plain_plane(save, rows):
    assert not load(save("a.csv", "x,y\n" + rows), 0).on_globe


def test_a_depot_at_the_origin_far_from_the_others(save):
    assert load(save("a.csv", "x,y\n0,0\n24.941,60.171\n24.952,60.182"), 0, depot=1).n == 3


def test_x_and_y_among_stops_in_degrees_are_degrees(save):
    homes = save("h.csv", "x,y\n5.0101,52.0011\n5.0202,52.0012")
    assert load(save("a.csv", STOPS), homes=homes, radius="200m").covers[:, 3:].sum() == 2


def test_coordinates_that_are_only_for_drawing_are_in_no_doubt(save):
    stops = save("a.csv", "x,y\n24.941,60.171\n24.952,60.182")
    assert load(stops, 0, travel=[[0, 3], [4, 0]]).costs[1, 0] == 4


@pytest.mark.parametrize(
    "table",
    [
        ",0,1,2\n0,0,3,4\n1,5,0,6\n2,7,8,0",
        ",Z,A,B,C\nZ,0,1,1,1\nA,1,0,3,4\nB,1,5,0,6\nC,1,7,8,0",
        "from,to,s\nA,B,3\nA,C,4\nB,A,5\nB,C,6\nC,A,7\nC,B,8\nA,Z,1",
        "id,source,target,cost,reverse_cost\n1,A,B,3,5\n2,A,C,4,7\n3,B,C,6,8",
        "from,to,AB time,BA time\nA,B,3,5\nC,A,7,4\nB,C,6,8",
    ],
)
def test_an_index_other_places_and_the_way_back(save, table):
    instance = load(save("a.csv", STOPS), 0, travel=save("t.csv", table))
    assert instance.costs.tolist() == [[0, 3, 4], [5, 0, 6], [7, 8, 0]]


@pytest.mark.parametrize(
    "table",
    [
        "from,to,km,oneway\na,b,1,no\nb,c,2,yes\nc,a,4,yes",
        "from,to,km,two_way\na,b,1,yes\nb,c,2,no\nc,a,4,no",
        "source,target,cost,reverse_cost\na,b,1,1\nb,c,2,-1\nc,a,4,-1",
        "from,to,km\na,b,1\nb,a,1\nb,c,2\nc,b,\nc,a,4\na,c,",
    ],
)
def test_streets_that_say_which_ways_they_go(save, table):
    assert load(save("a.csv", table), 0).costs.tolist() == [[0, 1, 3], [1, 0, 2], [4, 5, 0]]


def test_nines_past_the_radius_are_out_of_reach_either_way(save):
    homes, walks = save("h.csv", HOMES.format("", "", "")), ",A,B,C\nh,9999,50,9999\ng,9999,9999,60"
    instance = load(save("a.csv", STOPS), homes=homes, reach=save("w.csv", walks), radius=99)
    assert instance.covers[:, 3:].sum() == 2


def test_a_demand_above_the_number_of_stops_is_people(save):
    homes = save("h.csv", HOMES.format("demand", 2, 40))
    instance = load(save("a.csv", STOPS), 1, homes=homes, budget=1)
    assert (instance.demands[3:].tolist(), instance.weights[3:].tolist()) == ([1, 1], [2, 40])


def test_the_weight_of_a_home_that_has_none(save):
    homes = save("h.csv", HOMES.format("people", "", 4))
    assert load(save("a.csv", STOPS), 1, homes=homes, weight=3).weights[3:].tolist() == [3, 4]


@pytest.mark.parametrize(
    ("column", "options"),
    [
        (("radius", 0.8, ""), {"radius": "250m"}),
        (("Max walk (m)", 800, 250), {}),
        (("limit", 0.8, 0.25), {"columns": {"radius": "limit"}}),
    ],
)
def test_a_homes_own_radius(save, column, options):
    instance = load(save("a.csv", STOPS), homes=save("h.csv", HOMES.format(*column)), **options)
    assert instance.covers[:, 3:].sum(axis=0).tolist() == [3, 1]


@pytest.mark.parametrize(
    "column",
    [
        ("Required stop", "ja", "nein"),
        ("status", "required", "optional"),
        ("optional", "no", "yes"),
    ],
    ids=str,
)
def test_other_ways_to_require_a_stop(save, column):
    instance = load(save("a.csv", "x,y,{}\n0,0,{}\n3,4,{}".format(*column)), 1)
    assert (instance.stops, instance.required) == (2, (0,))


@pytest.mark.parametrize("header", ["origin,destination", "Haus,Haltestelle"])
def test_homes_cover_nothing_so_pairs_that_start_with_them_are_turned(save, header):
    homes, cover = save("h.csv", HOMES.format("", "", "")), save("c.csv", f"{header}\nh,B\ng,C")
    covers = load(save("a.csv", STOPS), homes=homes, cover=cover).covers
    assert covers[:, 3:].tolist() == [[0, 0], [1, 0], [0, 1]]


def test_under_required_no_is_optional(save):
    instance = load(save("a.csv", "x,y,Required,depot\n0,0,yes,0\n3,4,no,0\n6,8,,1"), 1)
    assert (instance.stops, instance.required, instance.depot) == (3, (0, 2), 2)


@pytest.mark.parametrize("reach", [None, "home,stop,m\n1 High St,B,9\nFarm,C,9"])
def test_households_at_one_address_all_count(save, reach):
    rows = "name,lon,lat,people\n" + "1 High St,5.01,52,2\n" * 3 + "Farm,5.02,52,5"
    layers = {"homes": save("h.csv", rows), "reach": reach and save("w.csv", reach)}
    instance = load(save("a.csv", STOPS), radius="10m", budget=9, **layers)
    assert (instance.covers[:, 3:] @ instance.weights[3:]).tolist() == [0, 6, 5]


def test_names_that_repeat_are_no_labels(save):
    instance = load(save("a.csv", "name,x,y\nMill,0,0\nMill,1,0\nInn,2,0"), 0, depot="Inn")
    assert (instance.labels, instance.names, instance.depot) == (
        (1, 2, 3),
        ("Mill", "Mill", "Inn"),
        2,
    )


def test_a_column_of_names(save):
    path = save("a.csv", "id,x,y,Ort\n1,0,0,Mill\n2,1,0,Inn")
    assert load(path, 0, columns={"name": "Ort"}).names == ("Mill", "Inn")


@pytest.mark.parametrize(("key", "walk"), [("distances", 130), ("durations", 121.6)])
def test_a_walk_includes_how_far_the_engine_moved_its_ends(save, key, walk):
    ends = {"sources": [{"distance": 20}], "destinations": [{"distance": 10}, {"distance": 0}]}
    reach = save("w.json", json.dumps({"code": "Ok", key: [[100, 500]], **ends}))
    instance = Instance.from_coordinates([(0, 0), (9, 0)], 1, homes=[(0, 1)], reach=reach)
    assert instance.distances([0], [2])[0, 0] == pytest.approx(walk)


@pytest.mark.parametrize(
    ("directions", "back"), [("1 1 1", 5), ("N E S", 5), ("both both both", 1)]
)
def test_a_direction_opens_the_way_back_only_if_it_says_both(save, directions, back):
    rows = "from,to,km,direction\na,b,1,{}\nb,c,2,{}\nc,a,3,{}".format(*directions.split())
    assert load(save("a.csv", rows), 0, one_way=True).costs[1, 0] == back
