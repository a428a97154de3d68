"""The problem as the solver wants it: the stops that a round can reach, and the sets to visit."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cspbench.arrays import Ints
from cspbench.errors import InputError
from cspbench.fleet.seats.riders import Riders, group_riders
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    lists_of_columns,
    minimal_sets,
    select_lists,
)
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.plan import seats_needed
from cspbench.problem.usable import finish_of, start_of, usable_stops

DEPOT = 0
UNLIMITED = 1 << 60
_MOST_STRAIGHT_ROUNDS = 1000

Round = tuple[int, ...]  # its stops in order, without the depot


class RoundNetwork(NamedTuple):
    """A plan must visit each of `sets` as often as it demands. The depot is in none.

    If the rounds share an end, the roads into the depot are those into the end. A round that drives
    straight there is one that visits a copy of the depot.
    """

    stops: Ints  # the problem's number for each
    numbers: Ints  # and a certificate's, in which the copies follow the problem's stops
    ending: Ints  # the shared end, if there is one
    costs: Ints
    fees: Ints  # the visit costs
    outward: Ints  # the least cost of the way from the depot, without the fees at its ends
    homeward: Ints  # and of the way back
    sets: Lists
    demands: Ints
    owners: Ints  # each set's vertex, or n plus its required stop, or −1 for that of every stop
    sets_at: Lists  # the sets that each stop is in
    max_stops: int
    max_cost: int
    vehicles: int
    riders: Riders | None  # if they are more than one round can carry


def build_network(problem: Problem) -> RoundNetwork:
    """The problem's usable stops must be able to meet each demand."""
    depot, end = start_of(problem), finish_of(problem)
    shared, needed = list(dict.fromkeys((depot, end))), seats_needed(problem)
    demands = np.maximum(problem.demands - problem.covers[shared].sum(axis=0), 0)
    others = np.setdiff1d(np.flatnonzero(usable_stops(problem)), shared)
    required = np.flatnonzero(np.isin(others, problem.required)) + 1
    copies = _straight_rounds(problem, is_idle=not (demands.any() or len(required)))
    stops = np.concatenate(([depot], others, np.full(copies, depot)))
    n, covers = len(stops), problem.covers[stops]
    covers[DEPOT] = False
    extra = [*required[:, None], *[np.arange(1, n)] * (end != depot)]
    every_set = extend_lists(lists_of_columns(covers), extra)
    demands = np.append(demands, np.ones(len(extra), np.int64))
    owners = [*range(problem.n), *(problem.n + stops[required]), *[-1] * (end != depot)]
    minimal = minimal_sets(every_set, demands, n)
    sets, demands = select_lists(every_set, minimal), demands[minimal]
    riders = None
    if problem.capacity is not None and needed.sum() > problem.capacity:
        covers[1:, problem.covers[depot]] = True  # Every round passes those at the depot.
        riders = group_riders(covers[:, needed > 0], needed[needed > 0], problem.capacity)
    costs, fees = _costs_among(problem, stops)
    return RoundNetwork(
        stops=stops,
        numbers=np.concatenate(([depot], others, problem.stops + np.arange(copies))),
        ending=np.array(shared[1:], np.int64),
        costs=costs,
        fees=fees,
        outward=_least_costs(costs, fees, DEPOT),
        homeward=_least_costs(costs.T, fees, DEPOT),
        sets=sets,
        demands=demands,
        owners=np.array(owners, np.int64)[minimal],
        sets_at=invert_lists(sets, n),
        max_stops=_capped(problem.max_stops, n - 1),
        max_cost=_capped(problem.max_cost, UNLIMITED),
        vehicles=_capped(problem.vehicles, n - 1),
        riders=riders,
    )


def _straight_rounds(problem: Problem, is_idle: bool) -> int:
    """Return how many rounds of a best plan may have no stop between the depot and the end."""
    if not can_drive_straight(problem):
        return 0
    load = int(seats_needed(problem) @ problem.covers[start_of(problem)])
    count = _capped(problem.vehicles, max(-(-load // (problem.capacity or 1)), int(is_idle)))
    if count > _MOST_STRAIGHT_ROUNDS:
        raise InputError(
            f"those who can board at the depot fill {count:,} rounds, and at most "
            f"{_MOST_STRAIGHT_ROUNDS:,} such rounds are planned; check the unit of --capacity"
        )
    return count


def can_drive_straight(problem: Problem) -> bool:
    """Whether a round may go from the depot to the shared end with no stop between."""
    if problem.end is None:
        return False
    ends = [start_of(problem), problem.end]
    road, fees = problem.costs[ends[0], ends[1]], problem.visit_costs[ends].sum()
    return bool(road != NO_ROAD and road + fees <= _capped(problem.max_cost, UNLIMITED))


def _costs_among(problem: Problem, stops: Ints) -> tuple[Ints, Ints]:
    """Return the network's costs and fees."""
    costs = np.ascontiguousarray(problem.costs[np.ix_(stops, stops)], np.int64)
    fees = problem.visit_costs[stops].astype(np.int64)
    if problem.end is not None:
        copies = np.flatnonzero(stops == stops[DEPOT])[1:]
        costs[copies] = costs[:, copies] = NO_ROAD
        costs[DEPOT, copies] = fees[copies] = 0
        costs[:, DEPOT] = problem.costs[stops, problem.end]
        fees[DEPOT] += problem.visit_costs[problem.end]
        np.fill_diagonal(costs, 0)
    return costs, fees


def membership(network: RoundNetwork) -> csr_array:
    """Return a row for each set, with a 1 for each of its stops."""
    start, item = network.sets
    return csr_array((np.ones_like(item), item, start), (len(start) - 1, len(network.stops)))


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
