"""The instance in the form that the compiled loops want: neighbour lists and sets to visit."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.compiled import compiled
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    lists_of_columns,
    minimal_sets,
    select_lists,
)
from cspbench.problem.model import Problem

_NEIGHBOURS = 200


class Network(NamedTuple):
    """Its vertices are the stops. A tour must visit each of `sets` as often as it demands."""

    costs: Ints
    fees: Ints  # the visit costs
    neighbours: Ints  # of each vertex, nearest first
    sets: Lists  # the cover sets and required stops that no other implies
    demands: Ints
    owners: Ints  # the v of each set C(v); for a required stop v, −1 − v
    sets_at: Lists  # the sets that each vertex is in
    clusters: Lists  # the sets that must not be visited twice


def build_network(problem: Problem) -> Network:
    n, required = problem.stops, np.array(problem.required, np.int64)
    cover_sets = lists_of_columns(problem.covers)
    every_set = extend_lists(cover_sets, list(required[:, None]))
    demands = np.concatenate((problem.demands, np.ones_like(required)))
    owners = np.concatenate((np.arange(problem.n), -1 - required))
    minimal = minimal_sets(every_set, demands, n)
    sets = select_lists(every_set, minimal)
    is_cluster = np.zeros(problem.n, bool)
    if problem.exactly_once:
        is_cluster[cover_sets.item[cover_sets.start[:-1]]] = True
    # One array type for every problem, so that each loop is compiled once.
    costs = np.ascontiguousarray(problem.costs, np.int64).view()
    costs.flags.writeable = False
    return Network(
        costs=costs,
        fees=problem.visit_costs.astype(np.int64),
        neighbours=nearest_first(costs),
        sets=sets,
        demands=demands[minimal],
        owners=owners[minimal],
        sets_at=invert_lists(sets, n),
        clusters=select_lists(cover_sets, is_cluster),
    )


def tour_length(network: Network, tour: Ints) -> int:
    return int(network.costs[tour, np.roll(tour, 1)].sum() + network.fees[tour].sum())


def rank_along(network: Network, tour: Ints) -> Ints:
    """Number the vertices in the order of the tour, each near the visit that is nearest to it."""
    place = np.full(len(network.costs), len(tour))
    place[tour] = np.arange(len(tour))
    return place[nearest_marked(network, place < len(tour))].argsort(kind="stable").argsort()


@compiled
def nearest_marked(network: Network, marked: Bools) -> Ints:
    """Return for each vertex the nearest marked one among its neighbours, or else itself."""
    nearest = np.empty(len(marked), np.int64)
    for v in range(len(marked)):
        other, rank = v, 0
        while not marked[other] and rank < network.neighbours.shape[1]:
            other, rank = network.neighbours[v, rank], rank + 1
        nearest[v] = other if marked[other] else v
    return nearest


def nearest_first(costs: Ints) -> Ints:
    """Return the neighbours of each vertex."""
    n = len(costs)
    count, height = min(_NEIGHBOURS, n - 1), 1 + 2**16 // n
    neighbours, columns = np.empty((n, count), np.int64), np.arange(n)
    for first in range(0, n, height):
        keys = costs[first : first + height] << 16
        keys += columns
        np.fill_diagonal(keys[:, first:], np.iinfo(np.int64).min)
        keys.partition(count, axis=1)
        neighbours[first : first + height] = np.sort(keys[:, : count + 1], axis=1)[:, 1:] & 0xFFFF
    return neighbours
