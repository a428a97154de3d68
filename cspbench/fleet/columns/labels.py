"""The compiled loops of pricing, all in integers.

A label is a way from the depot, with a bit for each set whose prize it has taken. It may come to a
stop twice: that earns nothing, and the master's rows forbid it where it would be a short cut.
"""

from typing import NamedTuple

from cspbench.arrays import Bools, Ints
from cspbench.jit.decorators import compiled, inlined, inner
from cspbench.jit.internals import trailing_zeros
from cspbench.problem.model import NO_ROAD

VALUE, COST, LOAD, STOP, PARENT, GAIN, BITS = range(
    7
)  # a label's fields; its bits take all the rest

MOST_WORK = 150_000_000  # a call that passes this breaks off, and its result is of no use
WORK_AT_ONCE = 5_000_000


class Duals(NamedTuple):
    """A way's value is `scale` times its cost, plus its tolls, less its prizes."""

    scale: int
    tolls: Ints  # for each visit to a stop
    prizes: Ints  # for the first visit to a set, the greatest in size first; some are negative
    sets_at: Ints  # the bits of each stop's sets
    fines: Ints  # the bits of the negative prizes
    all_fines: int
    is_open: Bools  # the stops that may be visited


class Roads(NamedTuple):
    """The roads in one direction of travel."""

    into: Ints  # from the stop of a column to that of a row
    is_short_cut: Bools  # whether that road begins a cheaper way to some third stop
    fees: Ints
    homeward: Ints
    max_cost: int  # without the depot's fee
    counts_cost: bool
    half_cost: int  # a way that costs more before its last fee is not kept, but for one leg
    loads: Ints  # that can board only at each stop
    capacity: int


class Ways(NamedTuple):
    """Those of k stops that end at v are `rows[start[k, v]:start[k, v + 1]]`, the best first."""

    rows: Ints
    start: Ints


@inlined
def _lead(prices: Duals, rows: Ints, a: int, b: int) -> bool:
    """Tell whether label a stays at least as good as label b, however both go on."""
    slack = rows[b, VALUE] - rows[a, VALUE]
    for word in range(len(prices.fines)):
        mine = rows[a, BITS + word]
        bits = (mine ^ rows[b, BITS + word]) & (mine ^ prices.fines[word])
        while bits:
            slack -= abs(prices.prizes[64 * word + trailing_zeros(bits)])
            if slack < 0:
                return False
            bits &= bits - 1
    return True


@inlined
def sum_of(prices: Duals, word: int, bits: int) -> int:
    total = 0
    while bits:
        total += prices.prizes[64 * word + trailing_zeros(bits)]
        bits &= bits - 1
    return total


@inlined
def _is_needless(prices: Duals, roads: Roads, rows: Ints, old: int, stop: int) -> bool:
    """Tell whether the way on to a stop is as good without the label's last stop."""
    last, parent = rows[old, STOP], rows[old, PARENT]
    if parent < 0:
        return False
    direct = roads.into[stop, rows[parent, STOP]]
    detour = rows[old, COST] - rows[parent, COST] + roads.into[stop, last] - direct
    if direct == NO_ROAD or detour < 0:
        return False
    slack = detour * prices.scale + prices.tolls[last] - rows[old, GAIN]
    if slack < 0:
        for word in range(len(prices.fines)):
            gained = (rows[old, BITS + word] ^ rows[parent, BITS + word]) & ~prices.fines[word]
            slack += sum_of(prices, word, gained & prices.sets_at[stop, word])
    return bool(slack >= 0)


