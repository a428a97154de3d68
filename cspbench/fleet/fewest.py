"""How many rounds every plan needs, since each holds only so many stops and riders."""

import numpy as np
from scipy.sparse import csr_array

from cspbench.fleet.highs_model import HighsModel
from cspbench.fleet.network import RoundNetwork, membership
from cspbench.fleet.progress import FleetProgress

_SCALE = 1 << 24


def fewest_rounds(network: RoundNetwork, progress: FleetProgress) -> int:
    riders = network.riders
    return max(_for_stops(network, progress), riders.rounds_for(riders.total) if riders else 1)


def _for_stops(network: RoundNetwork, progress: FleetProgress) -> int:
    """Bound the stops that meet every demand by the LP of that cover, in integers."""
    n, within, demands = len(network.stops), membership(network), network.demands
    if network.max_stops == n - 1:
        return 1
    program = HighsModel(progress, len(demands))
    program.add_columns(csr_array((n, 0)), 1, high=1)
    program.add_rows(within, demands, np.inf)
    if (solution := program.solve()) is None:
        return 1
    duals = (solution.duals.clip(0, n) * _SCALE).astype(np.int64)
    stops = int(duals @ demands + np.minimum(_SCALE - duals @ within, 0).sum())
    return max(1, -(-stops // (_SCALE * network.max_stops)))
