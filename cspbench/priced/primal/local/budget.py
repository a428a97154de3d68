"""Under a budget, weight is traded for length at a rate, and a route may pass the budget.

Length costs more past the budget than within it. The rate follows the route, so that it keeps
crossing the budget, and no move need look at more than its own part of the map.
"""

from cspbench.arrays import Ints
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.changes import insert, remove
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    SOME_VERTEX,
    UNSERVED,
    Route,
    beside,
    count_visit,
    detour,
    is_on,
)
from cspbench.priced.primal.local.terrain import PAST, STRICT, WEIGHT, WITHIN, Terrain, by_budget

_CANDIDATES, _CLOSEST = 24, 8  # neighbours
_DRIFT, _PULL = 0.005, 0.05  # of the rate in a step: always, and for each budget of distance
_ROUNDING = 1e-9


def _length(terrain: Terrain, totals: Ints) -> float:
    return float(totals[LENGTH])


def _length_and_weight(terrain: Terrain, totals: Ints) -> float:
    past = totals[LENGTH] - terrain.budget
    price = terrain.prices[PAST if past > 0 else WITHIN]
    return float(price * past + terrain.prices[WEIGHT] * totals[UNSERVED])


score = by_budget(_length, _length_and_weight, inline=True)
"""What the search minimises, given the totals of a route."""


def _keep_rate(terrain: Terrain, route: Route) -> None:
    pass


def _move_rate(terrain: Terrain, route: Route) -> None:
    left = max((terrain.budget - route.totals[LENGTH]) / (terrain.budget + 1), -1.0)
    if left < 0 or route.totals[UNSERVED]:
        rate = terrain.prices[WEIGHT] * (1 + _PULL * left + (_DRIFT if left >= 0 else -_DRIFT))
        least = 0.01 / (route.totals[UNSERVED] + 1)  # at which no weight is worth any length
        terrain.prices[WEIGHT] = min(max(rate, least), terrain.budget + 1)


follow_budget = by_budget(_keep_rate, _move_rate, inline=True)


@inlined
def _profit(terrain: Terrain, route: Route, weight: int, length: int) -> float:
    """Return how far the score falls with so much more weight and length, less any rounding."""
    past = route.totals[LENGTH] - terrain.budget
    price = terrain.prices[WITHIN] * length + (terrain.prices[PAST] - terrain.prices[WITHIN]) * (
        max(past + length, 0) - max(past, 0)
    )
    return float(terrain.prices[WEIGHT] * weight - price - _ROUNDING * abs(price))


def trade(terrain: Terrain, route: Route, vertex: int) -> bool:
    """Add a visit beside this one, or else drop this one or put another in its place."""
    _, best, before = _best_addition(terrain, route, vertex, _CANDIDATES)
    if best >= 0:
        insert(terrain, route, best, before, beside(route, before, 0))
        return True
    if _is_required(terrain, vertex):
        return False
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    saving, unserved = detour(terrain, before, vertex, after), route.totals[UNSERVED]
    count_visit(terrain, route, vertex, -1)
    most, lost = 0.0, route.totals[UNSERVED] - unserved
    profit = _profit(terrain, route, -lost, -saving)
    if route.totals[SIZE] > 3 and (profit > 0 or lost == saving == 0):
        most, best = profit, vertex
    for i in range(min(_CANDIDATES, terrain.neighbours.shape[1])):
        other = terrain.neighbours[vertex, i]
        if not is_on(route, other) and (route.gains[other] or not terrain.has_clusters):
            added = detour(terrain, before, other, after) - saving
            profit = _profit(terrain, route, route.gains[other] - lost, added)
            if profit > most:
                most, best = profit, other
    count_visit(terrain, route, vertex, 1)
    if best >= 0:
        remove(terrain, route, vertex)
        if best != vertex:
            insert(terrain, route, best, before, after)
    return best >= 0


@inner
def _best_addition(
    terrain: Terrain, route: Route, vertex: int, among: int
) -> tuple[float, int, int]:
    """Return the most profit from a neighbour beside it, that one or −1, and the stop before."""
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    most, best, best_before = 0.0, -1, -1
    for i in range(min(among, terrain.neighbours.shape[1])):
        other = terrain.neighbours[vertex, i]
        if not is_on(route, other) and route.gains[other] > 0:
            early = detour(terrain, before, other, vertex)
            late = detour(terrain, vertex, other, after)
            profit = _profit(terrain, route, route.gains[other], min(early, late))
            if profit > most:
                most, best, best_before = profit, other, before if early < late else vertex
    return most, best, best_before


@inlined
def _is_required(terrain: Terrain, vertex: int) -> bool:
    first, end = terrain.sets_at.start[vertex], terrain.sets_at.start[vertex + 1]
    return bool(first < end and terrain.sets_at.item[end - 1] >= terrain.optional)


def _no_balance(terrain: Terrain, route: Route) -> bool:
    return False


def _balance(terrain: Terrain, route: Route) -> bool:
    sets_at, is_past = terrain.sets_at, route.totals[LENGTH] > terrain.budget
    most, best, best_before, vertex = 0.0, -1, -1, route.totals[SOME_VERTEX]
    for _ in range(route.totals[SIZE] if terrain.prices[WITHIN] == STRICT[0] else 0):
        after, before = beside(route, vertex, 0), beside(route, vertex, 1)
        profit, other, lost = 0.0, vertex, 0
        if not is_past:
            profit, other, before = _best_addition(terrain, route, vertex, _CLOSEST)
        elif route.totals[SIZE] > 3 and not _is_required(terrain, vertex):
            for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
                lost += terrain.weights[sets_at.item[entry]] * (
                    not route.spare[sets_at.item[entry]]
                )
            profit = _profit(terrain, route, -lost, -detour(terrain, before, vertex, after))
        if profit > most:
            most, best, best_before = profit, other, before
        vertex = after
    if best >= 0 and is_past:
        remove(terrain, route, best)
    elif best >= 0:
        insert(terrain, route, best, best_before, beside(route, best_before, 0))
    return best >= 0


balance = by_budget(_no_balance, _balance)
"""At strict prices, make the whole tour's best drop if it is too long, else its best addition."""
