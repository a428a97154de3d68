"""How many rounds every plan needs, since each holds only so many stops and riders."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cspbench.fleet.highs_model import HighsModel
from cspbench.fleet.network import RoundNetwork, membership
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.reasons import NO_REASON, Reason

_SCALE = 1 << 24


class Fewest(NamedTuple):
    rounds: int
    reason: Reason


def fewest_rounds(network: RoundNetwork, progress: FleetProgress) -> Fewest:
    riders, for_stops = network.riders, _for_stops(network, progress)
    for_riders = riders.rounds_for(riders.total) if riders else 1
    return for_stops if for_stops.rounds > for_riders else Fewest(for_riders, NO_REASON)


def _for_stops(network: RoundNetwork, progress: FleetProgress) -> Fewest:
    """Bound the stops that meet every demand by the LP of that cover, in integers."""
    n, within, demands = len(network.stops), membership(network), network.demands
    if network.max_stops == n - 1:
        return Fewest(1, NO_REASON)
    program = HighsModel(progress, len(demands))
    program.add_columns(csr_array((n, 0)), 1, high=1)
    program.add_rows(within, demands, np.inf)
    if (solution := program.solve()) is None:
        return Fewest(1, NO_REASON)
    duals = (solution.duals.clip(0, n) * _SCALE).astype(np.int64)
    stops = int(duals @ demands + np.minimum(_SCALE - duals @ within, 0).sum())
    reason = Reason(tuple(np.flatnonzero(duals).tolist()), tuple(duals[duals > 0].tolist()), _SCALE)
    return Fewest(-(-stops // (_SCALE * network.max_stops)), reason)
