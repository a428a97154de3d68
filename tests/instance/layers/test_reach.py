import json
import pickle
import tracemalloc

import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance

pytestmark = pytest.mark.filterwarnings("error")

INF = np.inf
WALKS = [[INF, INF, INF, 250], [110, 800, INF, INF], [650, 0, 690, INF]]
BY_HOME = [[None, 110, 650], [None, 800, 0], [None, None, 690], [250, None, None]]
PAIRS = [("h1", "B", 110), ("h1", "C", 650), ("h2", "B", 800), ("h2", "C", 0)]
PAIRS += [("h3", "C", 690), ("h4", "A", 250)]
NUMBERED = {"stops": "x,y\n0,0\n1,0\n2,0\n", "homes": "x,y\n0,1\n1,1\n2,1\n3,1\n"}


def pairs(header, row="{0},{1},{2}"):
    return "\n".join([header, *(row.format(*pair) for pair in PAIRS)])


def numbered(text):
    return text.translate(str.maketrans("ABC", "123", "h"))


TABLES = {
    "home first": pairs("home,stop,metres"),
    "stop first": pairs("stop_id;address;distance", "{1};{0};{2},0"),
    "from and to": pairs("from_id,to_id,travel_time") + "\nh1,A,\nh2,A,2147483647",
    "to and from": pairs("origin,destination,duration,distance", "{1},{0},9,{2}"),
    "both ways": pairs("from,to,m", "{0},{1},{2}\n{1},{0},999") + "\nh1,h2,5",
    "by content": pairs("distance,name,DestinationName,demand", "{2},{1},{0},77"),
    "by name": pairs("home,stop,m").replace("B", "Mill"),
    "in capitals": pairs("home,stop,m").replace("B", "MILL").replace("h1", "H1"),
    "a pivot": "stop,A,B,C\nhome,,,\nh1,,110,650\nh2,,800,0\nh3,,,690\nh4,250,,",
    "no header": pairs(""),
    "rows of homes": ",A,B,C\nh1,,110,650\nh2,,800,0\nh3,,,690\nh4,250,,",
    "rows of stops": "Walks\n\nstop\th4\th3\th2\th1\nC\t\t690\t0\t650\nB\t\t\t800\t110\nA\t250",
    "as R writes": '"A" "B" "C"\n"h1" NA 110 650\n"h2" NA 800 0\n"h3" NA NA 690\n"h4" 250 NA NA',
    "labels above": "A,B,C\n,110,650\n,800,0\n,,690\n250,,",
    "labels before": "h1,,110,650\nh2,,800,0\nh3,,,690\nh4,250,,",
    "no labels": ",110,650\n,800,0\n,,690\n250,,",
    "no labels, turned": ",,,250\n110,800,,\n650,0,690,",
    "OSRM": json.dumps({"code": "Ok", "distances": BY_HOME, "durations": [[1] * 3] * 4}),
}


def walks(instance):
    return instance.distances(range(3), range(3, 7)).tolist()


@pytest.mark.parametrize("name", TABLES)
def test_tables_as_tools_write_them(town, name):
    instance = town(reach=TABLES[name])
    assert walks(instance) == walks(pickle.loads(pickle.dumps(instance))) == WALKS
    assert (instance.covers[:, 3:] == (np.array(WALKS) <= 700)).all()
    assert (instance.covers[:, :3] == np.eye(3)).all()


@pytest.mark.parametrize(
    "name", ["home first", "stop first", "to and from", "rows of homes", "rows of stops"]
)
def test_layers_that_are_both_numbered_from_1(town, name):
    text = numbered(TABLES[name]).replace("ome,", "home,")
    assert walks(town(**NUMBERED, reach=text)) == WALKS


def test_as_many_homes_as_stops_need_headings_or_coordinates(town, refusal):
    places = {"stops": "lon,lat\n5,52\n5.1,52\n", "homes": "lon,lat\n5,52.1\n5.1,52.1\n"}
    rows = "\n1,1,1\n1,2,2\n2,1,3\n2,2,4"
    for text in ("from,to,m" + rows, "1,2\n3,4", ",1,2\n1,1,2\n2,3,4"):
        assert "either side of this table may be the homes" in refusal(town, **places, reach=text)
    homes = [{"location": [5, 52.1]}, {"location": [5.1, 52.1]}]
    reply = json.dumps({"code": "Ok", "distances": [[1, 2], [3, 4]], "sources": homes})
    for text, columns in [
        ("home,stop,m" + rows, {}),
        ("from,to,m" + rows, {"home": "from", "stop": "to"}),
        ("stop,1,2\n1,1,3\n2,2,4", {}),
        (reply, {}),
    ]:
        instance = town(**places, reach=text, columns=columns)
        assert instance.distances([0, 1], [2, 3]).tolist() == [[1, 3], [2, 4]]


def test_k_takes_no_home_that_is_out_of_reach(town):
    covers = town(reach=TABLES["home first"], k=3).covers
    assert (covers[:, 3:] == np.isfinite(WALKS)).all()


