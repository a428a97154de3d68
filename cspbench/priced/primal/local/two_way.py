"""Moves that change the order of a tour whose costs are symmetric: 2-opt and Or-opt."""

from cspbench.jit.decorators import inner
from cspbench.priced.primal.local.changes import insert, reconnect, remove
from cspbench.priced.primal.local.route import SIZE, Route, beside, cost, is_on
from cspbench.priced.primal.local.terrain import Terrain

_LONGEST_SEGMENT = 3


def reorder_two_way(terrain: Terrain, route: Route, vertex: int) -> None:
    for side in range(2):
        if _two_opt(terrain, route, vertex, side) or _or_opt(terrain, route, vertex, side):
            break


@inner
def _two_opt(terrain: Terrain, route: Route, a: int, side: int) -> bool:
    b = beside(route, a, side)
    dropped = cost(terrain, a, b)
    for i in range(terrain.neighbours.shape[1]):
        c = terrain.neighbours[a, i]
        if is_on(route, c):
            gain, d = dropped - cost(terrain, a, c), beside(route, c, side)
            if gain <= 0:
                break
            if cost(terrain, b, d) < gain + cost(terrain, c, d):
                reconnect(terrain, route, a, b, c, d)
                return True
    return False


@inner
def _or_opt(terrain: Terrain, route: Route, first: int, side: int) -> bool:
    """Move a short segment that starts at `first` so that `first` joins one of its neighbours."""
    before, middle, last = beside(route, first, 1 - side), first, first
    for count in range(1, min(_LONGEST_SEGMENT, route.totals[SIZE] - 4) + 1):
        after = beside(route, last, side)
        saving = cost(terrain, before, first) + cost(terrain, last, after)
        saving -= cost(terrain, before, after)
        for i in range(terrain.neighbours.shape[1]):
            near = terrain.neighbours[first, i]
            if cost(terrain, first, near) >= saving:
                break
            if not is_on(route, near) or near in (middle, last):
                continue
            for way in range(2):
                other = beside(route, near, way)
                added = cost(terrain, first, near) + cost(terrain, last, other)
                if other not in (first, last) and added - cost(terrain, near, other) < saving:
                    for place in range(count):
                        vertex = first if place == 0 else last if place == count - 1 else middle
                        remove(terrain, route, vertex)
                        insert(terrain, route, vertex, near, other)
                        near = vertex
                    return True
        middle, last = last, after
    return False
