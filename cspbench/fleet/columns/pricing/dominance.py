"""The compiled tests of whether one label makes another at the same stop useless."""

from typing import NamedTuple

from cspbench.arrays import Ints
from cspbench.fleet.columns.pricing.labels import (
    BITS,
    COST,
    LENGTH,
    LOAD,
    STOP,
    VALUE,
    Duals,
    Limits,
    Ways,
    less,
    sum_of,
)
from cspbench.fleet.network import UNLIMITED
from cspbench.jit.decorators import inlined


class Summary(NamedTuple):
    """Of the labels so far, for each level and stop."""

    values: Ints  # the least
    usages: Ints  # the least
    records: Ints  # the least value up to that level
    horizon: Ints  # Its one entry is the last level that a label can be extended to.


@inlined
def _leads(prices: Duals, limits: Limits, rows: Ints, a: int, b: int) -> bool:
    """Tell whether label a stays at least as good as label b, however both go on."""
    if rows[a, LOAD] > rows[b, LOAD] or (limits.cost < UNLIMITED and rows[a, COST] > rows[b, COST]):
        return False
    if limits.stops < UNLIMITED and rows[a, LENGTH] > rows[b, LENGTH]:
        return False
    slack = rows[b, VALUE] - rows[a, VALUE]
    for word in range(len(prices.fines)):
        mine = rows[a, BITS + word]
        bits = (mine ^ rows[b, BITS + word]) & (mine ^ prices.fines[word])
        slack = less(prices, word, bits, slack)
    return bool(slack >= 0)


@inlined
def first_worse(
    prices: Duals, limits: Limits, rows: Ints, start: int, end: int, new: int
) -> tuple[int, bool]:
    """Return the place of a new label among these, and whether the one there dominates it."""
    for other in range(start, end):
        if rows[other, VALUE] > rows[new, VALUE]:
            return other, False
        if _leads(prices, limits, rows, other, new):
            return other, True
    return end, False


@inlined
def _copy(rows: Ints, source: int, target: int) -> None:
    for field in range(rows.shape[1]):
        rows[target, field] = rows[source, field]


@inlined
def insert(prices: Duals, limits: Limits, rows: Ints, place: int, end: int, new: int) -> int:
    """Put a new label in its place, drop those that it dominates, and return the new end."""
    kept = place
    for other in range(place, end):
        if not _leads(prices, limits, rows, new, other):
            if kept < other:
                _copy(rows, other, kept)
            kept += 1
    for other in range(kept, place, -1):
        _copy(rows, other - 1, other)
    _copy(rows, new, place)
    return kept + 1


@inlined
def lower_ceilings(prices: Duals, limits: Limits, rows: Ints, new: int, ceilings: Ints) -> None:
    """A label dominates all that have used more, if it leads by more than it could ever lose."""
    matters = limits.stops < UNLIMITED, limits.cost < UNLIMITED, rows[new, LOAD] > 0
    if matters[LENGTH] + matters[COST] + matters[LOAD] > matters[limits.resource]:
        return
    stop, value = rows[new, STOP], rows[new, VALUE]
    for word in range(len(prices.fines)):
        at_stake = (rows[new, BITS + word] ^ prices.fines[word]) & ~prices.sets_at[stop, word]
        value += sum_of(prices, word, at_stake)
    for group in range(-(-rows[new, limits.resource] >> limits.shift), limits.units):
        if ceilings[group] <= value:
            break
        ceilings[group] = value


@inlined
def is_outdone(
    prices: Duals, limits: Limits, labels: Ways, summary: Summary, level: int, new: int
) -> tuple[bool, int]:
    """Tell whether a label of a lower level dominates a new one, and the work done."""
    rows, start, work = labels.rows, labels.start, 0
    stop, value = rows[new, STOP], rows[new, VALUE]
    for lower in range(level - 1, 0, -1):
        if summary.records[lower, stop] > value:
            break
        work += 1
        if summary.values[lower, stop] <= value:
            top, bottom = start[lower, stop], start[lower, stop + 1]
            place, is_dominated = first_worse(prices, limits, rows, top, bottom, new)
            work += place - top
            if is_dominated:
                return True, work
    return False, work
