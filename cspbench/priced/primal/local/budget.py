"""Under a budget, weight is traded for length at a rate, and a route may pass the budget.

Length costs more past the budget than within it. The rate follows the route, so that it keeps
crossing the budget, and no move need look at more than its own part of the map.
"""

from cspbench.arrays import Ints
from cspbench.compiled import inlined
from cspbench.priced.primal.local.changes import insert, remove
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    UNSERVED,
    Route,
    beside,
    count_visit,
    detour,
    is_on,
)
from cspbench.priced.primal.local.terrain import Terrain, by_budget

_WITHIN, _PAST = 0.7, 1.4  # what a unit of length counts as
_CANDIDATES = 24  # neighbours
_DRIFT, _PULL = 0.002, 0.05  # of the rate in a step: always, and for each budget of distance
_ROUNDING = 1e-9


def _length(terrain: Terrain, totals: Ints) -> float:
    return float(totals[LENGTH])


def _length_and_weight(terrain: Terrain, totals: Ints) -> float:
    past = totals[LENGTH] - terrain.budget
    return float(past * (_PAST if past > 0 else _WITHIN) + terrain.rate[0] * totals[UNSERVED])


score = by_budget(_length, _length_and_weight, inline=True)
"""What the search minimises, given the totals of a route."""


def _keep_rate(terrain: Terrain, route: Route) -> None:
    pass


def _move_rate(terrain: Terrain, route: Route) -> None:
    left = max((terrain.budget - route.totals[LENGTH]) / (terrain.budget + 1), -1.0)
    if left < 0 or route.totals[UNSERVED]:
        rate = terrain.rate[0] * (1 + _PULL * left + (_DRIFT if left >= 0 else -_DRIFT))
        terrain.rate[0] = min(max(rate, 0.01 / (route.totals[UNSERVED] + 1)), terrain.budget + 1)


follow_budget = by_budget(_keep_rate, _move_rate, inline=True)


@inlined
def _profit(terrain: Terrain, route: Route, weight: int, length: int) -> float:
    """Return how far the score falls with so much more weight and length, less any rounding."""
    past = route.totals[LENGTH] - terrain.budget
    price = _WITHIN * length + (_PAST - _WITHIN) * (max(past + length, 0) - max(past, 0))
    return float(terrain.rate[0] * weight - price - _ROUNDING * abs(price))


def trade(terrain: Terrain, route: Route, vertex: int) -> bool:
    """Add a visit beside this one, or else drop this one or put another in its place."""
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    candidates, least_gain = min(_CANDIDATES, terrain.neighbours.shape[1]), terrain.has_clusters
    most, best, partner = 0.0, -1, -1
    for i in range(candidates):
        other = terrain.neighbours[vertex, i]
        if not is_on(route, other) and route.gains[other] > 0:
            early, late = (
                detour(terrain, before, other, vertex),
                detour(terrain, vertex, other, after),
            )
            profit = _profit(terrain, route, route.gains[other], min(early, late))
            if profit > most:
                most, best, partner = profit, other, before if early < late else after
    if best >= 0:
        insert(terrain, route, best, vertex, partner)
        return True
    sets_at = terrain.sets_at
    last = sets_at.start[vertex + 1] - 1
    if last >= sets_at.start[vertex] and sets_at.item[last] >= terrain.optional:
        return False  # a required stop
    saving, unserved = detour(terrain, before, vertex, after), route.totals[UNSERVED]
    count_visit(terrain, route, vertex, -1)
    lost = route.totals[UNSERVED] - unserved
    profit = _profit(terrain, route, -lost, -saving)
    if route.totals[SIZE] > 3 and (profit > 0 or lost == saving == 0):
        most, best = profit, vertex
    for i in range(candidates):
        other = terrain.neighbours[vertex, i]
        if not is_on(route, other) and route.gains[other] >= least_gain:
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
