"""Local search: other visits and another order, tried only where the tour has changed."""

from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.changes import remove, replace_or_drop
from cspbench.priced.primal.local.data import TourData, by_direction, by_objective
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
from cspbench.priced.primal.local.two_way import reorder_two_way


@inner
def settle(data: TourData, route: Route) -> None:
    """Descend to the end, for good: the journal is lost."""
    while route.totals[WAITING]:
        route.totals[ENTRIES] = 0
        descend(data, route)


@inner
def descend(data: TourData, route: Route) -> None:
    """Make improving moves until no waiting vertex has one, or the journal is full."""
    while route.totals[WAITING] > 0 and has_room(route):
        route.totals[WAITING] -= 1
        vertex = route.waiting[route.totals[WAITING]]
        route.is_waiting[vertex] = False
        if is_on(route, vertex) and not change_visit(data, route, vertex):
            _reorder(data, route, vertex)


@by_objective()
def change_visit(data: TourData, route: Route, vertex: int) -> bool:
    """Drop a vertex that nothing needs, or put one in its place that covers as much for less."""
    sets, sets_at = data.sets, data.sets_at
    after, before = beside(route, vertex, 0), beside(route, vertex, 1)
    saving = detour(data, before, vertex, after)
    needed, one_needed = 0, -1
    for entry in range(sets_at.start[vertex], sets_at.start[vertex + 1]):
        if route.spare[sets_at.item[entry]] == 0:
            needed, one_needed = needed + 1, sets_at.item[entry]
    if needed == 0:
        if saving < 0 or route.totals[SIZE] <= 3:
            return False
        remove(data, route, vertex)
        return True
    count_visit(data, route, vertex, -1)
    best = -1
    for entry in range(sets.start[one_needed], sets.start[one_needed + 1]):
        other = sets.item[entry]
        added = detour(data, before, other, after)
        is_free = added < saving and not is_on(route, other)
        if is_free and unmet_sets(data, route, other) == needed:
            saving, best = added, other
    count_visit(data, route, vertex, 1)
    if best < 0:
        return False
    replace_or_drop(data, route, vertex, best)
    return True


_reorder = by_direction(reorder_two_way, reorder_one_way)
