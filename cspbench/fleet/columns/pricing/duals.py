"""The LP's duals as pricing wants them: whole, and as prizes for sets and tolls for stops."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.fleet.columns.pricing.labels import Duals
from cspbench.fleet.columns.rows import Count, SetRow, every_stop
from cspbench.fleet.network import RoundNetwork

_FINEST_SCALE = 1 << 20
_LARGEST_SUM = 1 << 58


class Multipliers(NamedTuple):
    """The size of each row's dual that is not 0, in units of 1 / `scale`."""

    sizes: dict[SetRow, int]
    scale: int

    @property
    def base(self) -> int:
        return sum(row.sign * size * row.limit for row, size in self.sizes.items())


class Prizes(NamedTuple):
    multipliers: Multipliers
    duals: Duals  # for labels that forget nothing
    sets: Bools  # A row marks the stops of each prize.


def prizes_of(
    network: RoundNetwork,
    rows: Sequence[SetRow],
    duals: Floats,
    most_cost: int,
    most_legs: int,
) -> Prizes | None:
    """Any duals with the right signs give a valid bound. Returns None if a label could overflow."""
    is_open, n = every_stop(network), len(network.stops)
    sizes = np.maximum(duals * [row.sign for row in rows], 0)
    # No label's value may overflow, though it took every prize on each of its legs.
    scale = int(min(_FINEST_SCALE, _LARGEST_SUM / (most_legs * (most_cost + sizes.sum()) + 1)))
    if scale < 1:
        return None
    used, prizes, tolls = {}, defaultdict[bytes, int](int), np.zeros(n, np.int64)
    for row, size in zip(rows, np.rint(sizes * scale).astype(np.int64).tolist(), strict=True):
        if row.sign < 0 and row.limit == 0:
            is_open &= ~row.members
        elif size:
            used[row] = size
            if row.count is Count.VISITS:
                tolls += size * row.members
            elif row.count is Count.TOUCH:
                prizes[row.marks] += row.sign * size
            else:
                for stop in np.flatnonzero(row.members):
                    prizes[(np.arange(n) == stop).tobytes()] += row.sign * size
    marks = sorted(prizes, key=lambda key: -abs(prizes[key]))
    values = np.array([prizes[key] for key in marks], np.int64)
    sets = np.frombuffer(b"".join(marks), bool).reshape(-1, n)
    sets_at, fines = as_bits(sets.T), as_bits((values < 0)[None])[0]
    prices = Duals(scale, tolls, values, sets_at, np.full_like(sets_at, -1), fines, is_open)
    return Prizes(Multipliers(used, scale), prices, sets)


def as_bits(marks: Bools) -> Ints:
    """Pack each row into words."""
    padded = np.zeros((len(marks), 64 * (1 + marks.shape[1] // 64)), bool)
    padded[:, : marks.shape[1]] = marks
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)
