"""One-way and missing costs in the instance's own input."""

import gzip

import networkx as nx
import numpy as np
import pytest

from cspbench.instance.load import load
from cspbench.instance.model import Instance
from cspbench.instance.options import NO_COVER
from cspbench.problem.model import NO_ROAD

pytestmark = pytest.mark.filterwarnings("error")

ROWS = [[0, 3, None], [4, 0, 5], [6, 9, 0]]
COSTS = [[0, 3, NO_ROAD], [4, 0, 5], [6, 9, 0]]
ATSP = """TYPE: {}\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX
EDGE_WEIGHT_SECTION\n9999 3 2147483647\n4 9999 5\n6 9 9999\n"""


@pytest.mark.parametrize("gap", [None, np.nan, np.inf, 2**31 - 1])
def test_a_matrix_is_taken_as_it_is(gap):
    instance = Instance.from_matrix([[0, 3, gap], *ROWS[1:]], k=0, direct_legs=True)
    assert instance.costs.tolist() == COSTS
    assert instance.distances([0], [1, 2]).tolist() == [[3, np.inf]]


@pytest.mark.parametrize(
    "text", [",a,b,c\na,0,3,\nb,4,0,5\nc,6,9,0", "from,to,s\na,b,3\nb,a,4\nb,c,5\nc,a,6\nc,b,9"]
)
def test_a_gap_in_a_table_is_no_road(save, text):
    assert load(save("a.csv", text), k=0, direct_legs=True).costs.tolist() == COSTS


def test_atsp_and_agtsp_files(save):
    path = save("a.atsp.gz", gzip.compress(ATSP.format("ATSP").encode()))
    assert load(path, k=0, direct_legs=True).costs.tolist() == COSTS
    path = save("a.gtsp", ATSP.format("AGTSP") + "GTSP_SET_SECTION\n1 1 2 -1\n2 3 -1\n")
    instance = load(path, exactly_once=True, direct_legs=True)
    assert (instance.costs.tolist(), instance.covers[0].tolist()) == (COSTS, [True, True, False])


def test_a_directed_graph_is_completed_by_its_paths():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("a", "b", 1), ("b", "c", 2), ("c", "a", 4), ("c", "d", 8)])
    instance = Instance.from_graph(graph, k=3, depot="a")
    assert instance.costs.tolist() == [[0, 1, 3, 11], [6, 0, 2, 10], [4, 5, 0, 8], [-1, -1, -1, 0]]


def test_cover_goes_by_the_cost_from_the_stop():
    for rule in ({"radius": 3}, {"k": 2}):
        assert Instance.from_matrix(ROWS, **rule, direct_legs=True).covers[0].tolist() == [
            True,
            True,
            False,
        ]
    assert Instance.from_matrix(ROWS, radius=3).covers[1].tolist() == [False, True, False]


@pytest.mark.parametrize(("rule", "cost"), [("min", 6), ("mean", NO_ROAD), ("max", NO_ROAD)])
def test_only_the_least_of_two_directions_does_with_one(rule, cost):
    instance = Instance.from_matrix(ROWS, radius=0, direct_legs=True, symmetric=rule)
    assert instance.costs[0, 2] == instance.costs[2, 0] == cost
    assert instance.one_way[0, 2] == np.inf


def test_a_large_matrix_is_made_symmetric_throughout():
    costs = np.random.default_rng(0).integers(1, 99, (300, 300)) * 2 * (1 - np.eye(300))
    assert (Instance.from_matrix(costs, k=0, direct_legs=True).costs == costs).all()
    assert (
        Instance.from_matrix(costs, k=0, direct_legs=True, symmetric="mean").costs
        == (costs + costs.T) / 2
    ).all()


def test_two_layers_numbered_from_1_are_not_taken_for_one(save, refusal):
    rows = [
        f"{home},{stop},{(7 * home + 5 * stop) % 11 + 1}"
        for home in (1, 2, 3)
        for stop in (1, 2, 3, 4)
    ]
    path = save("a.csv", "\n".join(["from,to,metres", *rows]))
    assert "give the stops as the instance, with --homes" in refusal(load, path, k=1)


def test_the_short_time_within_a_zone_is_no_second_layer(save):
    assert (
        load(save("a.csv", ",a,b,c\na,1,3,4\nb,5,2,6\nc,7,8,1"), k=0, direct_legs=True).costs[1, 0]
        == 5
    )


def test_a_dead_end_is_driven_out_of_again_and_a_listed_cost_stays(save):
    rows = ["Depot,A,5", "A,B,4", "Depot,B,60", "A,Farm,2"]
    path = save("a.csv", "\n".join(["from,to,minutes", *rows]))
    instance = load(path, 0, symmetric="min")
    assert instance.costs.tolist() == [[0, 5, 60, 7], [5, 0, 4, 2], [60, 4, 0, 6], [7, 2, 6, 0]]
    assert [instance.via(*leg) for leg in [(3, 2), (0, 2), (0, 1)]] == [[1], [], []]


@pytest.mark.parametrize("seed", range(8))
def test_a_detour_is_the_cheapest_way_through_stops_and_passes_no_home(seed):
    rng = np.random.default_rng(seed)
    costs = np.where(rng.random((8, 8)) < 0.6, np.inf, rng.integers(0, 9, (8, 8)))
    np.fill_diagonal(costs, 0)
    instance = Instance.from_matrix(costs, cover=NO_COVER, sites={7: {"visit": "never"}})
    roads = costs[:7, :7]
    cheapest = roads.copy()
    for stop in range(7):
        cheapest = np.minimum(cheapest, cheapest[:, [stop]] + cheapest[stop])
    expected = np.nan_to_num(np.where(np.isinf(roads), cheapest, roads), posinf=NO_ROAD)
    assert (instance.costs == expected).all()
    for start, end in np.argwhere(expected != NO_ROAD).tolist():
        way = [start, *instance.via(start, end), end]
        assert roads[way[:-1], way[1:]].sum() == expected[start, end]


def test_a_graphs_ways_may_pass_its_homes():
    instance = Instance.from_graph(nx.path_graph(3), 1, weight=None, sites={1: {"visit": "never"}})
    assert (instance.costs[0, 1], instance.via(0, 1)) == (2, [2])
