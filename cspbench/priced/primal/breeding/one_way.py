"""The crossover for one-way costs (Nagata and Soler, 2012), which turns no leg round.

A cycle goes forward along a leg of the first tour, and then backward along one of the second.
"""

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists
from cspbench.priced.primal.breeding.workspace import JOINS_TRIED, Workspace
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    Route,
    beside,
    cost,
    count_visit,
    is_on,
    wake,
)


def find_one_way_cycles(data: TourData, ours: Ints, theirs: Ints, space: Workspace) -> int:
    cycles, count, size = space.cycles, 0, 0
    for v in range(len(ours)):
        space.cycle_at[v] = -1
    for first in range(len(ours)):
        if space.cycle_at[first] < 0 and ours[first, 0] != theirs[first, 0]:
            tail = first
            while space.cycle_at[tail] < 0:
                head = ours[tail, 0] if ours[tail, 0] >= 0 else tail
                cycles.item[size], cycles.item[size + 1], size = tail, head, size + 2
                space.cycle_at[tail] = count
                tail = theirs[head, 1] if theirs[head, 1] >= 0 else head
            count += 1
            cycles.start[count] = size
    return count


def turn_over_one_way(data: TourData, route: Route, cycles: Lists, cycle: int) -> None:
    first, end = cycles.start[cycle], cycles.start[cycle + 1]
    for i in range(first, end, 2):
        old, head = cycles.item[i], cycles.item[i + 1]
        new = cycles.item[i + 2 if i + 2 < end else first]
        route.totals[LENGTH] += cost(data, new, head) - cost(data, old, head)
        route.link[new, 0], route.link[head, 1] = (-1, -1) if new == head else (head, new)
        if head in (old, new):  # a loop goes or comes
            change = 1 if head == old else -1
            count_visit(data, route, head, change)
            route.totals[LENGTH] += change * data.fees[head]
            route.totals[SIZE] += change
        wake(route, new)
        wake(route, head)


def join_one_way(data: TourData, route: Route, subtour: Ints, a: int, size: int) -> int:
    link, near = route.link, data.exits.shape[1]
    least, best_a, best_d = 1 << 62, -1, -1
    for _ in range(size):
        tried, b = 0, beside(route, a, 0)
        for i in range(near + len(link)):
            if best_a >= 0 and (tried >= 2 * JOINS_TRIED or i >= near):
                break
            d = data.exits[a, i] if i < near else i - near
            tried += is_on(route, d)
            if is_on(route, d) and subtour[d] != subtour[a]:
                c = beside(route, d, 1)
                added = cost(data, a, d) + cost(data, c, b)
                added -= cost(data, a, b) + cost(data, c, d)
                if added < least:
                    least, best_a, best_d = added, a, d
        a = b
    a, d = best_a, best_d
    for _ in range(size):
        subtour[a], a = subtour[d], beside(route, a, 0)
    b, c = beside(route, a, 0), beside(route, d, 1)
    link[a, 0], link[d, 1], link[c, 0], link[b, 1] = d, a, b, c
    route.totals[LENGTH] += least
    for vertex in (a, b, c, d):
        wake(route, vertex)
    return int(subtour[d])
