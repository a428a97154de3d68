import networkx as nx
import numpy as np
import pytest

import cspbench
from cspbench.graphs.support import build_support, tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.separation.nested import grow, nested_cuts
from tests.priced.points import (
    all_edges,
    as_matrix,
    left_side,
    random_point,
    relaxation_at,
    required_of,
    sure,
)


@pytest.mark.parametrize("seed", range(10))
def test_a_side_grows_in_the_order_of_distance_up_to_a_vertex_that_is_kept_out(seed):
    rng, n = np.random.default_rng(seed), 12
    lengths = build_support(n, all_edges(n), 0.1 + rng.random(len(all_edges(n))))
    point, side = build_support(n, *random_point(n, rng)), np.arange(n) < 2
    distance = nx.multi_source_dijkstra_path_length(nx.Graph(as_matrix(lengths)), {0, 1})
    expected = sorted(range(2, n), key=distance.get)
    order, crossing = grow(lengths, point, side, np.array([0, expected[7]]))
    assert order.tolist() == expected[:7]
    for v, level in zip(order, crossing, strict=True):
        side[v] = True
        assert level == pytest.approx(as_matrix(point)[side][:, ~side].sum())


def test_nested_cuts_fill_the_space_between_two_subtours_and_keep_their_anchors_apart():
    n = 60
    ends = {0: [0, 1, 2], n - 1: [n - 3, n - 2, n - 1]}
    instance = cspbench.Instance.from_matrix(
        abs(np.arange(n)[:, None] - np.arange(n)),
        cover={v: [end] for end, members in ends.items() for v in members},
        sites={v: {"demand": int(v in ends)} for v in range(n)},
    )
    subtours = np.vstack([tour_edges(np.array(members)) for members in ends.values()])
    line = np.column_stack((np.arange(2, n - 3), np.arange(3, n - 2))).astype(np.uint16)
    x = np.concatenate((np.ones(len(subtours)), np.zeros(len(line))))
    relaxation = relaxation_at(instance, np.vstack((subtours, line)), x)
    required = required_of(instance)
    found = inequalities.connect(np.arange(3), sure(0), sure(1))
    point, rng = relaxation.point(), np.random.default_rng(0)
    cuts = nested_cuts(relaxation, point, required, [found], 0.01, rng)
    assert len({tuple(cut.arguments[0]) for cut in cuts}) == 4
    for cut in cuts:
        shore, inner, outer = cut.arguments
        assert left_side(cut, as_matrix(relaxation.point())) == 0
        assert set(required.members(inner.number)) <= set(shore)
        assert set(required.members(outer.number)).isdisjoint(shore)
