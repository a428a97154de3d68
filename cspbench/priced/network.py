"""The instance in the form that the compiled loops want: neighbour lists and sets to visit."""

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, extend_lists, invert_lists, lists_of_columns, take_lists
from cspbench.graphs.support import Edges, sorted_edges
from cspbench.jit.decorators import compiled
from cspbench.problem.cycles import Cycles
from cspbench.problem.model import NO_ROAD, Problem

_NEIGHBOURS = 200


class SetOrigin(IntEnum):
    """What a set is to the vertex that owns it."""

    COVER = 0  # its cover set
    REQUIRED = 1  # the vertex alone, as a required stop
    NEAREST = 2  # its nearest stops, as many as the set has


SetName = tuple[SetOrigin, int]  # and the owner


class Sets(NamedTuple):
    members: Lists
    demands: Ints
    origins: Ints
    owners: Ints

    def take(self, numbers: Ints) -> "Sets":
        return Sets(take_lists(self.members, numbers), *(field[numbers] for field in self[1:]))

    def then(self, others: "Sets") -> "Sets":
        (start, item), more = self.members, others.members
        members = Lists(np.append(start, start[-1] + more.start[1:]), np.append(item, more.item))
        return Sets(members, *map(np.append, self[1:], others[1:]))


class Network(NamedTuple):
    """Its vertices are the stops. A tour is a cycle that visits each of `sets` as it demands.

    It may miss the first sets, at a price that the objective knows.
    """

    costs: Ints  # from row to column
    fees: Ints  # the visit costs
    neighbours: Ints  # of each vertex, nearest first, by the cheaper direction
    sets: Lists
    missable: int  # how many of them
    demands: Ints
    origins: Ints
    owners: Ints
    sets_at: Lists  # the sets that each vertex is in
    clusters: Lists  # the sets that must not be visited twice
    is_directed: bool
    no_road: int  # stands in `costs` where there is none, and is more than any tour costs


def every_set(problem: Problem, cycles: Cycles) -> Sets:
    """Return the cover set of each vertex, and then the required stops."""
    covers = problem.covers if cycles.usable.all() else problem.covers & cycles.usable[:, None]
    required = np.array(problem.required, np.int64)
    return Sets(
        members=extend_lists(lists_of_columns(covers), list(required[:, None])),
        demands=np.concatenate((problem.demands, np.ones_like(required))),
        origins=np.repeat([SetOrigin.COVER, SetOrigin.REQUIRED], [problem.n, len(required)]),
        owners=np.concatenate((np.arange(problem.n), required)),
    )


def build_network(problem: Problem, cycles: Cycles, sets: Sets, missable: int = 0) -> Network:
    costs, no_road = cycles.costs, cycles.most_cost + 1
    if problem.has_roads:
        costs = np.where(costs == NO_ROAD, no_road, costs)
    # One array type for every instance, so that each loop is compiled once.
    costs = np.ascontiguousarray(costs, np.int64).view()
    costs.flags.writeable = False
    return Network(
        costs=costs,
        fees=cycles.visit_costs.astype(np.int64),
        neighbours=nearest_first(np.minimum(costs, costs.T) if problem.has_roads else costs),
        sets=sets.members,
        missable=missable,
        demands=sets.demands,
        origins=sets.origins,
        owners=sets.owners,
        sets_at=invert_lists(sets.members, problem.stops),
        clusters=_clusters(problem, cycles.usable),
        is_directed=problem.has_roads,
        no_road=no_road,
    )


def set_names(sets: Sets | Network) -> list[SetName]:
    return list(zip(map(SetOrigin, sets.origins.tolist()), sets.owners.tolist(), strict=True))


def _clusters(problem: Problem, usable: Bools) -> Lists:
    if not problem.exactly_once:
        return lists_of_columns(problem.covers[:, :0])
    covers = problem.covers & usable[:, None]
    return lists_of_columns(covers[:, np.unique(covers.argmax(axis=0)[covers.any(axis=0)])])


def tour_length(network: Network, tour: Ints) -> int:
    """Return the cost with the visits. It is at least `no_road` if a road is missing."""
    return int(network.costs[tour, np.roll(tour, -1)].sum() + network.fees[tour].sum())


def spare_visits(network: Network, tour: Ints) -> Ints:
    """Return how many visits each set gets beyond its demand."""
    visits = np.bincount(take_lists(network.sets_at, tour).item, minlength=len(network.demands))
    return visits - network.demands


def edges_among(network: Network, pairs: Ints) -> Edges:
    """Return the edges or arcs that there are among some pairs of vertices, sorted."""
    u, v = pairs.T
    roads = pairs[(u != v) & (network.costs[u, v] < network.no_road)].astype(np.uint16)
    return sorted_edges(roads if network.is_directed else np.sort(roads))


def edges_along(network: Network, tour: Ints) -> Edges:
    return edges_among(network, np.column_stack((tour, np.roll(tour, -1))))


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
