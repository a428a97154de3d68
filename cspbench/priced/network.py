"""The instance in the form that the compiled loops want: neighbour lists and sets to visit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    lists_of_columns,
    minimal_sets,
    take_lists,
)
from cspbench.graphs.support import Edges, sorted_edges
from cspbench.jit.decorators import compiled
from cspbench.problem.cycles import cycle_costs, first_alike, most_cost, stops_on_cycles
from cspbench.problem.model import NO_ROAD, Problem

NO_BUDGET = -1
_NEIGHBOURS = 200


class Network(NamedTuple):
    """Its vertices are the stops. A tour is a cycle that visits each of `sets` as it demands.

    Under a budget the first sets have `weights`, and a tour may miss those. Of them, the sets of
    one stop come last.
    """

    costs: Ints  # from row to column
    fees: Ints  # the visit costs
    neighbours: Ints  # of each vertex, nearest first, by the cheaper direction
    sets: Lists  # the cover sets and required stops that no other implies
    demands: Ints
    owners: Ints  # the v of each set C(v); for a required stop v, −1 − v
    sets_at: Lists  # the sets that each vertex is in
    clusters: Lists  # the sets that must not be visited twice
    is_directed: bool
    no_road: int  # stands in `costs` where there is none, and is more than any tour costs
    budget: int  # or NO_BUDGET
    weights: Ints
    lost: int  # the weight that no cycle can serve


def build_network(problem: Problem, kept: Sequence[int] = ()) -> Network:
    """The sets of the owners in `kept` stay, even if others imply them."""
    n, costs = problem.stops, cycle_costs(problem)
    usable, no_road = stops_on_cycles(costs), most_cost(problem, costs) + 1
    covers = problem.covers if usable.all() else problem.covers & usable[:, None]
    cover_sets = lists_of_columns(covers)
    required = np.array(problem.required, np.int64)
    every_set = extend_lists(cover_sets, list(required[:, None]))
    demands = np.concatenate((problem.demands, np.ones_like(required)))
    owners = np.concatenate((np.arange(problem.n), -1 - required))
    if problem.budget is None:
        chosen = np.flatnonzero(minimal_sets(every_set, demands, n) | np.isin(owners, kept))
        weights, lost = required[:0], 0
    else:
        chosen, weights, lost = _at_stake(problem, usable, np.diff(cover_sets.start))
        chosen = np.concatenate((chosen, problem.n + np.arange(len(required))))
    sets = take_lists(every_set, chosen)
    is_cluster = np.zeros(problem.n, bool)
    if problem.exactly_once:
        is_cluster[cover_sets.item[cover_sets.start[:-1][np.diff(cover_sets.start) > 0]]] = True
    if problem.has_roads:
        costs = np.where(costs == NO_ROAD, no_road, costs)
    # One array type for every instance, so that each loop is compiled once.
    costs = np.ascontiguousarray(costs, np.int64).view()
    costs.flags.writeable = False
    return Network(
        costs=costs,
        fees=problem.visit_costs.astype(np.int64),
        neighbours=nearest_first(np.minimum(costs, costs.T) if problem.has_roads else costs),
        sets=sets,
        demands=demands[chosen],
        owners=owners[chosen],
        sets_at=invert_lists(sets, n),
        clusters=take_lists(cover_sets, np.flatnonzero(is_cluster)),
        is_directed=problem.has_roads,
        no_road=no_road,
        budget=NO_BUDGET if problem.budget is None else min(problem.budget, no_road - 1),
        weights=weights,
        lost=lost,
    )


def _at_stake(problem: Problem, usable: Bools, sizes: Ints) -> tuple[Ints, Ints, int]:
    """Return one of each kind of vertex that a tour may serve or not, their weights, and `lost`."""
    weights = np.zeros(problem.n, np.int64)
    np.add.at(weights, first_alike(problem, usable), problem.weights)
    is_lost = sizes < problem.demands
    is_sure = problem.covers[list(problem.required)].sum(axis=0) >= problem.demands
    chosen = np.flatnonzero((weights > 0) & ~is_lost & ~is_sure)
    chosen = chosen[np.argsort(sizes[chosen] == 1, kind="stable")]
    return chosen, weights[chosen], int(weights[is_lost].sum())


def level_count(network: Network) -> int:
    """Return how many single levels a cut can name. `cuts.inequalities` numbers them."""
    return len(network.costs) * (1 + network.is_directed) + len(network.weights)


def tour_length(network: Network, tour: Ints) -> int:
    """Return the cost with the visits. It is at least `no_road` if a road is missing."""
    return int(network.costs[tour, np.roll(tour, -1)].sum() + network.fees[tour].sum())


def unserved(network: Network, tour: Ints) -> int:
    """Return the weight that a tour misses, under a budget."""
    is_missed = spare_visits(network, tour)[: len(network.weights)] < 0
    return network.lost + int(network.weights[is_missed].sum())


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
