"""What rounds and plans cost, and the simple bounds on that."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT, UNLIMITED, Round, RoundNetwork
from cspbench.fleet.seats.riders import crowded_groups


def round_cost(network: RoundNetwork, stops: Round) -> int:
    tour = np.array((DEPOT, *stops, DEPOT))
    legs = network.costs[tour[:-1], tour[1:]]
    return UNLIMITED + 1 if legs.min() < 0 else int(legs.sum() + network.fees[tour[1:]].sum())


def is_plan(network: RoundNetwork, rounds: Sequence[Round]) -> bool:
    """Tell whether rounds that are each within the limits on stops and cost make a plan."""
    visits = np.bincount(np.fromiter(chain(*rounds), np.int64), minlength=len(network.stops))
    served = np.add.reduceat(visits[network.sets.item], network.sets.start[:-1])
    if len(rounds) > network.vehicles or visits.max() > 1 or (served < network.demands).any():
        return False
    return network.riders is None or not crowded_groups(network.riders, rounds).any()


def dearest_plan(network: RoundNetwork) -> int:
    """Return a cost that no plan with at most `vehicles` rounds is above."""
    ways_in = np.maximum(network.costs.max(axis=0), 0) + network.fees
    most = sum(ways_in[1:].tolist()) + network.vehicles * int(ways_in[DEPOT])
    return int(min(most, network.vehicles * network.max_cost))


def farthest_out_and_back(network: RoundNetwork) -> int:
    """Return the cost of going to the farthest set and back, which no plan is below."""
    return int(_to_each_set(network).max())


def farthest_set(network: RoundNetwork) -> int:
    return int(_to_each_set(network).argmax())


def most_rounds(network: RoundNetwork, total: int) -> int:
    """Return how many rounds a plan of at most this cost can have."""
    cheapest = int(_out_and_back(network)[1:].min())
    return min(network.vehicles, total // cheapest) if cheapest else network.vehicles


def _to_each_set(network: RoundNetwork) -> Ints:
    return np.minimum.reduceat(_out_and_back(network)[network.sets.item], network.sets.start[:-1])


def _out_and_back(network: RoundNetwork) -> Ints:
    """Return for each stop a cost that no round through it is below."""
    return np.asarray(network.outward + network.fees + network.homeward + network.fees[DEPOT])