@inlined
def step(prices: Duals, roads: Roads, rows: Ints, old: int, stop: int, new: int) -> bool:
    """Write the label that goes on to a stop, unless it is too dear or has a needless stop."""
    last = rows[old, STOP]
    leg = roads.into[stop, last]
    cost = rows[old, COST] + leg + roads.fees[stop]
    if leg == NO_ROAD or last == stop or cost + roads.homeward[stop] > roads.max_cost:
        return False
    load = rows[old, LOAD] + roads.loads[stop]
    if load > roads.capacity or _is_needless(prices, roads, rows, old, stop):
        return False
    gain, fine = 0, 0
    for word in range(len(prices.fines)):
        bits = prices.sets_at[stop, word] & ~rows[old, BITS + word]
        rows[new, BITS + word] = rows[old, BITS + word] | bits
        gain += sum_of(prices, word, bits & ~prices.fines[word])
        fine -= sum_of(prices, word, bits & prices.fines[word])
    price = (leg + roads.fees[stop]) * prices.scale + prices.tolls[stop]
    rows[new, VALUE], rows[new, COST] = rows[old, VALUE] + price + fine - gain, cost
    rows[new, STOP], rows[new, PARENT], rows[new, GAIN], rows[new, LOAD] = stop, old, gain, load
    return bool(gain > 0 or roads.is_short_cut[stop, last])


@inlined
def _copy(rows: Ints, source: int, target: int) -> None:
    for field in range(rows.shape[1]):
        rows[target, field] = rows[source, field]


@inner
def _first_worse(
    prices: Duals, roads: Roads, rows: Ints, start: int, end: int, new: int
) -> tuple[int, bool]:
    """Return the place of a new label among these, and whether the one there dominates it."""
    most_cost = rows[new, COST] if roads.counts_cost else roads.max_cost
    for other in range(start, end):
        if rows[other, VALUE] > rows[new, VALUE]:
            return other, False
        is_no_more = rows[other, COST] <= most_cost and rows[other, LOAD] <= rows[new, LOAD]
        if is_no_more and _lead(prices, rows, other, new):
            return other, True
    return end, False


@compiled
def extend(
    prices: Duals, roads: Roads, labels: Ways, level: int, stop: int, width: int
) -> tuple[int, int, bool]:
    """Make the labels of one more stop, at most `width` for each, from this stop on.

    Returns the stop to go on from, the work done, and whether the width cut any label off.
    """
    rows, start, n = labels.rows, labels.start, len(roads.fees)
    new, work, is_cut = len(rows) - 1, 0, False
    while stop < n and work < WORK_AT_ONCE and start[level, stop] + width < new:
        first = end = start[level, stop]
        for old in range(start[level - 1, 0], start[level - 1, n] * prices.is_open[stop]):
            work += 2
            if work > MOST_WORK or not step(prices, roads, rows, old, stop, new):
                continue
            if level > 1 and rows[new, COST] - roads.fees[stop] > roads.half_cost:
                continue
            if is_cut and end - first == width and rows[new, VALUE] >= rows[end - 1, VALUE]:
                continue
            place, is_dominated = 0, False
            for shorter in range(1, level + 1):
                top = start[shorter, stop]
                bottom = end if shorter == level else start[shorter, stop + 1]
                place, is_dominated = _first_worse(prices, roads, rows, top, bottom, new)
                work += 4 + place - top
                if is_dominated:
                    break
            if is_dominated:
                continue
            kept, work = place, work + 2 * (end - place)
            for other in range(place, end):
                is_cheaper = roads.counts_cost and rows[other, COST] < rows[new, COST]
                if (
                    is_cheaper
                    or rows[other, LOAD] < rows[new, LOAD]
                    or not _lead(prices, rows, new, other)
                ):
                    _copy(rows, other, kept)
                    kept += 1
            for other in range(kept, place, -1):
                _copy(rows, other - 1, other)
            _copy(rows, new, place)
            is_cut |= kept - first == width
            end = min(kept + 1, first + width)
        stop += 1
        start[level, stop] = end
    return stop, work, is_cut


@compiled
def mark_short_cuts(costs: Ints, fees: Ints, marks: Bools, stop: int) -> None:
    """Mark each stop from which the way through this one beats the road to some third stop."""
    for last in range(len(fees)):
        there = costs[last, stop] + fees[stop]
        for third in range(len(fees)):
            onward, direct = costs[stop, third], costs[last, third]
            if onward != NO_ROAD and third != stop and (direct < 0 or there + onward < direct):
                marks[stop, last] = True
                break
