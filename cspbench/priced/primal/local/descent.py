"""Local search: other visits and another order, tried only where the tour has changed."""

from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.budget import trade
from cspbench.priced.primal.local.changes import insert, remove
from cspbench.priced.primal.local.one_way import reorder_one_way
from cspbench.priced.primal.local.route import (
    ENTRIES,
    SIZE,
    WAITING,
    Route,
    beside,
    count_visit,
    detour,
    has_room,
    is_on,
    unmet_sets,
)
from cspbench.priced.primal.local.terrain import Terrain, by_budget, by_direction
from cspbench.priced.primal.local.two_way import reorder_two_way


@inner
def settle(terrain: Terrain, route: Route) -> None:
    """Descend to the end, for good: the journal is lost."""
    while route.totals[WAITING]:
        route.totals[ENTRIES] = 0
        descend(terrain, route)


@inner
def descend(terrain: Terrain, route: Route) -> None:
    """Make improving moves until no waiting vertex has one, or the journal is full."""
    while route.totals[WAITING] > 0 and has_room(route):
        route.totals[WAITING] -= 1
        vertex = route.waiting[route.totals[WAITING]]
        route.is_waiting[vertex] = False
        if is_on(route, vertex) and not _change_visit(terrain, route, vertex):
            _reorder(terrain, route, vertex)


def _drop_or_exchange(terrain: Terrain, route: Route, vertex: int) -> bool:
    """Drop a vertex that nothing needs, or put one in its place that covers as much for less."""
    sets, sets_at = terrain.sets, terrain.sets_at
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    saving = detour(terrain, before, vertex, after)
    needed, one_needed = 0, -1
    for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
        if route.spare[sets_at.item[entry]] == 0:
            needed, one_needed = needed + 1, sets_at.item[entry]
    if needed == 0:
        if saving < 0 or route.totals[SIZE] <= 3:
            return False
        remove(terrain, route, vertex)
        return True
    count_visit(terrain, route, vertex, -1)
    best = -1
    for entry in range(sets.start[one_needed], sets.start[one_needed + 1]):
        other = sets.item[entry]
        added = detour(terrain, before, other, after)
        is_free = added < saving and not is_on(route, other)
        if is_free and unmet_sets(terrain, route, other) == needed:
            saving, best = added, other
    count_visit(terrain, route, vertex, 1)
    if best < 0:
        return False
    remove(terrain, route, vertex)
    insert(terrain, route, best, before, after)
    return True


_change_visit = by_budget(_drop_or_exchange, trade)
_reorder = by_direction(reorder_two_way, reorder_one_way)
