import json

import pytest
from pyproj import Transformer

from cspbench.problem.model import NO_ROAD

pytestmark = pytest.mark.filterwarnings("error")

COSTS = [[0, 30, NO_ROAD], [40, 0, 50], [60, 70, 0]]
ROWS = [[0, 30, None], [40, 0, 50], [60, 70, 0]]
METRES = [[0, 300, None], [400, 0, 500], [600, 700, 0]]
PLACES = [[5.0, 52.0], [5.01, 52.0], [5.02, 52.0]]
TWO = {"travel": {"stops": "id,x,y\nA,0,0\nB,1,1"}, "stops": {}}
PAIRS = ["A,B,30", "B,A,40", "B,C,50", "C,A,60", "C,B,70"]


def pairs(header, row="{}"):
    return "\n".join([header, *map(row.format, PAIRS)])


def osrm(places=PLACES, snap=None, **more):
    points = [{"location": at} | ({} if snap is None else {"distance": snap}) for at in places]
    reply = {"code": "Ok", "durations": ROWS, "sources": points, "destinations": points}
    return json.dumps(reply | more)


def valhalla(verbose, places=PLACES):
    kilometres = [[cost and cost / 1000 for cost in row] for row in METRES]
    if not verbose:
        table = {"durations": ROWS, "distances": kilometres}
        return json.dumps({"sources_to_targets": table, "units": "kilometers"})
    table = [
        [{"from_index": i, "to_index": j, "time": t, "distance": kilometres[i][j]} for j, t in row]
        for i, row in enumerate(map(enumerate, ROWS))
    ]
    points = [{"lon": lon, "lat": lat} for lon, lat in places]
    return json.dumps({"sources_to_targets": table, "sources": points, "targets": [points]})


def openrouteservice():
    points = [None, *({"location": at, "snapped_distance": 1.5} for at in PLACES[1:])]
    reply = {"durations": ROWS, "distances": METRES, "sources": points, "destinations": points}
    return json.dumps(reply | {"metadata": {"query": {"units": "mi"}}})


TABLES = {
    "matrix": ",A,B,C\nA,0,30,\nB,40,0,50\nC,60,70,0",
    "by name, in another order": ",Farm,Depot,Mill\nMill,50,40,0\nFarm,0,60,70\nDepot,NA,0,30",
    "no labels": "0,30,inf\n40,0,50\n60,70,0",
    "labels above": "A;B;C\n0;30;2147483647\n40;0;50\n60;70;0",
    "labels before": "A 0 30 1e30\nB 40 0 50\nC 60 70 0",
    "times": ",A,B,C\nA,0:00:00,0:00:30,\nB,0:00:40,0:00:00,0:00:50\nC,0:01:00,0:01:10,0:00:00",
    "pairs": pairs("from,to,cost"),
    "pairs with a null": pairs("from_stop,to_stop,seconds") + "\nA,C,null",
    "pairs with distances": pairs("origin,destination,duration,distance", "{},999"),
    "pairs under other words": pairs("Strecke,Halt 1,Halt 2,Zeit (s)", "x,{}"),
    "pairs without a header": pairs(""),
    "pairs, the ends last": "Ziel,Start,s\nB,A,30\nA,B,40\nC,B,50\nA,C,60\nB,C,70\nC,A,\\N",
    "stacked by pandas": pairs(",,0"),
    "GraphHopper": json.dumps({"distances": METRES, "times": ROWS}),
    "rows in JSON": json.dumps(ROWS),
    "OSRM": osrm(distances=METRES),
    "OSRM, snapped far": osrm([[lon, lat + 0.002] for lon, lat in PLACES], snap=222),
    "Valhalla": valhalla(True, [[lon, lat + 0.002] for lon, lat in PLACES]),
    "Valhalla, concise": valhalla(False),
    "openrouteservice": openrouteservice(),
}


@pytest.mark.parametrize("name", TABLES)
def test_tables_as_tools_write_them(town, name):
    assert town(travel=TABLES[name]).costs.tolist() == COSTS


@pytest.mark.parametrize(
    ("text", "columns", "cost", "unit"),
    [
        (osrm(distances=METRES), {}, 30, "s"),
        (osrm(distances=METRES), {"cost": "distance"}, 300, "m"),
        (osrm(distances=METRES, durations=None), {}, 300, "m"),
        (valhalla(True), {"travel": "distances"}, 0.3, "km"),
        (valhalla(False), {"travel": "distance"}, 0.3, "km"),
        (openrouteservice(), {"travel": "distances"}, 300, "mi"),
        (pairs("from,to,minutes,km", "{},9"), {}, 30, "min"),
        (pairs("from,to,minutes,km", "{},9"), {"cost": "km"}, 9, "km"),
    ],
    ids=range(8),
)
def test_times_count_unless_the_distances_are_named(town, text, columns, cost, unit):
    instance = town(travel=text, columns=columns)
    assert (instance.in_user_units(instance.costs[0, 1]), instance.reading.unit) == (cost, unit)


