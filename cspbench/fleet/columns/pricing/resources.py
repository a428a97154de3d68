"""The network as labels see it: its limits, and its roads in each direction."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.fleet.columns.pricing.labels import COST, LENGTH, LOAD, Limits, Roads
from cspbench.fleet.costs import dearest_plan
from cspbench.fleet.network import DEPOT, UNLIMITED, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.jit.decorators import compiled
from cspbench.problem.model import NO_ROAD

_UNIT_BITS = 8


def limits_of(network: RoundNetwork, resource: int) -> Limits:
    counts_cost = network.max_cost <= dearest_plan(network)
    cost = network.max_cost - int(network.fees[DEPOT]) if counts_cost else UNLIMITED
    if (resource == COST and not counts_cost) or (resource == LOAD and not network.riders):
        resource = LENGTH
    counts_stops = resource == LENGTH or network.max_stops < len(network.stops) - 1
    stops = network.max_stops if counts_stops else UNLIMITED
    most = stops, cost, network.riders.capacity if network.riders else 0
    shift = 0 if resource == LENGTH else max(most[resource].bit_length() - _UNIT_BITS, 0)
    return Limits(*most, resource, shift, (most[resource] >> shift) + 1)


def loads_of(network: RoundNetwork) -> Ints:
    return network.riders.captive if network.riders else np.zeros_like(network.fees)


def roads_of(
    network: RoundNetwork, limits: Limits, progress: FleetProgress, is_outward: bool
) -> Roads:
    costs = network.costs if is_outward else network.costs.T.copy()
    n, fees, loads = len(costs), network.fees, loads_of(network)
    is_short_cut = np.zeros((n, n), bool)
    for stop in range(n):
        _mark_short_cuts(costs, fees, is_short_cut, stop)
        progress.spend(n * n * 1e-9)
    largest = int((1, fees[1:].max(), loads.max())[limits.resource])
    longest = min(largest + int(costs.max()) * (limits.resource == COST), limits[limits.resource])
    homeward = network.homeward if is_outward else network.outward
    return Roads(costs.T.copy(), is_short_cut, fees, homeward, loads, longest, largest)


@compiled
def _mark_short_cuts(costs: Ints, fees: Ints, marks: Bools, stop: int) -> None:
    """Mark each stop from which the way through this one beats the road to some third stop."""
    for last in range(len(fees)):
        there = costs[last, stop] + fees[stop]
        for third in range(len(fees)):
            onward, direct = costs[stop, third], costs[last, third]
            if onward != NO_ROAD and third != stop and (direct < 0 or there + onward < direct):
                marks[stop, last] = True
                break
