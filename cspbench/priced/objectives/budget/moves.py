"""Under a budget, weight is traded for length at a rate, and a route may pass the budget.

Length costs more past the budget than within it. The rate follows the route, so that it keeps
crossing the budget, and no move need look at more than its own part of the map.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.changes import insert, remove, replace_or_drop
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.kicks import MOST_REMOVED
from cspbench.priced.primal.local.route import (
    LENGTH,
    PENALTY,
    SIZE,
    SOME_VERTEX,
    Route,
    beside,
    count_visit,
    detour,
    draw,
    is_on,
)

WEIGHT, WITHIN, PAST = range(3)
# Prices of length. Lenient ones let a tour change its shape, and strict ones make it fit.
LENIENT, STRICT = (0.7, 1.4), (0.1, 2.0)

_CANDIDATES, _CLOSEST, _AROUND = 24, 8, 60  # neighbours
_DRIFT, _PULL = 0.005, 0.05  # of the rate in a step: always, and for each budget of distance
_ROUNDING = 1e-9


class BudgetMoves(NamedTuple):
    """A route's tally has for each vertex the weight of its sets that lack one visit."""

    weights: Ints  # of every set
    prices: Floats  # of a unit of WEIGHT, and of length WITHIN and PAST the budget

    def without_visits(self, data: TourData) -> tuple[int, Ints]:
        """Return the penalty and the tally of an empty route."""
        single = self.weights * (data.demands == 1)
        sums = np.concatenate(([0], single[data.sets_at.item].cumsum()))
        return int(self.weights.sum()), np.diff(sums[data.sets_at.start])

    @staticmethod
    def score(data: TourData, totals: Ints) -> float:
        past = totals[LENGTH] - data.most_length
        price = data.moves.prices[PAST if past > 0 else WITHIN]
        return float(price * past + data.moves.prices[WEIGHT] * totals[PENALTY])

    @staticmethod
    def beats(data: TourData, ours: Ints, theirs: Ints) -> bool:
        more = theirs[PENALTY] - ours[PENALTY]
        return bool(more > 0 or (more == 0 and ours[LENGTH] < theirs[LENGTH]))

    @staticmethod
    def adapt(data: TourData, route: Route) -> None:
        left = max((data.most_length - route.totals[LENGTH]) / (data.most_length + 1), -1.0)
        if left < 0 or route.totals[PENALTY]:
            rate = data.moves.prices[WEIGHT] * (
                1 + _PULL * left + (_DRIFT if left >= 0 else -_DRIFT)
            )
            least = 0.01 / (route.totals[PENALTY] + 1)  # at which no weight is worth any length
            data.moves.prices[WEIGHT] = min(max(rate, least), data.most_length + 1)

    @staticmethod
    def count_visit(data: TourData, route: Route, vertex: int, change: int) -> None:
        sets, sets_at, served = data.sets, data.sets_at, 0
        for entry in range(np.uint64(sets_at.start[vertex]), np.uint64(sets_at.start[vertex + 1])):
            changed = np.uint64(sets_at.item[entry])
            fewer = route.spare[changed] + min(change, 0)  # the spare visits without this one
            route.spare[changed] += change
            if -2 <= fewer <= -1:
                weight = change * data.moves.weights[changed]
                served += weight if fewer == -1 else 0
                gained = -weight if fewer == -1 else weight
                for at in range(np.uint64(sets.start[changed]), np.uint64(sets.start[1:][changed])):
                    route.tally[np.uint64(sets.item[at])] += gained
        route.totals[PENALTY] -= served

    @staticmethod
    def sets_to_meet(data: TourData, route: Route, centre: int, unmet: Ints, count: int) -> int:
        """Keep the required stops and a few other sets. Add a few that were unmet before."""
        share, kept, sets_at = draw(MOST_REMOVED + 1) / max(count, 1), 0, data.sets_at
        for i in range(count):
            if unmet[i] >= data.optional or np.random.random() < share:
                unmet[kept], kept = unmet[i], kept + 1
        for _ in range(min(draw(3), len(unmet) - kept)):
            vertex = data.neighbours[centre, draw(1 + draw(min(_AROUND, data.neighbours.shape[1])))]
            first, end = sets_at.start[vertex], sets_at.start[vertex + 1]
            if first < end:
                unmet[kept], kept = sets_at.item[first + draw(end - first)], kept + 1
        return kept

    @staticmethod
    def change_visit(data: TourData, route: Route, vertex: int) -> bool:
        """Add a visit beside this one, or else drop this one or put another in its place."""
        _, best, before = _best_addition(data, route, vertex, _CANDIDATES)
        if best >= 0:
            insert(data, route, best, before, beside(route, before, 0))
            return True
        if _is_required(data, vertex):
            return False
        after, before = beside(route, vertex, 0), beside(route, vertex, 1)
        saving, unserved = detour(data, before, vertex, after), route.totals[PENALTY]
        count_visit(data, route, vertex, -1)
        most, lost = 0.0, route.totals[PENALTY] - unserved
        profit = _profit(data, route, -lost, -saving)
        if route.totals[SIZE] > 3 and (profit > 0 or lost == saving == 0):
            most, best = profit, vertex
        for i in range(min(_CANDIDATES, data.neighbours.shape[1])):
            other = data.neighbours[vertex, i]
            if not is_on(route, other) and (route.tally[other] or not data.has_clusters):
                added = detour(data, before, other, after) - saving
                profit = _profit(data, route, route.tally[other] - lost, added)
                if profit > most:
                    most, best = profit, other
        count_visit(data, route, vertex, 1)
        if best >= 0:
            replace_or_drop(data, route, vertex, best)
        return best >= 0

    @staticmethod
    def balance(data: TourData, route: Route) -> bool:
        """At strict prices, make the tour's best drop if it is too long, else its best addition."""
        sets_at, is_past = data.sets_at, route.totals[LENGTH] > data.most_length
        most, best, best_before, vertex = 0.0, -1, -1, route.totals[SOME_VERTEX]
        for _ in range(route.totals[SIZE] if data.moves.prices[WITHIN] == STRICT[0] else 0):
            after, before = beside(route, vertex, 0), beside(route, vertex, 1)
            profit, other, lost = 0.0, vertex, 0
            if not is_past:
                profit, other, before = _best_addition(data, route, vertex, _CLOSEST)
            elif route.totals[SIZE] > 3 and not _is_required(data, vertex):
                for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
                    lost += data.moves.weights[sets_at.item[entry]] * (
                        not route.spare[sets_at.item[entry]]
                    )
                profit = _profit(data, route, -lost, -detour(data, before, vertex, after))
            if profit > most:
                most, best, best_before = profit, other, before
            vertex = after
        if best >= 0 and is_past:
            remove(data, route, best)
        elif best >= 0:
            insert(data, route, best, best_before, beside(route, best_before, 0))
        return best >= 0


