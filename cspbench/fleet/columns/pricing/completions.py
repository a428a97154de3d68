"""The labels from the far end of a round, as the ways in which a label can be completed."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.columns.pricing.labels import (
    BITS,
    COST,
    LENGTH,
    LOAD,
    MOST_WORK,
    PARENT,
    STOP,
    VALUE,
    WORK_AT_ONCE,
    Duals,
    Limits,
    Roads,
    Ways,
    least_price,
    less,
    prizes_at,
    step,
    sum_of,
    usage,
)
from cspbench.fleet.network import DEPOT, UNLIMITED
from cspbench.graphs.lists import Lists
from cspbench.jit.decorators import compiled, inlined
from cspbench.problem.model import NO_ROAD


class Completions(NamedTuple):
    """Those from v in group g are `rows[start[v, g]:start[v, g + 1]]`, the best first.

    Each has what it adds to a label at v: resources, and the value without the fines that the label
    may have paid. Its parent is the label that it was made from.
    """

    rows: Ints
    start: Ints
    least: Ints  # the least value from each stop, in each group or below


def completions_of(prices: Duals, roads: Roads, limits: Limits, labels: Ways) -> Completions:
    rows, n = labels.rows[: labels.start[-1, -1]].copy(), len(roads.fees)
    _leave_out_last_stops(prices, roads, rows)
    places = rows[:, STOP] * (limits.units + 1) + (rows[:, limits.resource] >> limits.shift)
    rows = rows[np.lexsort((rows[:, VALUE], places))]
    sizes = np.bincount(places, minlength=n * (limits.units + 1)).reshape(n, -1)
    start = sizes.cumsum().reshape(n, -1) - sizes
    firsts = np.where(sizes, rows[:, VALUE].take(start, mode="clip"), UNLIMITED)
    return Completions(rows, start, np.minimum.accumulate(firsts, axis=1))


@compiled
def _leave_out_last_stops(prices: Duals, roads: Roads, rows: Ints) -> None:
    for label in range(1, len(rows)):
        stop = rows[label, STOP]
        rows[label, LENGTH] -= 1
        rows[label, COST] -= roads.fees[stop]
        rows[label, LOAD] -= roads.loads[stop]
        rows[label, PARENT] = label
        value = rows[label, VALUE] + (roads.fees[DEPOT] - roads.fees[stop]) * prices.scale
        for word in range(len(prices.fines)):
            value -= sum_of(prices, word, rows[label, BITS + word] & prices.fines[word])
            rows[label, BITS + word] &= ~prices.sets_at[stop, word]
        rows[label, VALUE] = value + prizes_at(prices, stop) - prices.tolls[stop]


@inlined
def units_left(limits: Limits, used: int) -> int:
    """Return the most whole units in what completes a label that has used so much."""
    most = (limits.stops, limits.cost, limits.load)[limits.resource]
    return max(most - used, 0) >> limits.shift


@inlined
def complete(
    prices: Duals, limits: Limits, ends: Completions, rows: Ints, label: int, below: int, best: bool
) -> tuple[int, int, int]:
    """Find any completion, or the best, that gives a label a reduced cost below some value.

    Returns it or −1, that reduced cost, and the work done.
    """
    stop, value, others = rows[label, STOP], rows[label, VALUE], ends.rows
    stops, cost = limits.stops - rows[label, LENGTH], limits.cost - rows[label, COST]
    load, found, work = limits.load - rows[label, LOAD], -1, 0
    for group in range(units_left(limits, rows[label, limits.resource]), -1, -1):
        if value + ends.least[stop, group] >= below:
            break
        for other in range(ends.start[stop, group], ends.start[stop, group + 1]):
            slack, work = below - 1 - value - others[other, VALUE], work + 1
            if slack < 0:
                break
            if others[other, LENGTH] > stops or others[other, COST] > cost:
                continue
            for word in range(len(prices.fines)):
                due = others[other, BITS + word] & (rows[label, BITS + word] ^ prices.fines[word])
                slack = less(prices, word, due, slack)
            if slack >= 0 and others[other, LOAD] <= load:
                found, below = other, below - 1 - slack
                if not best:
                    return found, below, work
        work += 1
    return found, below, work


@compiled
def join(
    prices: Duals,
    roads: Roads,
    limits: Limits,
    rows: Ints,
    by_stop: Lists,
    ends: Completions,
    stop: int,
    best: Ints,
) -> tuple[int, int]:
    """Find the best rounds that go from a label to a stop and are completed, from this stop on.

    A row of `best` gets the reduced cost, the label before the stop and the label back from it.
    Row 0 has the least reduced cost of all. Returns the stop to go on from, and the work done.
    """
    n, new, work = len(roads.fees), len(rows) - 1, 0
    while stop < n and work < WORK_AT_ONCE:
        below, rest = best[0, 0] // 2, ends.least[stop, -1]
        own = prizes_at(prices, stop)
        for last in range(n * (rest < UNLIMITED)):
            leg, first, work = roads.into[stop, last], by_stop.start[last], work + 1
            if leg == NO_ROAD or last == stop or first == by_stop.start[last + 1]:
                continue
            if rows[by_stop.item[first], VALUE] + leg * prices.scale - own + rest >= below:
                continue
            price = least_price(prices, roads, last, stop)
            for place in range(first, by_stop.start[last + 1]):
                old, work = by_stop.item[place], work + 3
                if rows[old, VALUE] + price + rest >= below or work > MOST_WORK:
                    break
                used = rows[old, limits.resource] + usage(roads, limits, last, stop)
                if rows[old, VALUE] + price + ends.least[stop, units_left(limits, used)] >= below:
                    continue
                if step(prices, roads, limits, rows, old, stop, new):
                    other, below, more = complete(prices, limits, ends, rows, new, below, True)
                    work += more
                    if other >= 0:
                        best[stop, 0], best[stop, 1] = below, old
                        best[stop, 2] = ends.rows[other, PARENT]
        best[0, 0] = min(best[0, 0], best[stop, 0])
        stop += 1
    return stop, work
