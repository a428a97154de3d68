import networkx as nx
import numpy as np
import pytest

from cspbench.paper.min_cut import min_cut, network_of
from tests.paper.points import mask, members, point_of, weight_across


def random_case(seed, shared):
    """Return a graph in 64ths, on which networkx is exact, and two sets with `shared` in common."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(8, 30))
    graph = nx.gnm_random_graph(n, int(rng.integers(0, 4 * n)), seed=seed)
    weights = {edge: rng.integers(1, 65) / 64 for edge in graph.edges}
    nx.set_edge_attributes(graph, weights, "capacity")
    order = rng.permutation(n).tolist()
    first, second = rng.integers(1, 4, 2)
    sources, sinks = order[: first + shared], order[first : first + shared + second]
    return graph, point_of(n, weights), set(sources), set(sinks)


def cut_between(point, sources, sinks, limit=1000.0):
    n = len(point.y)
    shore = np.empty(n, dtype=bool)
    weight = min_cut(network_of(point), mask(n, sources), mask(n, sinks), limit, shore)
    return weight, members(shore)


@pytest.mark.parametrize("shared", [0, 1, 2])
def test_flow_equals_networkx_and_the_shore_attains_it(shared):
    for seed in range(60):
        graph, point, sources, sinks = random_case(seed, shared)
        both = sources & sinks
        graph.remove_nodes_from(both)
        graph.add_edges_from([("s", v) for v in sources - both] + [(v, "t") for v in sinks - both])
        expected = nx.maximum_flow_value(graph, "s", "t") + weight_across(point, both)

        weight, shore = cut_between(point, sources, sinks)

        assert weight == expected == weight_across(point, shore, both)
        assert sources <= shore
        assert shore & sinks == both


def test_flow_stops_at_the_limit():
    path = point_of(3, {(0, 1): 1.0, (1, 2): 0.75})
    assert cut_between(path, {0}, {2}, 0.5)[0] == 0.5
    assert cut_between(path, {0}, {2}, 2.0) == (0.75, {0, 1})
