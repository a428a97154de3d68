import networkx as nx
import numpy as np
import pytest

from cspbench import Instance, load

STREETS = "from,to,km\nA,J,1\nJ,K,1\nK,B,1\nA,C,10\nC,B,10\n"
JUNCTIONS = {name: {"visit": "never", "demand": 0} for name in "JK"}


def leg(instance, start, end):
    start, end = map(instance.labels.index, (start, end))
    passed = [instance.labels[vertex] for vertex in instance.via(start, end)]
    return instance.in_user_units(instance.costs[start, end]), passed


@pytest.mark.parametrize("rule", ["min", "mean", "max"])
@pytest.mark.parametrize("is_travel", [False, True])
def test_a_way_passes_junctions(save, rule, is_travel):
    streets = save("streets.csv", STREETS)
    places = save("places.csv", "id,x,y\nA,0,0\nJ,1,0\nK,2,0\nB,3,0\nC,1,9\n")
    source, travel = (places, streets) if is_travel else (streets, None)
    instance = load(source, 0, travel=travel, sites=JUNCTIONS, symmetric=rule)
    assert leg(instance, "B", "A") == (3, ["K", "J"])
    assert instance.one_way[instance.labels.index("B"), 0] == 3


def test_streets_between_junctions_must_say_which_ways_they_go(save, refusal):
    path = save("streets.csv", "from,to,km\nA,J,1\nJ,B,2\nB,K,3\nK,A,4\n")
    assert "give --symmetric min for both, or --one-way" in refusal(load, path, 0, sites=JUNCTIONS)
    assert leg(load(path, 0, sites=JUNCTIONS, one_way=True), "B", "A") == (7, ["K"])


def test_a_mark_between_junctions_is_in_doubt(save, refusal):
    path = save("streets.csv", STREETS.replace("J,K,1", "J,K,9999"))
    options = {"sites": JUNCTIONS, "symmetric": "min"}
    assert "line 3: the cost from 'J' to 'K' is 9999" in refusal(load, path, 0, **options)
    assert leg(load(path, 0, no_road=9999, **options), "A", "B") == (20, ["C"])


@pytest.mark.parametrize("more", ["A,C,4", "C,A,4\nC,A,12", "A,C,4\nA,C,-1"])
def test_of_parallel_streets_the_cheapest_counts(save, more):
    instance = load(save("streets.csv", STREETS + more), 0, symmetric="min", no_road=-1)
    assert leg(instance, "A", "C") == leg(instance, "C", "A") == (4, [])


def test_a_table_of_the_stops_pairs_has_no_way_through_a_home(save):
    table = "from,to,km\nA,B,9\nB,A,9\nB,C,9\nC,B,9\nA,C,9\nA,J,1\nJ,A,1\nC,J,1\nJ,C,1\n"
    instance = load(save("pairs.csv", table), 0, sites={"J": JUNCTIONS["J"]})
    assert leg(instance, "C", "A") == (18, ["B"])


@pytest.mark.parametrize("seed", range(5))
def test_a_list_of_streets_is_the_instance_of_its_graph(save, seed):
    edges = nx.connected_watts_strogatz_graph(14, 4, 0.3, seed=seed).edges
    random = np.random.default_rng(seed)
    rows = [(f"v{one}", f"v{other}", random.integers(1, 30)) for one, other in edges]
    path = save("streets.csv", "from,to,km\n" + "\n".join(",".join(map(str, r)) for r in rows))
    sites = {f"v{home}": {"visit": "never"} for home in range(8)}
    options = {"radius": 40, "sites": sites, "skip_unreachable": True}
    listed = load(path, symmetric="min", **options)
    graph = nx.empty_graph(listed.labels)
    graph.add_weighted_edges_from(rows)
    assert listed.fingerprint == Instance.from_graph(graph, **options).fingerprint


def test_zeros_among_the_stops_are_still_in_doubt(save, refusal):
    table = "from,to,km\nA,B,70\nB,A,70\nB,C,8\nC,B,8\nA,C,0\nC,A,0\nA,J,1\nJ,K,1\n"
    assert "give --no-road 0" in refusal(load, save("pairs.csv", table), 0, sites=JUNCTIONS)
