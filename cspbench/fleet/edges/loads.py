"""Sets of stops that a point enters less often than their visits need rounds."""

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.network import Network, nearest_marked
from cspbench.problem.relaxations import HUBS

_GRAIN = 1 << 16  # of a unit of flow, since SciPy's flows are whole
_PARTS, _LAYERS = 4, 4  # that a pass takes of a least cut; and from each sweep


def overloaded(
    network: Network, point: Support, most: int, least: float, rng: np.random.Generator
) -> list[Bools]:
    """Return sets S without a hub that have x(δ(S)) < 2 y(S) / `most` − `least`.

    The LP evades one such set by a step past its border, so sweeps add others around it.
    """
    parts = _beyond_a_least_cut(network, point, most)
    lacks = [_lacks(point, (~part).astype(np.int64), most)[0] for part in parts]
    found = [parts[i] for i in np.argsort(lacks)[::-1][:_PARTS] if lacks[i] > least]
    if not found:
        return []
    costs, short, is_visited = network.costs, np.any(parts, axis=0), point.y > 0
    to_short, to_rest = (
        costs[is_visited & side].min(axis=0, initial=network.no_road) for side in (short, ~short)
    )
    for depth in (costs[0] + costs[:, 0], to_rest - to_short):
        depth[:HUBS] = depth.min() - 1
        places = (-depth).argsort(kind="stable").argsort()
        if len(lines := np.flatnonzero(_lacks(point, places, most)[:-HUBS] > least)):
            spacing = max(1, len(lines) // _LAYERS)
            found += [places <= line for line in lines[rng.integers(spacing) :: spacing]]
    return found


def _lacks(point: Support, places: Ints, most: int) -> Floats:
    """Return for each place how much the vertices up to it lack."""
    heads, size = places[point.head], int(places.max()) + 1
    crossing = np.bincount(heads, np.sign(heads[point.twin] - heads) * point.x, size)
    return np.asarray((2 * np.bincount(places, point.y) / most - crossing).cumsum())


def _beyond_a_least_cut(network: Network, point: Support, most: int) -> list[Bools]:
    """Send each stop its share of a round from the hubs, and return the parts that go short."""
    n, tails = len(point.y), point.head[point.twin]
    shares = np.where(np.arange(n) < HUBS, 0, 2 * point.y / most)
    ends = (np.append(tails, np.arange(n)), np.append(point.head, np.full(n, n)))
    room = (np.append(point.x, shares) * _GRAIN).astype(np.int32)
    merged = tuple(np.where(end < HUBS, 0, end).astype(np.int32) for end in ends)
    roads = csr_array((room, merged), (n + 1, n + 1))
    residual = csr_array((roads - maximum_flow(roads, 0, n).flow) > 0)
    is_short = shares > 0
    is_short[breadth_first_order(residual, 0, return_predecessors=False)] = False
    short, labels = np.flatnonzero(is_short), np.full(n, -1)
    count, labels[short] = connected_components(roads[short][:, short], directed=False)
    labels = labels[nearest_marked(network, point.y > 0)]
    labels[:HUBS] = -1
    return [labels == part for part in range(count)]
