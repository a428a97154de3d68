"""Labels, and the compiled step from one to the next, all in integers.

A label is a way from the depot, with a bit for each set whose prize it remembers having taken. It
may come to a stop twice: that earns nothing, and the master's rows forbid it as a short cut.
"""

from typing import NamedTuple

from cspbench.arrays import Bools, Ints
from cspbench.jit.decorators import inlined
from cspbench.jit.internals import trailing_zeros
from cspbench.problem.model import NO_ROAD

# A label's fields. The first three are its resources, and its bits take all the rest.
LENGTH, COST, LOAD, VALUE, STOP, PARENT, GAIN, BITS = range(8)

MOST_WORK = 150_000_000  # a call that passes this breaks off, and its result is of no use
WORK_AT_ONCE = 5_000_000


class Duals(NamedTuple):
    """A way's value is `scale` times its cost, plus its tolls, less its prizes."""

    scale: int
    tolls: Ints  # for each visit to a stop
    prizes: Ints  # for the first visit to a set, the greatest in size first; some are negative
    sets_at: Ints  # the bits of each stop's sets
    memory: Ints  # the bits that a label keeps when it comes to each stop
    fines: Ints  # the bits of the negative prizes
    is_open: Bools  # the stops that may be visited


class Roads(NamedTuple):
    """The roads in one direction of travel."""

    into: Ints  # from the stop of a column to that of a row
    is_short_cut: Bools  # whether that road begins a cheaper way to some third stop
    fees: Ints
    homeward: Ints
    loads: Ints  # that can board only at each stop
    longest: int  # the most of the binding resource that a leg takes with its stop
    largest: int  # and that a stop takes


class Limits(NamedTuple):
    """One resource binds most. Its unit is 2 to the power `shift`, and a round has few `units`."""

    stops: int
    cost: int  # without the depot's fee
    load: int
    resource: int
    shift: int
    units: int


class Ways(NamedTuple):
    """Those of level k that end at v are `rows[start[k, v]:start[k, v + 1]]`, the best first.

    Each leg raises the level by the units of the resource that it takes, and at least by one.
    """

    rows: Ints
    start: Ints


@inlined
def sum_of(prices: Duals, word: int, bits: int) -> int:
    """Add up the sizes of these prizes and fines."""
    total = 0
    while bits:
        total += abs(prices.prizes[64 * word + trailing_zeros(bits)])
        bits &= bits - 1
    return total


@inlined
def less(prices: Duals, word: int, bits: int, slack: int) -> int:
    """Take the sizes of these prizes and fines from a slack, until it is negative."""
    while bits and slack >= 0:
        slack -= abs(prices.prizes[64 * word + trailing_zeros(bits)])
        bits &= bits - 1
    return slack


@inlined
def prizes_at(prices: Duals, stop: int) -> int:
    total = 0
    for word in range(len(prices.fines)):
        total += sum_of(prices, word, prices.sets_at[stop, word] & ~prices.fines[word])
    return total


@inlined
def least_price(prices: Duals, roads: Roads, last: int, stop: int) -> int:
    """Return what a leg adds at least to any label's value."""
    price = (roads.into[stop, last] + roads.fees[stop]) * prices.scale + prices.tolls[stop]
    for word in range(len(prices.fines)):
        entered = prices.sets_at[stop, word] & ~prices.sets_at[last, word]
        price -= sum_of(prices, word, entered & ~prices.fines[word])
    return int(price)


@inlined
def usage(roads: Roads, limits: Limits, last: int, stop: int) -> int:
    """Return how much a leg takes of the resource that binds most."""
    if limits.resource == COST:
        return int(roads.into[stop, last] + roads.fees[stop])
    return int(roads.loads[stop]) if limits.resource == LOAD else 1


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
    for word in range(len(prices.fines)):
        gained = rows[old, BITS + word] & ~rows[parent, BITS + word] & ~prices.fines[word]
        slack += sum_of(prices, word, gained & prices.sets_at[stop, word])
    for word in range(len(prices.fines)):  # What the last stop forgot can be taken again.
        forgotten = rows[parent, BITS + word] & ~rows[old, BITS + word]
        slack = less(prices, word, forgotten & prices.memory[stop, word], slack)
    return bool(slack >= 0)


@inlined
def step(
    prices: Duals, roads: Roads, limits: Limits, rows: Ints, old: int, stop: int, new: int
) -> bool:
    """Write the label that goes on to a stop, unless it breaks a limit or has a needless stop."""
    leg = roads.into[stop, rows[old, STOP]] + roads.fees[stop]
    cost, load = rows[old, COST] + leg, rows[old, LOAD] + roads.loads[stop]
    if cost + roads.homeward[stop] > limits.cost or load > limits.load:
        return False
    if rows[old, LENGTH] >= limits.stops or _is_needless(prices, roads, rows, old, stop):
        return False
    gain, fine = 0, 0
    for word in range(len(prices.fines)):
        bits = prices.sets_at[stop, word] & ~rows[old, BITS + word]
        rows[new, BITS + word] = rows[old, BITS + word] & prices.memory[stop, word] | bits
        gain += sum_of(prices, word, bits & ~prices.fines[word])
        fine += sum_of(prices, word, bits & prices.fines[word])
    rows[new, VALUE] = rows[old, VALUE] + leg * prices.scale + prices.tolls[stop] + fine - gain
    rows[new, LENGTH], rows[new, COST], rows[new, LOAD] = rows[old, LENGTH] + 1, cost, load
    rows[new, STOP], rows[new, PARENT], rows[new, GAIN] = stop, old, gain
    return True
