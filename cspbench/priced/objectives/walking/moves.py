"""Moves that add, drop and swap stops, while each walker's nearest visit is kept up to date."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, lists_of_pairs, owners_of
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.changes import cheapest_insertion, insert, replace_or_drop
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.route import (
    LENGTH,
    PENALTY,
    SIZE,
    WAITING,
    Route,
    beside,
    count_in_sets,
    count_visit,
    detour,
    draw,
    is_on,
    unmet_sets,
)

_CANDIDATES, _INSTEAD = 24, 6  # neighbours
_MOST_REFILLED = 24  # of the vertices that a ruin has touched


class Walkers(NamedTuple):
    """A walker with no visit on its list counts as walking to the last stop of it."""

    gains: Ints  # for each stop, what a visit would save
    is_visited: Bools
    ranks: Ints  # for each walker, the place of its nearest visit in its list
    of_rank: Ints  # how many walkers have each rank. The last entry is the highest that any has


class WalkingMoves(NamedTuple):
    """A route's penalty is the cost of all the walks, and its tally is `Walkers`."""

    lists: Lists  # of each walker: its stops, nearest first
    costs: Ints  # of each entry of those
    walkers_at: Lists  # of each stop: who may walk to it, by its rank with them
    ranks_at: Ints  # that rank, for each entry of those

    def without_visits(self, data: TourData) -> tuple[int, Walkers]:
        """Return the penalty and the tally of an empty route."""
        sizes, longest = np.diff(self.lists.start), self.costs[self.lists.start[1:] - 1]
        gains, top = np.zeros(len(data.costs), np.int64), int(sizes.max(initial=1)) - 1
        np.add.at(gains, self.lists.item, longest.repeat(sizes) - self.costs)
        of_rank = np.append(np.bincount(sizes - 1, minlength=top + 1), top)
        return int(longest.sum()), Walkers(gains, np.zeros(len(gains), bool), sizes - 1, of_rank)

    @staticmethod
    def score(data: TourData, totals: Ints) -> float:
        return float(totals[LENGTH] + totals[PENALTY])

    @staticmethod
    def count_visit(data: TourData, route: Route, vertex: int, change: int) -> None:
        count_in_sets(data, route, vertex, change)
        _count_walks(data, route, vertex, change)

    @staticmethod
    def sets_to_meet(data: TourData, route: Route, centre: int, unmet: Ints, count: int) -> int:
        """First put back the stops that about pay their way, or a neighbour of each."""
        waiting, greed = route.totals[WAITING], 0.5 + 1.5 * np.random.random()
        first, turn = max(0, waiting - _MOST_REFILLED), draw(waiting)
        for i in range(waiting - first):
            vertex = route.waiting[first + (i + turn) % (waiting - first)]
            if not is_on(route, vertex) and draw(2):
                other = data.neighbours[vertex, draw(min(_INSTEAD, data.neighbours.shape[1]))]
                vertex = vertex if is_on(route, other) else other
            if not is_on(route, vertex) and route.tally.gains[vertex] > 0:
                added, before, after = cheapest_insertion(data, route, vertex)
                if added < greed * route.tally.gains[vertex]:
                    insert(data, route, vertex, before, after)
        return count

    @staticmethod
    def change_visit(data: TourData, route: Route, vertex: int) -> bool:
        """Add a visit beside this one, or else drop this one or put another in its place."""
        return _add_beside(data, route, vertex) or _drop_or_swap(data, route, vertex)


def walking_moves(lists: Lists, costs: Ints, ranks: Ints, stops: int) -> WalkingMoves:
    order = ranks.argsort(kind="stable")
    entries = lists_of_pairs(lists.item[order], order, stops)
    walkers_at = Lists(entries.start, owners_of(lists)[entries.item])
    return WalkingMoves(lists, costs, walkers_at, ranks[entries.item])


@inner
def _count_walks(data: TourData, route: Route, vertex: int, change: int) -> None:
    (lists, _, walkers_at, ranks_at), (_, is_visited, ranks, of_rank) = data.moves, route.tally
    is_visited[vertex], highest = change > 0, of_rank[-1]
    for entry in range(
        np.uint64(walkers_at.start[vertex]), np.uint64(walkers_at.start[vertex + 1])
    ):
        walker, rank = np.uint64(walkers_at.item[entry]), ranks_at[entry]
        if rank > highest:
            break
        if change > 0 and rank < ranks[walker]:
            _send(data, route, walker, rank)
        elif change < 0 and rank == ranks[walker]:
            first, end = lists.start[walker], lists.start[1:][walker]
            while first + rank + 1 < end and not is_visited[lists.item[first + rank]]:
                rank += 1
            _send(data, route, walker, rank)
    while of_rank[-1] and not of_rank[of_rank[-1]]:
        of_rank[-1] -= 1


@inlined
def _send(data: TourData, route: Route, walker: np.uint64, rank: int) -> None:
    """Let a walker go to another stop of its list."""
    (lists, costs, _, _), (gains, _, ranks, of_rank) = data.moves, route.tally
    first, former = lists.start[walker], ranks[walker]
    old, new = costs[first + former], costs[first + rank]
    for entry in range(np.uint64(first), np.uint64(first + max(former, rank))):
        cost = costs[entry]
        gains[np.uint64(lists.item[entry])] += max(0, new - cost) - max(0, old - cost)
    route.totals[PENALTY] += new - old
    of_rank[former] -= 1
    of_rank[rank] += 1
    ranks[walker], of_rank[-1] = rank, max(rank, of_rank[-1])


@inner
def _add_beside(data: TourData, route: Route, vertex: int) -> bool:
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    most, best, best_before = 0, -1, -1
    for i in range(min(_CANDIDATES, data.neighbours.shape[1])):
        other = data.neighbours[vertex, i]
        if not is_on(route, other) and route.tally.gains[other] > most:
            early, late = detour(data, before, other, vertex), detour(data, vertex, other, after)
            profit = route.tally.gains[other] - min(early, late)
            if profit > most:
                most, best, best_before = profit, other, before if early < late else vertex
    if best >= 0:
        insert(data, route, best, best_before, beside(route, best_before, 0))
    return best >= 0


@inner
def _drop_or_swap(data: TourData, route: Route, vertex: int) -> bool:
    after, before, walking = (
        beside(route, vertex, 0),
        beside(route, vertex, 1),
        route.totals[PENALTY],
    )
    count_visit(data, route, vertex, -1)
    saving = detour(data, before, vertex, after) - (route.totals[PENALTY] - walking)
    most, best, needed = 0, -1, unmet_sets(data, route, vertex)
    if not needed and saving >= 0 and route.totals[SIZE] > 3:
        most, best = saving, vertex
    for i in range(min(_CANDIDATES, data.neighbours.shape[1])):
        other = data.neighbours[vertex, i]
        if not is_on(route, other):
            profit = saving + route.tally.gains[other] - detour(data, before, other, after)
            if profit > most and (not needed or unmet_sets(data, route, other) == needed):
                most, best = profit, other
    count_visit(data, route, vertex, 1)
    if best >= 0:
        replace_or_drop(data, route, vertex, best)
    return best >= 0
