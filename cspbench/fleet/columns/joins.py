"""The compiled loop that makes rounds of the labels from both ends."""

from cspbench.arrays import Ints
from cspbench.fleet.columns.labels import (
    BITS,
    COST,
    LOAD,
    MOST_WORK,
    VALUE,
    WORK_AT_ONCE,
    Duals,
    Roads,
    Ways,
    step,
    sum_of,
)
from cspbench.jit.decorators import compiled


@compiled
def join(
    prices: Duals,
    roads: Roads,
    out: Ways,
    back: Ways,
    half_stops: int,
    max_stops: int,
    stop: int,
    best: Ints,
) -> tuple[int, int]:
    """Find the best rounds that pass their middle at each stop, from this one on.

    A row of `best` has a value to beat, and gets the label before the stop and the label back from
    it. Returns the stop to go on from, and the work done.
    """
    rows, others, n = out.rows, back.rows, len(roads.fees)
    new, work, levels = len(rows) - 1, 0, min(half_stops + 1, len(out.start))
    while stop < n and work < WORK_AT_ONCE:
        # Both halves have paid for the stop, and been paid for it.
        twice = roads.fees[stop] * prices.scale + prices.tolls[stop]
        for word in range(len(prices.fines)):
            twice -= sum_of(prices, word, prices.sets_at[stop, word])
        least = min(best[stop, 0], best[0, 0] // 2)
        for level in range(levels * prices.is_open[stop]):
            for old in range(out.start[level, 0], out.start[level, n]):
                work += 2
                if work > MOST_WORK or not step(prices, roads, rows, old, stop, new):
                    continue
                room = roads.max_cost - rows[new, COST] + roads.fees[stop]
                is_kept = level < half_stops and roads.max_cost - room <= roads.half_cost
                value, seats = rows[new, VALUE] - twice, roads.capacity - rows[old, LOAD]
                for rest in range(1, min(2 if is_kept else max_stops - level + 1, len(back.start))):
                    for other in range(back.start[rest, stop], back.start[rest, stop + 1]):
                        total, work = value + others[other, VALUE], work + 1
                        if total - prices.all_fines >= least:
                            break
                        if others[other, COST] > room or others[other, LOAD] > seats:
                            continue
                        for word in range(len(prices.fines)):
                            bits = rows[new, BITS + word] & others[other, BITS + word]
                            total += sum_of(prices, word, bits & ~prices.sets_at[stop, word])
                        if total < least:
                            least = total
                            best[stop, 0], best[stop, 1], best[stop, 2] = total, old, other
        best[0, 0] = min(best[0, 0], least)
        stop += 1
    return stop, work
