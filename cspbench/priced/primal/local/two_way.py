"""Moves that change the order of a tour whose costs are symmetric: 2-opt and Or-opt."""

from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.changes import insert, reconnect, remove
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.route import SIZE, Route, beside, cost, is_on

_LONGEST_SEGMENT = 3


def reorder_two_way(data: TourData, route: Route, vertex: int) -> None:
    for side in range(2):
        if _two_opt(data, route, vertex, side) or _or_opt(data, route, vertex, side):
            break


@inner
def _two_opt(data: TourData, route: Route, a: int, side: int) -> bool:
    b = beside(route, a, side)
    dropped = cost(data, a, b)
    for i in range(data.neighbours.shape[1]):
        c = data.neighbours[a, i]
        if is_on(route, c):
            gain, d = dropped - cost(data, a, c), beside(route, c, side)
            if gain <= 0:
                break
            if cost(data, b, d) < gain + cost(data, c, d):
                reconnect(data, route, a, b, c, d)
                return True
    return False


@inner
def _or_opt(data: TourData, route: Route, first: int, side: int) -> bool:
    """Move a short segment that starts at `first` so that `first` joins one of its neighbours."""
    before, middle, last = beside(route, first, 1 - side), first, first
    for count in range(1, min(_LONGEST_SEGMENT, route.totals[SIZE] - 4) + 1):
        after = beside(route, last, side)
        saving = cost(data, before, first) + cost(data, last, after)
        saving -= cost(data, before, after)
        for i in range(data.neighbours.shape[1]):
            near = data.neighbours[first, i]
            if cost(data, first, near) >= saving:
                break
            if not is_on(route, near) or near in (middle, last):
                continue
            for way in range(2):
                other = beside(route, near, way)
                added = cost(data, first, near) + cost(data, last, other)
                if other not in (first, last) and added - cost(data, near, other) < saving:
                    for place in range(count):
                        vertex = first if place == 0 else last if place == count - 1 else middle
                        remove(data, route, vertex)
                        insert(data, route, vertex, near, other)
                        near = vertex
                    return True
        middle, last = last, after
    return False
