import copy
import pickle
import tracemalloc

import networkx as nx
import numpy as np
import pytest

from cspbench.instance.model import Instance

NAN = float("nan")
POINTS = [(0, 0), (3, 0), (0, 4)]
COSTS = [[0, 3, 4], [3, 0, 5], [4, 5, 0]]


def test_the_three_constructors_agree():
    instances = [
        Instance.from_coordinates(POINTS, k=1),
        Instance.from_coordinates([(7, *point) for point in POINTS], k=np.int64(1)),
        Instance.from_matrix(COSTS, k=1),
        Instance.from_matrix(np.array(COSTS, dtype=np.uint8), k=1),
        Instance.from_matrix(np.array(COSTS) + np.diag([np.inf, NAN, -1]), k=1),
        Instance.from_graph(nx.from_numpy_array(np.array(COSTS)), k=1),
    ]
    assert len({instance.fingerprint for instance in instances}) == 1
    assert instances[0].costs.tolist() == COSTS
    assert {instance.labels for instance in instances} == {(0, 1, 2)}
    assert repr(instances[0]) == "Instance('points', n=3, k=1)"


def test_arrays_are_read_only_also_after_pickling():
    original = Instance.from_coordinates(POINTS, k=1)
    for instance in (original, pickle.loads(pickle.dumps(original)), copy.deepcopy(original)):
        assert instance.fingerprint == original.fingerprint
        for array in (instance.costs, instance.covers, instance.coordinates):
            with pytest.raises(ValueError, match="read-only"):
                array[0, 0] = 1


def test_the_callers_arrays_stay_the_callers():
    matrix, points = np.array(COSTS) + np.eye(3), np.array(POINTS, dtype=float)
    instance = Instance.from_matrix(matrix, k=1, coordinates=points)
    assert matrix[0, 0] == 1
    matrix[0, 1] = points[1, 0] = 99
    assert instance.costs[0, 1] == instance.coordinates[1, 0] == 3


def test_rounding_noise_is_not_asymmetry():
    assert Instance.from_matrix([[0, 0.1 + 0.2], [0.3, 0]], k=0).costs.tolist() == [[0, 3], [3, 0]]


def test_a_missing_edge_costs_the_shortest_path_and_a_given_edge_its_weight():
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(
        [("a", "b", 1), ("b", "a", 7), ("b", "c", 2), ("a", "c", 10), ("c", "d", 4), ("d", "d", 1)]
    )
    instance = Instance.from_graph(graph, k=0)
    assert instance.labels == ("a", "b", "c", "d")
    assert instance.costs[0].tolist() == [0, 1, 10, 7]


def test_a_grid_graph_with_hops_and_positions():
    graph = nx.grid_2d_graph(2, 2)
    nx.set_node_attributes(graph, {node: node for node in graph}, "pos")
    instance = Instance.from_graph(graph, weight=None, cover={(0, 0): [(1, 1)]})
    assert instance.labels[3] == "(1, 1)"
    assert instance.costs[0].tolist() == [0, 1, 1, 2]
    assert instance.covers[0].tolist() == [True, False, False, True]
    assert instance.coordinates[1].tolist() == [0, 1]


@pytest.mark.parametrize(
    ("constructor", "data", "options", "message"),
    [
        ("coordinates", [], {}, "points: there are no vertices"),
        ("coordinates", 5, {}, "rows of real numbers"),
        ("coordinates", [(0, 0), (1,)], {}, "rows of real numbers"),
        ("coordinates", [("0", "1")], {}, "rows of real numbers"),
        ("coordinates", [(1j, 0)], {}, "rows of real numbers"),
        ("coordinates", np.zeros((2, 5)), {}, "2 or 3 coordinates, not 5"),
        ("coordinates", [(0, 0), (NAN, 1)], {}, "nan in row 1 is not finite"),
        ("coordinates", [(0, 0), (1e200, 1)], {}, "past the limit"),
        ("coordinates", np.zeros((10_001, 2)), {}, "past the limit of 10,000"),
        ("coordinates", POINTS, {"labels": "ab"}, "2 labels for 3 vertices"),
        ("coordinates", POINTS, {"labels": [1, "1", 2]}, "the id '1' is repeated"),
        ("coordinates", POINTS, {"labels": ["a", "b", "\x1b[2J"]}, "control character"),
        ("coordinates", POINTS, {"labels": ["a", "b", " "]}, "empty id"),
        ("matrix", [[0, 1, 2], [1, 0, 3]], {}, "square matrix, not 2 × 3"),
        ("matrix", [[0, -1], [-1, 0]], {}, "is -1, but costs must not be negative"),
        ("matrix", [[0, 1], [NAN, 0]], {"depot": 0}, "1 (no road leads from it back to 0)"),
        ("matrix", [[0, None], [None, 0]], {}, "no part of the roads serves all"),
        ("matrix", COSTS, {"sheet": "a"}, "sheet is given, but this is no workbook"),
        ("matrix", COSTS, {"coordinates": POINTS[:2]}, "3 pairs of finite numbers"),
        ("graph", COSTS, {}, "expected a networkx graph"),
        ("graph", nx.Graph(), {}, "no vertices"),
        ("graph", nx.Graph([(0, 1)]), {}, "the edge from 0 to 1 has no 'weight'"),
        ("graph", nx.Graph([(0, 1, {"weight": -2})]), {}, "costs -2"),
        ("graph", nx.Graph([(0, 1), (2, 3)]), {"weight": None}, "serves 2 can also reach 0"),
    ],
)
def test_bad_input(refusal, constructor, data, options, message):
    assert message in refusal(getattr(Instance, f"from_{constructor}"), data, k=0, **options)


def test_building_needs_little_more_memory_than_the_result():
    points = np.random.default_rng(0).random((2000, 2))
    tracemalloc.start()
    instance = Instance.from_coordinates(points, k=7)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1.3 * (instance.costs.nbytes + instance.covers.nbytes)
