"""The compiled loop that makes the labels of one more stop, and keeps those that may matter."""

from typing import NamedTuple

from cspbench.arrays import Bools, Ints
from cspbench.fleet.columns.pricing.completions import Completions, complete
from cspbench.fleet.columns.pricing.labels import (
    BITS,
    COST,
    GAIN,
    LENGTH,
    LOAD,
    MOST_WORK,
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
from cspbench.fleet.network import UNLIMITED
from cspbench.jit.decorators import compiled, inlined
from cspbench.problem.model import NO_ROAD


class Sieve(NamedTuple):
    """What a label must pass, besides that no other dominates it."""

    is_useful: Bools  # the stops that it may end at
    sources: Ints  # the same, and the depot
    width: int  # the most labels of one level at one stop
    half: int  # the most of the resource that it may use before its last stop, but for one leg
    needs_gain: bool  # at its last stop, unless that is a short cut
    ends: Completions  # one of which, if there are any, must make its reduced cost negative
    ceilings: Ints  # for each stop and number of units used: a value that is surely of no use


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
def _first_worse(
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
def _insert(prices: Duals, limits: Limits, rows: Ints, place: int, end: int, new: int) -> int:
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
def _lower_ceilings(prices: Duals, limits: Limits, rows: Ints, new: int, ceilings: Ints) -> None:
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
def _is_outdone(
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
            place, is_dominated = _first_worse(prices, limits, rows, top, bottom, new)
            work += place - top
            if is_dominated:
                return True, work
    return False, work


@inlined
def _fill(
    prices: Duals,
    roads: Roads,
    limits: Limits,
    sieve: Sieve,
    labels: Ways,
    summary: Summary,
    level: int,
    stop: int,
) -> tuple[int, int, bool]:
    """Make the labels of a level at a stop. Return their end, the work, and if any was cut off."""
    rows, start, ceilings, shift = labels.rows, labels.start, sieve.ceilings[stop], limits.shift
    first = end = start[level, stop]
    new, work, is_cut, own = len(rows) - 1, len(sieve.sources), False, prizes_at(prices, stop)
    worst = UNLIMITED  # The width cuts off all from this value on.
    most = sieve.half + usage(roads, limits, stop, stop)
    for last in sieve.sources:
        leg, taken = roads.into[stop, last], usage(roads, limits, last, stop)
        source = level - max(1, taken >> shift)
        if source < 0 or summary.values[source, last] == UNLIMITED:
            continue
        used = summary.usages[source, last] + taken
        if leg == NO_ROAD or last == stop or used >> shift >= limits.units:
            continue
        ceiling = min(worst, ceilings[used >> shift])
        if summary.values[source, last] + leg * prices.scale - own >= ceiling:
            continue
        price = least_price(prices, roads, last, stop)
        for old in range(start[source, last], start[source, last + 1]):
            work += 3
            if rows[old, VALUE] + price >= min(worst, ceiling) or work > MOST_WORK:
                break
            if source and rows[old, limits.resource] + taken > most:
                continue
            if not step(prices, roads, limits, rows, old, stop, new):
                continue
            if sieve.needs_gain and not (rows[new, GAIN] or roads.is_short_cut[stop, last]):
                continue
            if rows[new, VALUE] >= min(worst, ceilings[rows[new, limits.resource] >> shift]):
                continue
            place, is_useless = _first_worse(prices, limits, rows, first, end, new)
            work += 4 + place - first
            if not is_useless:
                is_useless, more = _is_outdone(prices, limits, labels, summary, level, new)
                work += more
            if not is_useless and len(sieve.ends.rows):
                other, _, more = complete(prices, limits, sieve.ends, rows, new, 0, False)
                is_useless, work = other < 0, work + more
            if not is_useless:
                work += 8 + 2 * (end - place)
                _lower_ceilings(prices, limits, rows, new, ceilings)
                end = _insert(prices, limits, rows, place, end, new)
                if end - first > sieve.width:
                    end, is_cut = end - 1, True
                if is_cut and end - first == sieve.width:
                    worst = rows[end - 1, VALUE]
    return end, work, is_cut


@compiled
def extend(
    prices: Duals,
    roads: Roads,
    limits: Limits,
    sieve: Sieve,
    labels: Ways,
    summary: Summary,
    done: int,
) -> tuple[int, int, bool]:
    """Make labels, level by level and stop by stop, after so many are done.

    Returns how many are done then, the work, and whether the width cut any label off.
    """
    rows, start, n = labels.rows, labels.start, len(roads.fees)
    level, stop, work, is_cut = done // n, done % n, 0, False
    while level <= min(summary.horizon[0], len(start) - 1) and work < WORK_AT_ONCE:
        if stop == 0:
            start[level, 0] = start[level - 1, n]
        first = end = start[level, stop]
        if first + sieve.width + 1 >= len(rows):
            break
        if sieve.is_useful[stop] and sieve.ceilings[stop, 0] > -UNLIMITED:
            end, more, is_full = _fill(prices, roads, limits, sieve, labels, summary, level, stop)
            work, is_cut = work + more, is_cut or is_full
        used, value = UNLIMITED, rows[first, VALUE] if first < end else UNLIMITED
        for label in range(first, end):
            used = min(used, rows[label, limits.resource])
        if first < end:
            reach = min(roads.longest, sieve.half + roads.largest - used) >> limits.shift
            summary.horizon[0] = max(summary.horizon[0], level + max(reach, 1))
        summary.values[level, stop], summary.usages[level, stop] = value, used
        summary.records[level, stop] = min(value, summary.records[level - 1, stop])
        start[level, stop + 1] = end
        level, stop = level + (stop + 1) // n, (stop + 1) % n
    return level * n + stop, work, is_cut
