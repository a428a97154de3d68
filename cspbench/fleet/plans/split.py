"""The cheapest way to cut one tour into rounds, after Beasley (1983)."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.problem.model import NO_ROAD


def split(network: RoundNetwork, stops: Ints) -> list[Round]:
    """Keep the order of the stops and the limits on stops and cost, or else return no round."""
    costs, fees = network.costs, network.fees
    legs = np.append(0, costs[stops[:-1], stops[1:]])
    stretch, along = (legs == NO_ROAD).cumsum(), (legs + fees[stops]).cumsum()
    out, back = costs[DEPOT, stops], costs[stops, DEPOT]
    least, first_of = np.append(0, np.full(len(stops), np.inf)), np.zeros(len(stops), np.int64)
    for last in np.flatnonzero(back != NO_ROAD).tolist():
        first = np.arange(max(last + 1 - network.max_stops, 0), last + 1)
        cost = out[first] + fees[stops[first]] + along[last] - along[first]
        cost += back[last] + fees[DEPOT]
        is_round = (out[first] != NO_ROAD) & (stretch[first] == stretch[last])
        totals = np.where(is_round & (cost <= network.max_cost), least[first] + cost, np.inf)
        least[last + 1], first_of[last] = totals.min(), first[totals.argmin()]
    rounds, end = [], len(stops) if least[-1] < np.inf else 0
    while end:
        rounds.append(tuple(stops[first_of[end - 1] : end].tolist()))
        end = first_of[end - 1]
    return rounds
