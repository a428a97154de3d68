"""Which method solves a relaxation."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import Frame
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.lp.shortcuts import are_shortcuts
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from cspbench.priced.network import Network, edges_along, edges_among, nearest_first

LARGE = 220  # vertices, past which the root is solved by the first-order method
MEDIUM = 120  # vertices, past which the tree may be
_LARGEST_BASIS = 300
_FIRST_NEIGHBOURS = 5


def first_relaxation(network: Network, tour: Ints, rank: Ints) -> Relaxation:
    """Return an LP with no cut, and with the edges of the tour and to each vertex's nearest."""
    n, near = len(rank), _near_pairs(network)
    on_tour = edges_along(network, tour)
    typical = on_tour if len(on_tour) else edges_among(network, near)
    longest = network.costs[tuple(typical.T)].max(initial=0) + network.fees.max()
    frame = Frame(network, max(1e-7, 1e-14 * float(longest)), rank)
    relaxation: Relaxation
    if _size(n, frame.misses) > LARGE:
        relaxation = FirstOrderRelaxation(frame, None)
        if network.is_directed:
            arcs = edges_among(network, near)
            costs = network.costs[tuple(arcs.T)] + network.fees[arcs].mean(axis=1)
            near = arcs[~are_shortcuts(network, arcs, costs, np.ones(len(arcs), bool))].astype(int)
    else:
        # At this size it is quicker to price all edges than to find the near ones.
        every_edge = edges_among(network, np.argwhere(np.ones((n, n))))
        relaxation = SimplexRelaxation(frame, every_edge)
    relaxation.add_edges(edges_among(network, np.vstack((near, on_tour))))
    return relaxation


def for_the_tree(root: Relaxation) -> Relaxation:
    """Hand a solved root with a large basis to the first-order method, whose nodes cost less."""
    size = _size(root.n, root.frame.misses)
    if not MEDIUM < size <= LARGE or len(root.separated) <= _LARGEST_BASIS:
        return root
    inexact = FirstOrderRelaxation(root.frame, root.live)
    is_live = root.upper > 0
    inexact.add_edges(root.core[is_live])
    inexact.add_cuts(root.cuts)
    inexact.aim(root.allowance)
    values = np.concatenate((root.values[: root.frame.misses], root.x[is_live]))
    inexact.start_from(values, root.duals.clip(0))
    return inexact


def made_exact(relaxation: Relaxation) -> Relaxation:
    """Hand the live columns and the tight cuts to the simplex method."""
    exact = SimplexRelaxation(relaxation.frame, relaxation.live)
    relaxation.drop_idle_cuts(0)
    exact.add_edges(relaxation.core[relaxation.upper > 0])
    exact.add_cuts(relaxation.cuts)
    return exact


def may_be_inexact(stops: int, misses: int) -> bool:
    return _size(stops, misses) > MEDIUM


def _size(stops: int, misses: int) -> int:
    """Each miss needs a tight row, as each vertex does a few."""
    return stops + misses // 3


def _near_pairs(network: Network) -> Ints:
    n, count = len(network.costs), min(_FIRST_NEIGHBOURS, len(network.costs) - 1)
    vertices = np.arange(n).repeat(count)
    if not network.is_directed:
        return np.column_stack((vertices, network.neighbours[:, :count].ravel()))
    after, before = (nearest_first(c)[:, :count].ravel() for c in (network.costs, network.costs.T))
    return np.vstack((np.column_stack((vertices, after)), np.column_stack((before, vertices))))
