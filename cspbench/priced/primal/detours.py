"""A street map, in which each stop has roads to a few others, with a detour for each missing road.

All missing roads cost the same, so they do not tell which stops are near, or which order is good.
"""

import numpy as np

from cspbench.priced.network import Network, nearest_first

_MOST_ROADS = 12  # from a stop, on average
_FEWEST_STOPS, _MOST_STOPS = 30, 3000


def with_detours(network: Network) -> Network | None:
    """Return the network with the costs of shortest paths, if it is a street map."""
    n = len(network.costs)
    if not network.is_directed or not _FEWEST_STOPS <= n <= _MOST_STOPS:
        return None
    is_road = network.costs < network.no_road
    if is_road.sum() > _MOST_ROADS * n or network.costs.min() < 0:  # as is a window's bridge
        return None
    from scipy.sparse import csgraph, csr_array  # Slow to import, and seldom needed.

    tails, heads = np.array(is_road.nonzero(), np.int32)
    paths = csgraph.dijkstra(csr_array((network.costs[tails, heads], (tails, heads)), (n, n)))
    costs = np.minimum(paths, network.no_road).astype(np.int64)
    costs.flags.writeable = False
    return network._replace(costs=costs, neighbours=nearest_first(np.minimum(costs, costs.T)))
