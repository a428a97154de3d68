"""Which method solves a relaxation."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import sorted_edges, tour_edges
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from cspbench.priced.network import Network

LARGE = 220  # vertices, past which the root is solved by the first-order method
MEDIUM = 120  # vertices, past which the tree may be
_LARGEST_BASIS = 300
_FIRST_NEIGHBOURS = 5


def first_relaxation(network: Network, tour: Ints, rank: Ints) -> Relaxation:
    """Return an LP with no row, and with the edges of the tour and to each vertex's nearest."""
    n, near = len(rank), network.neighbours[:, :_FIRST_NEIGHBOURS]
    on_tour = tour_edges(tour if len(tour) > 1 else np.arange(2))
    pairs = np.column_stack((np.arange(n).repeat(near.shape[1]), near.ravel()))
    longest = network.costs[tuple(on_tour.T)].max() + network.fees.max()
    tolerance = max(1e-7, 1e-14 * float(longest))
    relaxation: Relaxation
    if n > LARGE:
        relaxation = FirstOrderRelaxation(network, None, tolerance, rank)
    else:
        every_edge = sorted_edges(np.column_stack(np.triu_indices(n, 1)).astype(np.uint16))
        relaxation = SimplexRelaxation(network, every_edge, tolerance)
    relaxation.add_edges(sorted_edges(np.vstack((np.sort(pairs).astype(np.uint16), on_tour))))
    return relaxation


def for_the_tree(root: Relaxation, rank: Ints) -> Relaxation:
    """Hand a solved root with a large basis to the first-order method, whose nodes cost less."""
    if not MEDIUM < root.n <= LARGE or len(root.cuts) <= _LARGEST_BASIS:
        return root
    inexact = FirstOrderRelaxation(root.network, root.live, root.tolerance, rank)
    is_live = root.upper > 0
    inexact.add_edges(root.core[is_live])
    inexact.add_cuts(root.cuts)
    inexact.start_from(root.x[is_live], root.duals.clip(0))
    return inexact


def made_exact(relaxation: Relaxation) -> Relaxation:
    """Hand the live columns and the tight cuts to the simplex method."""
    exact = SimplexRelaxation(relaxation.network, relaxation.live, relaxation.tolerance)
    relaxation.drop_idle_cuts(0)
    exact.add_edges(relaxation.core[relaxation.upper > 0])
    exact.add_cuts(relaxation.cuts)
    return exact
