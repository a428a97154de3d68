"""Moves for one-way costs. Each replaces the leg from one stop by a cheaper one from there."""

from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.local.changes import exchange, insert, reconnect
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.route import ENTRIES, SIZE, Route, beside, cost, detour, is_on

_BREADTH = 8  # visited stops that are tried for each new leg
_SHORT_TOUR = 40  # which is searched whole rather than by neighbour lists
_LONGEST_REVERSAL = 100
_MOST_REACHED = 100  # stops, in the search for a way round
_FROM, _DISTANCE, _QUEUE = range(3)  # the columns of `Route.trail`


def reorder_one_way(data: TourData, route: Route, a: int) -> None:
    after, tried = beside(route, a, 0), 0
    dropped = cost(data, a, after)
    if dropped >= data.no_road and not data.has_clusters:
        _go_round(data, route, a, after)
        if beside(route, a, 0) != after:
            return
    for i in range(data.exits.shape[1]):
        head = data.exits[a, i]
        gain = dropped - cost(data, a, head)
        if gain <= 0 or tried == _BREADTH:
            break
        if is_on(route, head):
            tried += 1
            if _exchange(data, route, a, head, gain) or _reverse(data, route, a, head, gain):
                return
        elif detour(data, a, head, after) < 0 and not data.has_clusters:
            insert(data, route, head, a, after)
            return


@inlined
def _exchange(data: TourData, route: Route, a: int, head: int, gain: int) -> bool:
    """Go from a to `head`, and put the stretch that this skips in elsewhere, the same way round."""
    first, last = beside(route, a, 0), beside(route, head, 1)
    gain += cost(data, last, head)
    is_short, tried, after = route.totals[SIZE] <= _SHORT_TOUR, 0, head
    for i in range(data.exits.shape[1]):
        after = beside(route, after, 0) if is_short else data.exits[last, i]
        left = gain - cost(data, last, after)
        if (after == first) if is_short else (left <= 0 or tried == _BREADTH):
            break
        if is_on(route, after) and after != head and after != first:
            before, tried = beside(route, after, 1), tried + 1
            gains = left + cost(data, before, after) > cost(data, before, first)
            if gains and (is_short or _are_in_order(route, a, last, before)):
                exchange(data, route, a, last, before)
                return True
    return False


@inlined
def _are_in_order(route: Route, a: int, b: int, c: int) -> bool:
    """Walk on from all three at once, so that the shortest stretch between them decides."""
    from_a, from_b, from_c = a, b, c
    while True:
        from_a, from_b = beside(route, from_a, 0), beside(route, from_b, 0)
        from_c = beside(route, from_c, 0)
        if from_a == b or from_b == c or from_c == a:
            return True
        if from_a == c or from_b == a or from_c == b:
            return False


@inlined
def _reverse(data: TourData, route: Route, a: int, c: int, gain: int) -> bool:
    """The 2-opt move, which pays for each leg that it turns round."""
    b, d = beside(route, a, 0), beside(route, c, 0)
    gain += cost(data, c, d) - cost(data, b, d)
    vertex = b
    for _ in range(_LONGEST_REVERSAL):
        if gain <= 0:
            break
        if vertex == c:
            reconnect(data, route, a, b, c, d)
            return True
        following = beside(route, vertex, 0)
        gain += cost(data, vertex, following) - cost(data, following, vertex)
        vertex = following
    return False


@inner
def _go_round(data: TourData, route: Route, start: int, goal: int) -> None:
    """Replace a missing road by a short path through stops off the tour, by Dijkstra's method."""
    trail, done, reached, vertex = route.trail, 0, 1, start
    trail[0, _QUEUE], trail[start, _DISTANCE] = start, 0
    while done < min(reached, _MOST_REACHED):
        nearest = done
        for i in range(done, reached):
            if trail[trail[i, _QUEUE], _DISTANCE] < trail[trail[nearest, _QUEUE], _DISTANCE]:
                nearest = i
        vertex = trail[nearest, _QUEUE]
        trail[nearest, _QUEUE], trail[done, _QUEUE] = trail[done, _QUEUE], vertex
        done += 1
        if cost(data, vertex, goal) < data.no_road:
            break
        for i in range(min(data.exits.shape[1], 2 * _BREADTH)):
            head = data.exits[vertex, i]
            if cost(data, vertex, head) >= data.no_road:
                break
            distance = trail[vertex, _DISTANCE] + cost(data, vertex, head) + data.fees[head]
            is_new = trail[head, _FROM] < 0
            if not is_on(route, head) and (is_new or distance < trail[head, _DISTANCE]):
                trail[head, _FROM], trail[head, _DISTANCE] = vertex, distance
                if is_new:
                    trail[reached, _QUEUE], reached = head, reached + 1
    has_room = route.totals[ENTRIES] + done < len(route.journal)
    if has_room and cost(data, vertex, goal) < data.no_road:
        while vertex != start:
            insert(data, route, vertex, start, goal)
            vertex, goal = trail[vertex, _FROM], vertex
    for i in range(reached):
        trail[trail[i, _QUEUE], _FROM] = -1
