"""What the rounds of a plan add up to on a set of stops, and the limits that every plan keeps."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.fields import integer, integers, require, sequence, vertices
from cspbench.proof.rounds.network import Network

LARGEST_WEIGHT = 1 << 60  # of all the demands in a reason together

_CELLS_FOR_A_VISIT = 4096  # of the cover sets, which are read many at a time


class Count(NamedTuple):
    """A plan's visits to `stops`, or else its rounds that visit any, are from `low` to `high`."""

    is_of_visits: bool
    stops: Bools
    low: int
    high: int


def read_count(network: Network, written: object, allowance: Allowance) -> Count:
    kind, listed, reason = sequence(written, "a count", 3)
    problem, riders = network.problem, network.riders
    allowance.spend(BATCH + network.size + problem.stops * problem.n // _CELLS_FOR_A_VISIT)
    allowance.hold(BATCH + network.size)
    stops = network.marks(listed)
    visits, size = _fewest_visits(network, stops, reason, allowance), int(stops.sum())
    if kind == "visits":
        return Count(True, stops, visits, size)
    require(kind == "rounds", "the count is of no known kind")
    low = max(-(-visits // max(network.max_stops, 1)), riders.rounds_for(stops[: problem.stops]))
    if (stops == network.usable).all():
        low = max(low, riders.everybody, 1)
    return Count(False, stops, low, min(size, network.vehicles))


def _fewest_visits(network: Network, stops: Bools, reason: object, allowance: Allowance) -> int:
    """Return how many of the stops every plan visits, by a weighted sum of demands.

    A visit to one of the stops does at most `unit` of that sum. All that a stop could do beyond
    that, and all that the other stops could do, is taken off first.
    """
    problem = network.problem
    listed, factors, stated = sequence(reason, "the reason", 3)
    demands = vertices(listed, "the demands", problem.n + problem.stops)
    weights = integers(factors, "the weights", LARGEST_WEIGHT + 1, len(demands))
    unit = integer(stated, "the unit", LARGEST_WEIGHT + 1)
    require(unit > 0 and sum(weights) <= LARGEST_WEIGHT, "the unit is 0, or the weights too large")
    allowance.spend(len(demands) * problem.stops // 8)
    needed, done = 0, np.zeros(network.size, np.int64)
    for demand, weight in zip(demands, weights, strict=True):
        if demand < problem.n:
            needed += weight * int(network.demands[demand])
            done[: problem.stops] += weight * problem.covers[:, demand]
        else:
            stop = demand - problem.n
            require(stop in network.required, f"stop {stop} is not required")
            needed += weight
            done[stop] += weight
    needed -= sum(np.maximum(done - unit * stops, 0)[network.usable].tolist())
    return max(0, -(-needed // unit))
