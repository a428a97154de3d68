"""The problem as the solver wants it: the stops that a round can reach, and the sets to visit."""

from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cspbench.arrays import Ints
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    lists_of_columns,
    minimal_sets,
    select_lists,
)
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.usable import start_of, usable_stops

DEPOT = 0
UNLIMITED = 1 << 60

Round = tuple[int, ...]  # its stops in order, without the depot


class RoundNetwork(NamedTuple):
    """A plan must visit each of `sets` as often as it demands. The depot is in none."""

    stops: Ints  # the problem's number for each
    costs: Ints
    fees: Ints  # the visit costs
    outward: Ints  # the least cost of the way from the depot, without the fees at its ends
    homeward: Ints  # and of the way back
    sets: Lists
    demands: Ints
    sets_at: Lists  # the sets that each stop is in
    max_stops: int
    max_cost: int
    vehicles: int  # no best plan needs more rounds


def build_network(problem: Problem) -> RoundNetwork:
    """The problem's usable stops must be able to meet each demand."""
    depot = start_of(problem)
    others = np.flatnonzero(usable_stops(problem) & (np.arange(problem.stops) != depot))
    stops, n = np.append(depot, others), 1 + len(others)
    covers = problem.covers[stops]
    demands = np.maximum(problem.demands - covers[DEPOT], 0)
    covers[DEPOT] = False
    required = np.flatnonzero(np.isin(others, problem.required)) + 1
    every_set = extend_lists(lists_of_columns(covers), list(required[:, None]))
    demands = np.concatenate((demands, np.ones_like(required)))
    minimal = minimal_sets(every_set, demands, n)
    sets, demands = select_lists(every_set, minimal), demands[minimal]
    costs = np.ascontiguousarray(problem.costs[np.ix_(stops, stops)], np.int64)
    fees = problem.visit_costs[stops].astype(np.int64)
    return RoundNetwork(
        stops=stops,
        costs=costs,
        fees=fees,
        outward=_least_costs(costs, fees, DEPOT),
        homeward=_least_costs(costs.T, fees, DEPOT),
        sets=sets,
        demands=demands,
        sets_at=invert_lists(sets, n),
        max_stops=_capped(problem.max_stops, n - 1),
        max_cost=_capped(problem.max_cost, UNLIMITED),
        # A round that no demand needs can be left out.
        vehicles=_capped(problem.vehicles, min(n - 1, int(demands.sum()))),
    )


def membership(network: RoundNetwork) -> csr_array:
    """Return a row for each set, with a 1 for each of its stops."""
    start, item = network.sets
    return csr_array((np.ones_like(item), item, start), (len(start) - 1, len(network.stops)))


def round_cost(network: RoundNetwork, stops: Round) -> int:
    tour = np.array((DEPOT, *stops, DEPOT))
    legs = network.costs[tour[:-1], tour[1:]]
    return UNLIMITED + 1 if legs.min() < 0 else int(legs.sum() + network.fees[tour[1:]].sum())


def plan_cost(network: RoundNetwork, rounds: Sequence[Round]) -> int | None:
    """Return the cost of rounds that are each within the limits, if they make a plan."""
    visits = np.bincount(np.fromiter(chain(*rounds), np.int64), minlength=len(network.stops))
    served = np.add.reduceat(visits[network.sets.item], network.sets.start[:-1])
    if len(rounds) > network.vehicles or visits.max() > 1 or (served < network.demands).any():
        return None
    return sum(round_cost(network, stops) for stops in rounds)


def dearest_plan(network: RoundNetwork) -> int:
    """Return a cost that no plan with at most `vehicles` rounds is above."""
    ways_in = np.maximum(network.costs.max(axis=0), 0) + network.fees
    most = sum(ways_in[1:].tolist()) + network.vehicles * int(ways_in[DEPOT])
    return int(min(most, network.vehicles * network.max_cost))


def farthest_out_and_back(network: RoundNetwork) -> int:
    """Return the cost of going to the farthest set and back, which no plan is below."""
    out_and_back = _out_and_back(network)[network.sets.item]
    return int(np.minimum.reduceat(out_and_back, network.sets.start[:-1]).max())


def most_rounds(network: RoundNetwork, total: int) -> int:
    """Return how many rounds a plan of at most this cost can have."""
    cheapest = int(_out_and_back(network)[1:].min())
    return min(network.vehicles, total // cheapest) if cheapest else network.vehicles


def _out_and_back(network: RoundNetwork) -> Ints:
    """Return for each stop a cost that no round through it is below."""
    return np.asarray(network.outward + network.fees + network.homeward + network.fees[DEPOT])


def _least_costs(costs: Ints, fees: Ints, source: int) -> Ints:
    """Dijkstra's algorithm, with the fees of the stops on the way."""
    least = np.where(costs[source] == NO_ROAD, UNLIMITED, costs[source])
    is_open = np.arange(len(costs)) != source
    while is_open.any():
        stop = np.where(is_open, least, 2 * UNLIMITED).argmin()
        is_open[stop] = False
        onward = least[stop] + fees[stop] + costs[stop]
        np.minimum(least, onward, out=least, where=costs[stop] != NO_ROAD)
    return least


def _capped(limit: int | None, most: int) -> int:
    return most if limit is None else min(int(limit), most)
