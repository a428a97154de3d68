"""The compiled loop that makes labels level by level, and keeps those that may matter."""

from typing import NamedTuple

from cspbench.arrays import Bools, Ints
from cspbench.fleet.columns.pricing.completions import Completions, complete
from cspbench.fleet.columns.pricing.dominance import (
    Summary,
    first_worse,
    insert,
    is_outdone,
    lower_ceilings,
)
from cspbench.fleet.columns.pricing.labels import (
    GAIN,
    MOST_WORK,
    VALUE,
    WORK_AT_ONCE,
    Duals,
    Limits,
    Roads,
    Ways,
    least_price,
    prizes_at,
    step,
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
            place, is_useless = first_worse(prices, limits, rows, first, end, new)
            work += 4 + place - first
            if not is_useless:
                is_useless, more = is_outdone(prices, limits, labels, summary, level, new)
                work += more
            if not is_useless and len(sieve.ends.rows):
                other, _, more = complete(prices, limits, sieve.ends, rows, new, 0, False)
                is_useless, work = other < 0, work + more
            if not is_useless:
                work += 8 + 2 * (end - place)
                lower_ceilings(prices, limits, rows, new, ceilings)
                end = insert(prices, limits, rows, place, end, new)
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
