import numpy as np

from cspbench.paper.covers import Covers
from cspbench.paper.heuristic import separate_heuristically
from tests.paper.points import covers_of, described, mixture


def test_a_connected_point_is_cut_at_a_cover_set():
    left, right = [0, 1, 2], [3, 4, 5]
    covers = covers_of(6, dict.fromkeys(left, left) | dict.fromkeys(right, right))
    point = mixture(6, (0.5, left), (0.5, right), (0.5, left + right))
    assert described(separate_heuristically(covers, point, ci=False)) == {(7, (0, 1, 2), ())}


def test_every_component_gets_all_the_inequalities_that_it_violates():
    point = mixture(6, (1.0, [0, 1, 2]), (1.0, [3, 4, 5]))
    assert described(separate_heuristically(covers_of(6, {}), point, ci=False)) == {
        (7, (0, 1, 2), ()),
        (8, (0, 1, 2), (0,)),
        (8, (3, 4, 5), (3,)),
        (9, (0, 1, 2), (0, 3)),
    }


def test_a_pair_of_components_needs_its_heaviest_vertices_to_exceed_one():
    covers = Covers(np.ones((6, 6), dtype=bool))

    def cuts(weight):
        point = mixture(6, (0.5, [0, 1, 2]), (weight, [3, 4, 5]))
        return described(separate_heuristically(covers, point, ci=False))

    assert cuts(0.5) == set()
    assert cuts(0.6) == {(9, (0, 1, 2), (0, 3))}
