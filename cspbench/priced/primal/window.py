"""A part of the map as a small instance of its own, while the tour stays as it is elsewhere."""

from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    lists_of_pairs,
    owners_of,
    select_lists,
    sums_over,
)
from cspbench.graphs.support import Support, build_support
from cspbench.priced.network import Network, nearest_first


class Window:
    """Each stretch of the tour outside becomes a *bridge*: an edge between two required stops.

    A bridge earns more than any change could save, and the fees of its ends take that back.

    Attributes:
        vertices: The whole network's number for each of its vertices.
    """

    def __init__(self, whole: Network, tour: Ints, members: Ints) -> None:
        is_free = np.zeros(len(whole.costs), bool)
        tour = np.roll(tour, -int(whole.costs[members[0], tour].argmin()))
        is_free[members] = is_free[tour[0]] = True
        is_free[tour[np.roll(is_free[tour], 1) & np.roll(is_free[tour], -1)]] = True  # lone stops
        pieces = np.split(tour, np.flatnonzero(np.diff(is_free[tour])) + 1)
        self._stretches = pieces[1::2]
        sets, demands = _unmet_sets(whole, tour[~is_free[tour]], is_free)
        visits = tour[is_free[tour]]
        free = np.union1d(sets.item, visits)
        # Numbered along the tour, near vertices share lines of the cache. That halves the time.
        free = free[whole.costs[np.ix_(visits, free)].argmin(axis=0).argsort(kind="stable")]
        ends = np.array([stretch[[0, -1]] for stretch in self._stretches], np.int64).ravel()
        self._first_end, self.vertices = len(free), np.concatenate((free, ends))
        self._number = np.full(len(whole.costs), -1)
        self._number[self.vertices] = np.arange(len(self.vertices))
        self._bridges = self._number[ends].reshape(-1, 2)
        self._whole, self._demands = whole, demands
        self._sets = Lists(sets.start, self._number[sets.item])

    def part_of(self, tour: Ints) -> Ints:
        """Return the tour's visits to the window, and then any ends of bridges that it misses."""
        visits = self._number[tour]
        return np.concatenate((visits[visits >= 0], np.setdiff1d(self._bridges, visits)))

    def point_within(self, point: Support) -> Support:
        heads, tails = self._number[point.head], self._number[point.head[point.twin]]
        arcs = (tails >= 0) & (tails < heads) & (tails < self._first_end)
        edges = np.vstack((np.column_stack((tails[arcs], heads[arcs])), self._bridges))
        x = np.concatenate((point.x[arcs], np.full(len(self._bridges), 2.0)))
        return build_support(len(self.vertices), edges.astype(np.uint16), x)

    def whole_tour(self, part: Ints) -> Ints:
        """Put each stretch where the part first comes to an end of its bridge."""
        stops, waiting = [], dict(enumerate(self._stretches))
        for vertex in np.roll(part, -int(part.argmin())).tolist():
            bridge, is_reversed = divmod(vertex - self._first_end, 2)
            if bridge < 0:
                stops.append(self.vertices[vertex : vertex + 1])
            elif bridge in waiting:
                stops.append(waiting.pop(bridge)[:: -1 if is_reversed else 1])
        return np.concatenate(stops)

    @cached_property
    def network(self) -> Network:
        """The small instance. The ends of the bridges are its last vertices, in pairs."""
        whole = self._whole
        costs, fees = whole.costs[np.ix_(self.vertices, self.vertices)], whole.fees[self.vertices]
        toll = 2 * int(costs.max()) + 1
        costs[self._bridges[:, 0], self._bridges[:, 1]] = -2 * toll
        if not whole.is_directed:
            costs[self._bridges[:, 1], self._bridges[:, 0]] = -2 * toll
        costs.flags.writeable = False
        fees[self._first_end :] = toll
        sets = extend_lists(self._sets, list(self._bridges.reshape(-1, 1)))
        demands = np.concatenate((self._demands, np.ones(self._bridges.size, np.int64)))
        return whole._replace(
            costs=costs,
            fees=fees,
            neighbours=nearest_first(np.minimum(costs, costs.T) if whole.is_directed else costs),
            sets=sets,
            demands=demands,
            origins=np.zeros(0, np.int64),
            owners=np.zeros(0, np.int64),
            sets_at=invert_lists(sets, len(costs)),
            clusters=sets if len(whole.clusters.item) else whole.clusters,
        )


def _unmet_sets(whole: Network, kept: Ints, is_free: Bools) -> tuple[Lists, Ints]:
    """Return the free vertices of each set that the kept ones leave short, and what it lacks."""
    visits = np.bincount(kept, minlength=len(is_free)).astype(float)
    lacking = whole.demands - sums_over(whole.sets, visits).astype(np.int64)
    sets = select_lists(whole.sets, lacking > 0)
    stays = is_free[sets.item]
    count = len(sets.start) - 1
    return lists_of_pairs(owners_of(sets)[stays], sets.item[stays], count), lacking[lacking > 0]