@pytest.mark.parametrize(
    "text", [",A,B,C\nA,0,3,4\nB,,0,5\nC,,,0", "from,to,km\nB,A,3\nA,C,4\nB,C,5"]
)
def test_each_pair_listed_once_goes_both_ways(town, text):
    assert town(travel=text).costs.tolist() == [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def test_an_empty_cell_is_no_road_though_the_rest_is_symmetric(town):
    assert town(travel=",A,B,C\nA,0,3,\nB,3,0,\nC,4,5,0", depot="A").costs[0, 2] == NO_ROAD


def test_homes_go_by_straight_lines_and_without_homes_stops_go_by_road(town):
    with_homes = town(travel=TABLES["matrix"], radius=0.7)
    assert (with_homes.reading.unit, with_homes.reading.reach_unit) == ("", "km")
    assert with_homes.distances([1], [3])[0, 0] == pytest.approx(0.111, abs=1e-3)
    alone = town(homes=None, travel=TABLES["matrix"], radius=40)
    assert alone.covers.astype(int).tolist() == [[1, 1, 0], [1, 1, 0], [0, 0, 1]]
    assert alone.coordinates.tolist() == PLACES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (osrm(PLACES[::-1]), "in another order: its place 1 is 1,369 m from 'A', and fits 'C'"),
        (valhalla(True, [PLACES[1], PLACES[0], PLACES[2]]), "in another order"),
        (osrm([at[::-1] for at in PLACES]), "this is for other places"),
        (osrm([*PLACES[:2], [5.02, 52.003]], snap=4), "for other places: its place 3 is 334 m"),
        (osrm(PLACES[:2]), "there are 2 sources, but the table has 3"),
        (osrm(durations=[[0, 1], [1]]), "row 2 has 1 costs, and row 1 has 2"),
        (osrm(durations=[["0"]]), "row 1 of the table must be a list of numbers and nulls"),
        ('{"code": "TooBig", "message": "Too many"}', "engine's refusal, and no table: Too many"),
        ('{"error": {"code": 6004, "message": "Too large"}}', "no table: Too large"),
        ('{"sources_to_targets": [[{"to_index": 1}]]}', "lacks the pair from 0 to 0"),
        ('{"type": "Point"}', "expected the table of OSRM, Valhalla, openrouteservice or Google"),
        ('{"durations": [[0,\n', "line 2: not valid JSON"),
        ("0,1\n1,0", "this has 2 × 2 costs for 3 stops × 3 stops"),
        (",A,B,Z\nA,0,3,4\nB,3,0,5\nZ,4,5,0", "no costs for the stop 'C', and 'Z' is no stop"),
        (pairs("from,to,cost") + "\nA,C,-1", "line 7: the cost from 'A' to 'C' is -1"),
        (pairs("from,to,cost") + "\nA,Mill,9", "line 7: the cost from 'A' to 'B' differs from"),
        (pairs("from,to,a_cost,b_cost", "{},1"), "as with --column travel=a_cost"),
        ("home,stop,metres\nh1,A,3\nh2,B,4", "between homes and stops, so it goes in --reach"),
        ("Dear Ann,\nhere it is", "expected a matrix, or pairs under from, to"),
    ],
    ids=range(19),
)
def test_refusals(town, refusal, text, message):
    line = refusal(town, travel=text)
    assert line.startswith("travel.csv")
    assert message in line


def test_stops_across_a_street_are_told_apart_by_how_far_they_were_moved(town, refusal):
    # The kerbs are 3 m north and 7 m south of the road.
    north, south = "5,52.000027\n", "5,51.999937\n"
    points = [{"location": [5, 52], "distance": metres} for metres in (3, 7)]
    reply = json.dumps({"code": "Ok", "durations": [[0, 1], [90, 0]], "sources": points})
    assert town("lon,lat\n" + north + south, travel=reply).costs[1, 0] == 90
    assert "in another order" in refusal(town, "lon,lat\n" + south + north, travel=reply)


def test_a_column_that_no_table_has_is_refused(town, refusal):
    assert "unknown column 'distances'; did you mean 'durations'" in refusal(
        town, travel=osrm(), columns={"travel": "distances"}
    )
    assert "unknown column 'km'" in refusal(town, travel=osrm(), columns={"cost": "km"})


@pytest.mark.parametrize(
    ("corner", "is_turned"), [("to", True), ("To \\ From", True), ("From/To", False)]
)
@pytest.mark.parametrize("role", ["travel", "stops"])
def test_a_corner_may_say_that_the_rows_are_the_ends(town, role, corner, is_turned):
    instance = town(**{role: f"{corner},A,B\nA,0,40\nB,30,0"} | TWO[role], homes=None, k=0)
    assert instance.costs[0, 1] == (30 if is_turned else 40)


@pytest.mark.parametrize("sites", ["id,visit_cost\nB,0:01:30", "id,Visit cost (s)\nB,90"])
def test_visit_costs_are_converted_to_the_unit_of_the_travel(town, save, sites):
    instance = town(travel=pairs("from,to,minutes"), sites=save("s.csv", sites), visit_cost=2)
    assert (instance.visit_costs.tolist(), instance.decimals) == ([20, 15, 20], 1)


def test_a_reply_is_held_against_stops_in_a_projection(town, refusal):
    xy = map(
        Transformer.from_crs(4326, 32631, always_xy=True).transform, *zip(*PLACES, strict=True)
    )
    stops = "x,y,epsg" + "".join(f"\n{x},{y},32631" for x, y in xy)
    assert town(stops, travel=osrm(), radius=999).costs.tolist() == COSTS
    assert "in another order" in refusal(town, stops, travel=osrm(PLACES[::-1]))
