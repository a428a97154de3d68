import networkx as nx
import numpy as np
import pytest

from cspbench.graphs.flow import can_send, new_flow
from cspbench.graphs.support import build_support
from tests.priced.points import as_matrix, random_point


@pytest.mark.parametrize("seed", range(15))
def test_a_flow_that_is_passed_on_equals_networkx_for_each_source(seed):
    rng, n = np.random.default_rng(seed), 14
    point = build_support(n, *random_point(n, rng))
    matrix, sinks = as_matrix(point), np.array([0, 1])
    flow = new_flow(point, sinks)
    for _ in range(10):
        sources = 2 + rng.permutation(n - 2)[: rng.integers(1, 4)]
        graph = nx.from_numpy_array(matrix, edge_attr="capacity")
        graph.add_edges_from([*(("s", v) for v in sources), *(("t", v) for v in sinks)])
        value = nx.minimum_cut_value(graph, "s", "t")
        assert can_send(point, flow, sources, value - 1e-6, n)
        assert not can_send(point, flow, sources, value + 1e-6, n)
        assert matrix[flow.reached][:, ~flow.reached].sum() == pytest.approx(value)
