"""Edge assembly crossover (Nagata and Kobayashi, 2013), for tours that visit different vertices.

A vertex that a tour leaves out counts as a loop. The edges on which two tours differ then fall into
cycles that alternate between the two. A child is one tour with some such cycles turned over, its
subtours joined and its demands met again.
"""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.primal.breeding.one_way import (
    find_one_way_cycles,
    join_one_way,
    turn_over_one_way,
)
from cspbench.priced.primal.breeding.workspace import JOINS_TRIED, Workspace
from cspbench.priced.primal.local.data import TourData, by_direction
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    SOME_VERTEX,
    WAITING,
    Route,
    beside,
    cost,
    count_visit,
    draw,
    is_on,
    wake,
)


def _find_cycles(data: TourData, ours: Ints, theirs: Ints, space: Workspace) -> int:
    """Split the difference of two tours' links into alternating cycles, at random. Count them."""
    cycles, path, place, unused = space.cycles, space.path, space.place, space.unused
    for v in range(len(ours)):
        for side in range(2):
            unused[v, 0, side] = _own_end(ours, theirs, v, side)
            unused[v, 1, side] = _own_end(theirs, ours, v, side)
    count = 0
    for first in range(len(ours)):
        path[0], place[first, 0], last = first, 0, 0
        while last > 0 or max(unused[first, 0, 0], unused[first, 0, 1]) >= 0:
            vertex = _take_edge(unused, path[last], last % 2)
            last += 1
            path[last], earlier = vertex, place[vertex, last % 2]
            if earlier < 0:
                place[vertex, last % 2] = last
                continue
            for i in range(last - earlier):
                member = path[earlier + earlier % 2 + i]
                cycles.item[cycles.start[count] + i], space.cycle_at[member] = member, count
            cycles.start[count + 1] = cycles.start[count] + last - earlier
            for i in range(earlier + 1, last):
                place[path[i], i % 2] = -1
            count, last = count + 1, earlier
        place[first, 0] = -1
    return count


@inlined
def _own_end(ours: Ints, theirs: Ints, vertex: int, side: int) -> int:
    end = int(ours[vertex, side])
    if end < 0:
        return vertex if side == 0 and theirs[vertex, 0] >= 0 else -1
    return -1 if end == theirs[vertex, 0] or end == theirs[vertex, 1] else end


@inlined
def _take_edge(unused: Ints, vertex: int, tour: int) -> int:
    side = draw(2)
    side ^= unused[vertex, tour, side] < 0
    end, unused[vertex, tour, side] = unused[vertex, tour, side], -1
    unused[end, tour, int(unused[end, tour, 0] != vertex)] = -1
    return int(end)


def _turn_over(data: TourData, route: Route, cycles: Lists, cycle: int) -> None:
    """Exchange the tours' edges on a cycle. The links are left without a common direction."""
    first, end = cycles.start[cycle], cycles.start[cycle + 1]
    for change in (-1, 1):
        for i in range(first + (change > 0), end, 2):
            u, v = cycles.item[i], cycles.item[i + 1 if i + 1 < end else first]
            if u == v:
                count_visit(data, route, v, -change)
                route.totals[LENGTH] -= change * data.fees[v]
                route.totals[SIZE] -= change
                continue
            route.totals[LENGTH] += change * cost(data, u, v)
            for one, other in ((u, v), (v, u)):
                old, new = (other, -1) if change < 0 else (-1, other)
                route.link[one, int(route.link[one, 0] != old)] = new
                wake(route, one)


@inner
def join_subtours(data: TourData, route: Route, space: Workspace) -> None:
    """Direct the links, and join the smallest subtour to another until one is left."""
    link, subtour, subtours, count = route.link, space.subtour, space.subtours, 0
    for v in range(len(link)):
        subtour[v] = -1
    # Each subtour has a vertex that has changed, or is the whole of the first tour.
    for i in range(-1, route.totals[WAITING]):
        first = route.totals[SOME_VERTEX] if i < 0 else route.waiting[i]
        if is_on(route, first) and subtour[first] < 0:
            before, vertex, size = link[first, 1], first, 0
            while subtour[np.uint64(vertex)] < 0:
                at = np.uint64(vertex)
                after = link[at, 0] + link[at, 1] - before
                link[at, 0], link[at, 1], subtour[at] = after, before, count
                before, vertex, size = vertex, after, size + 1
            subtours[count, 0], subtours[count, 1] = first, size
            route.totals[SOME_VERTEX], count = first, count + 1
    for _ in range(count - 1):
        smallest = 0
        for i in range(count):
            smallest = i if subtours[i, 1] < subtours[smallest, 1] else smallest
        other = _join(data, route, subtour, subtours[smallest, 0], subtours[smallest, 1])
        subtours[other, 1] += subtours[smallest, 1]
        subtours[smallest, 1] = len(link)


def _two_way_join(data: TourData, route: Route, subtour: Ints, a: int, size: int) -> int:
    """Make the cheapest exchange of two edges with another subtour, and return that one."""
    link, near = route.link, data.neighbours.shape[1]
    least, best_a, best_c, best_side, is_reversed = 1 << 62, -1, -1, 0, False
    for _ in range(size):
        tried, own = 0, subtour[a]
        for i in range(near + len(link)):
            if best_a >= 0 and (tried >= JOINS_TRIED or i >= near):
                break
            c = data.neighbours[np.uint64(a), np.uint64(i)] if i < near else i - near
            theirs = subtour[np.uint64(c)]
            tried += theirs >= 0
            if (theirs >= 0) & (theirs != own):  # one branch, which is seldom taken
                for way in range(4):
                    b, d = beside(route, a, way % 2), beside(route, c, way // 2)
                    added = cost(data, a, c) + cost(data, b, d)
                    added -= cost(data, a, b) + cost(data, c, d)
                    if added < least:
                        least, best_a, best_c = added, a, c
                        best_side, is_reversed = way // 2, way % 2 == way // 2
        a = beside(route, a, 0)
    a, c, side = best_a, best_c, best_side
    for _ in range(size):
        after, subtour[a] = link[a, 0], subtour[c]
        if is_reversed:
            link[a, 0], link[a, 1] = link[a, 1], after
        a = after
    b, d = link[a, 1 - side], link[c, side]
    link[a, 1 - side], link[c, side], link[b, side], link[d, 1 - side] = c, a, d, b
    route.totals[LENGTH] += least
    for vertex in (a, b, c, d):
        wake(route, vertex)
    return int(subtour[c])


find_cycles = by_direction(_find_cycles, find_one_way_cycles)
turn_over = by_direction(_turn_over, turn_over_one_way)
_join = by_direction(_two_way_join, join_one_way)
