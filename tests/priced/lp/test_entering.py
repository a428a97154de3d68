import math

import numpy as np

from cspbench.graphs.support import sorted_edges, tour_edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.lp.entering import edges_for_probes
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from tests.oracle import random_instance
from tests.priced.points import all_edges, frame_of, sure


def solved_on_a_square():
    """The core is the cycle 0, 1, 2, 3, each of whose vertices must be visited."""
    frame = frame_of(random_instance(0, n=7, k=0))
    relaxation = FirstOrderRelaxation(frame, sorted_edges(all_edges(7)))
    relaxation.add_edges(tour_edges(np.arange(4)))
    relaxation.add_cuts([inequalities.cover(sure(v), [v]) for v in range(4)])
    while relaxation.solve(math.inf) is None:
        pass
    return relaxation


def test_probes_get_the_live_edges_between_visits_that_the_core_lacks():
    relaxation = solved_on_a_square()
    prices, _ = relaxation.price(0)
    assert sorted(edges_for_probes(relaxation, prices).tolist()) == [[0, 2], [1, 3]]
    relaxation.restrict(relaxation.live[(relaxation.live != (0, 2)).any(axis=1)])
    assert edges_for_probes(relaxation, prices).tolist() == [[1, 3]]


def test_the_core_bound_is_the_bound_once_no_other_edge_is_live():
    relaxation = solved_on_a_square()
    assert relaxation.price(0)[0].value < relaxation.core_bound - 1
    relaxation.restrict(sorted_edges(relaxation.core))
    assert abs(relaxation.price(0)[0].value - relaxation.core_bound) < 1e-3