def test_stops_may_come_from_a_matrix_and_homes_from_sites(town):
    matrix = ",A,B,C\nA,0,1,2\nB,3,0,4\nC,5,6,0"
    assert walks(town(stops=matrix, reach=TABLES["home first"])) == WALKS
    one = "id,x,y\nh1,0,0\nA,1,0\nB,2,0\nh2,3,0\nh3,4,0\nC,5,0\nh4,6,0"
    sites = {f"h{number}": {"visit": "never"} for number in range(1, 5)}
    for name in ("home first", "to and from", "no labels"):
        assert walks(town(stops=one, homes=None, sites=sites, reach=TABLES[name])) == WALKS


def test_without_homes_the_way_to_the_stop_counts():
    reach = [[0, 1, None], [9, 0, None], [None, None, 0]]
    instance = Instance.from_coordinates([(0, 0), (1, 0), (2, 0)], radius=2, reach=reach)
    assert instance.covers.astype(int).tolist() == [[1, 0, 0], [1, 1, 0], [0, 0, 1]]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"reach": pairs("stop,home,m")}, "'h1' is the id or name of none of the stops"),
        ({"reach": "home,stop,m\n0,1,5\n1,2,5\n2,3,5"} | NUMBERED, "this counts from 0"),
        ({"reach": ",P,Q,R\nh1,1,2,3\nh2,1,2,3"}, "'P' is the id or name of none of the stops"),
        ({"reach": ",A,B,C\n,m,m,m\nh1,1,2,3"}, "the matrix has the label 'm' twice"),
        ({"reach": "home,stop,m\nh1,A,1\n,B,2"}, "line 3: the column 'home' has an empty cell"),
        ({"reach": "home,stop,metres\nh1,,1\nh2,,2"}, "the column 'stop' is empty"),
        ({"reach": "home,stop,metres\nh1,A,\nh2,B,"}, "the column 'metres' is empty"),
        ({"reach": "home\tstop\tm\nh1\tA\t123\nh2\tA\t1.068"}, "write 1.0680 or 1068"),
        ({"reach": "home,stop,metres\n"}, "line 1: there are no rows under the header"),
        ({"reach": "home,metres\nh1,1\nh2,2"}, "beside 'home', there is no column of stops"),
        ({"reach": "stop,metres\nA,1\nB,2"}, "beside 'stop', there is no column of homes"),
        ({"reach": "home,stop\nh1,A\nh2,B"}, "no column of costs; pairs that only say who"),
        ({"reach": "1,2\n3,4"}, "this has 2 × 2 costs for 4 homes × 3 stops"),
        ({"reach": "from,to,m\nh1,A,\nA,B,5"}, "there is no distance between a home and a stop"),
        ({"reach": ",A,B,C\nh1,0,1,1\nh2,1,0,0"}, "no distances; give it as --cover"),
        ({"reach": ",A,B\nh1,1,2,3"}, "line 2: expected 2 costs, not 3"),
        ({"reach": "home,stop,m\nh1,A,1"}, "'h2' (no stop covers it, or has a distance to it)"),
        ({"reach": TABLES["home first"], "radius": 300}, "a radius of 690 would serve all"),
    ],
    ids=range(18),
)
def test_refusals(town, refusal, options, message):
    assert message in refusal(town, **options)


def test_a_sparse_table_takes_memory_by_its_rows(town):
    stops, homes = (
        "x,y\n" + "\n".join(f"{number},0" for number in range(size)) for size in (500, 3000)
    )
    reach = "home,stop,m\n" + "\n".join(f"{home + 1},{home % 500 + 1},1" for home in range(3000))
    tracemalloc.start()
    instance = town(stops, homes, reach=reach)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert instance.covers.sum() == 3500
    assert peak < 8 * 500 * 3000  # what the distances of all pairs would take alone


@pytest.mark.parametrize(
    ("sources", "destinations"), [("hs", "hs"), ("h", "sh"), ("h", "hs"), ("hs", "s"), ("s", "sh")]
)
def test_coordinates_show_what_a_request_listed(town, sources, destinations):
    places = town().coordinates.tolist()
    square = np.full((7, 7), None)
    square[3:, :3], square[:3, 3:] = BY_HOME, np.transpose(BY_HOME)
    layers = {"s": [0, 1, 2], "h": [3, 4, 5, 6]}
    rows, columns = ([v for one in side for v in layers[one]] for side in (sources, destinations))
    reply = {
        "code": "Ok",
        "distances": square[np.ix_(rows, columns)].tolist(),
        "sources": [{"location": places[vertex]} for vertex in rows],
        "destinations": [{"location": places[vertex]} for vertex in columns],
    }
    assert walks(town(reach=json.dumps(reply))) == WALKS


def test_one_zero_between_distant_places_is_in_doubt(save, refusal):
    stops, homes = (
        save("s.csv", "id,x,y\nA,0,0\nB,90,0\n"),
        save("h.csv", "id,x,y\nH,0,0\nI,80,0\n"),
    )

    def covers(cells, **options):
        reach = save("w.csv", "home,A,B\nH,{},{}\nI,95,12\n".format(*cells))
        return load(stops, homes=homes, reach=reach, radius=20, **options).covers[:, 2]

    assert covers((0, 99)).tolist() == [True, False]
    assert "--no-road 0" in refusal(covers, (3, 0))
    assert covers((3, 0), no_road=0).tolist() == [True, False]