@inlined
def _profit(data: TourData, route: Route, weight: int, length: int) -> float:
    """Return how far the score falls with so much more weight and length, less any rounding."""
    past = route.totals[LENGTH] - data.most_length
    price = data.moves.prices[WITHIN] * length + (
        data.moves.prices[PAST] - data.moves.prices[WITHIN]
    ) * (max(past + length, 0) - max(past, 0))
    return float(data.moves.prices[WEIGHT] * weight - price - _ROUNDING * abs(price))


@inner
def _best_addition(data: TourData, route: Route, vertex: int, among: int) -> tuple[float, int, int]:
    """Return the most profit from a neighbour beside it, that one or −1, and the stop before."""
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    most, best, best_before = 0.0, -1, -1
    for i in range(min(among, data.neighbours.shape[1])):
        other = data.neighbours[vertex, i]
        if not is_on(route, other) and route.tally[other] > 0:
            early = detour(data, before, other, vertex)
            late = detour(data, vertex, other, after)
            profit = _profit(data, route, route.tally[other], min(early, late))
            if profit > most:
                most, best, best_before = profit, other, before if early < late else vertex
    return most, best, best_before


@inlined
def _is_required(data: TourData, vertex: int) -> bool:
    first, end = data.sets_at.start[vertex], data.sets_at.start[vertex + 1]
    return bool(first < end and data.sets_at.item[end - 1] >= data.optional)


def budget_moves(weights: Ints, sets: int, budget: int) -> BudgetMoves:
    rate = (budget + 1) / (weights.sum() + 1)
    return BudgetMoves(np.pad(weights, (0, sets - len(weights))), np.array([rate, *LENIENT]))
