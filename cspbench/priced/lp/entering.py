"""Which of the priced edges become columns."""

import numpy as np

from cspbench.arrays import Bools
from cspbench.graphs.support import Edges, are_among, sorted_edges
from cspbench.jit.decorators import compiled
from cspbench.priced.lp.pricing import Prices
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.lp.shortcuts import are_shortcuts
from cspbench.proof.units import SCALE

_AT_A_VERTEX = 2  # edges that enter together
_VISITED, _AT_A_VISIT = 0.1, 8  # in y; edges


def missing_edges(relaxation: Relaxation, prices: Prices, below: float, most: int) -> Edges:
    """Return the cheapest edges outside the core, if one has a negative reduced cost."""
    is_near, core = prices.reduced < below * SCALE, relaxation.core
    edges, reduced = prices.edges[is_near], prices.reduced[is_near] / SCALE
    is_there = are_among(edges, sorted_edges(core))
    if relaxation.network.is_directed and not relaxation.is_exact:
        # A leg that is full can take no more flow, however cheap it is.
        is_full = are_among(edges, sorted_edges(core[relaxation.x > 0.99]))
        as_legs = np.where(is_full, reduced.clip(0), reduced)
        is_there |= are_shortcuts(relaxation.network, edges, as_legs, is_there)
    edges, reduced = edges[~is_there], reduced[~is_there]
    edges = edges[np.argsort(reduced, kind="stable")]
    edges = edges[_crowded(relaxation.n, edges, _AT_A_VERTEX).argsort(kind="stable")]
    is_wanted = reduced.min(initial=0) < -1e-4  # not mere rounding
    return edges[: most if is_wanted else 0]


def edges_for_probes(relaxation: Relaxation, prices: Prices) -> Edges:
    """Return the cheapest edges between the point's visits that a first-order core lacks.

    The LP evades a split by such edges, so without them a probe overrates it. On roads most would
    be shortcuts.
    """
    if relaxation.is_exact or relaxation.live is None or relaxation.network.is_directed:
        return relaxation.core[:0]
    is_between = (relaxation.point().y > _VISITED)[prices.edges].all(axis=1)
    edges = prices.edges[is_between][prices.reduced[is_between].argsort(kind="stable")]
    edges = edges[~_crowded(relaxation.n, edges, _AT_A_VISIT)]
    is_new = ~are_among(edges, sorted_edges(relaxation.core))
    return edges[is_new & are_among(edges, relaxation.live)]


@compiled
def _crowded(n: int, edges: Edges, most: int) -> Bools:
    """Mark the edges that come after `most` others at one of their ends.

    The cheapest edges of all often join the same two groups of vertices, and a few of them will do.
    """
    taken, is_crowded = np.zeros(n, np.int64), np.empty(len(edges), np.bool_)
    for edge in range(len(edges)):
        u, v = edges[edge, 0], edges[edge, 1]
        is_crowded[edge] = max(taken[u], taken[v]) >= most
        if not is_crowded[edge]:
            taken[u], taken[v] = taken[u] + 1, taken[v] + 1
    return is_crowded
