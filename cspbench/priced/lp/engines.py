"""Which method solves a relaxation."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import edge_keys
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.lp.first_order.relaxation import FirstOrderRelaxation
from cspbench.priced.lp.frame import LpFrame
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.lp.shortcuts import are_shortcuts
from cspbench.priced.lp.simplex.relaxation import SimplexRelaxation
from cspbench.priced.network import Network, edges_along, edges_among, nearest_first
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.scale import Scale

_LARGEST_BASIS = 300
_FIRST_NEIGHBOURS = 5


def first_relaxation(objective: PricedObjective, tour: Ints, rank: Ints) -> Relaxation:
    """Return an LP with no cut, and with the edges of the tour and to each vertex's nearest."""
    network = objective.network
    n, near, frame = len(rank), _near_pairs(network), _frame(objective, tour, rank)
    relaxation: Relaxation
    if Scale.of(objective).starts_inexact:
        relaxation = FirstOrderRelaxation(frame, None)
        if network.is_directed:
            arcs = edges_among(network, near)
            costs = network.costs[tuple(arcs.T)] + network.fees[arcs].mean(axis=1)
            near = arcs[~are_shortcuts(network, arcs, costs, np.ones(len(arcs), bool))].astype(int)
    else:
        # At this size it is quicker to price all edges than to find the near ones.
        every_edge = edges_among(network, np.argwhere(np.ones((n, n))))
        relaxation = SimplexRelaxation(frame, every_edge)
    relaxation.add_edges(edges_among(network, np.vstack((near, edges_along(network, tour)))))
    return relaxation


def relaxation_from(
    objective: PricedObjective,
    tour: Ints,
    rank: Ints,
    ends: Ints,
    x: Floats,
    cuts: list[Cut],
    duals: Floats,
) -> Relaxation:
    """Return an LP that starts near a solution. The x of pairs with the same `ends` add up."""
    relaxation = FirstOrderRelaxation(_frame(objective, tour, rank), None)
    on_tour = np.column_stack((tour, np.roll(tour, -1)))
    relaxation.add_edges(edges_among(objective.network, np.vstack((ends, on_tour))))
    relaxation.add_cuts(cuts)
    is_edge = ends[:, 0] != ends[:, 1]
    keys = edge_keys(np.sort(ends[is_edge]).astype(np.uint16))
    columns = edge_keys(relaxation.core).searchsorted(keys)
    relaxation.start_from(np.bincount(columns, x[is_edge], len(relaxation.core)).clip(max=1), duals)
    return relaxation


def for_the_tree(root: Relaxation) -> Relaxation:
    """Hand a solved root with a large basis to the first-order method, whose nodes cost less."""
    scale = Scale.of(root.frame.objective)
    is_medium = scale.may_be_inexact and not scale.starts_inexact
    if not is_medium or len(root.separated) <= _LARGEST_BASIS:
        return root
    inexact = FirstOrderRelaxation(root.frame, root.live)
    is_live = root.upper > 0
    inexact.add_edges(root.core[is_live])
    inexact.add_cuts(root.cuts)
    inexact.aim(root.target)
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


def _frame(objective: PricedObjective, tour: Ints, rank: Ints) -> LpFrame:
    network = objective.network
    typical = edges_along(network, tour)
    if not len(typical):
        typical = edges_among(network, _near_pairs(network))
    longest = network.costs[tuple(typical.T)].max(initial=0) + network.fees.max()
    return LpFrame(objective, max(1e-7, 1e-14 * float(longest)), rank)


def _near_pairs(network: Network) -> Ints:
    n, count = len(network.costs), min(_FIRST_NEIGHBOURS, len(network.costs) - 1)
    vertices = np.arange(n).repeat(count)
    if not network.is_directed:
        return np.column_stack((vertices, network.neighbours[:, :count].ravel()))
    after, before = (nearest_first(c)[:, :count].ravel() for c in (network.costs, network.costs.T))
    return np.vstack((np.column_stack((vertices, after)), np.column_stack((before, vertices))))
