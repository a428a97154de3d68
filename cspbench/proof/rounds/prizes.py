"""What a leaf's multipliers take off the cost of a round."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import require
from cspbench.proof.rounds.counts import Count
from cspbench.proof.rounds.network import Network

Bits = NDArray[np.uint8]  # a column for each of several things, with a bit for each prize

LARGEST_VALUE = 1 << 59

_BITS_OF_BYTES = np.unpackbits(np.arange(256, dtype=np.uint8)[None], axis=0)
_MEMORY_FOR_A_PRIZE, _MEMORY_FOR_A_MARK = 1000, 6


class Prizes(NamedTuple):
    """A way's value is `scale` times its cost, plus its tolls, less the prizes that it takes.

    It takes a prize at a stop that has it, unless it holds that prize already. It then holds it
    until it comes to a stop that does not remember it.
    """

    scale: int
    tolls: Ints  # for each visit to a stop
    amounts: Ints  # Those below 0 are fines.
    had: Bits  # for each stop
    remembered: Bits
    sums: Ints  # of the amounts, for each byte of the bits and each of its 256 values

    def worth(self, bits: Bits, places: Ints) -> Ints:
        """Add up the amounts in each column. `places` says which bytes the rows are."""
        return np.asarray(self.sums.take(bits + 256 * places[:, None]).sum(axis=0))


def prizes_of(
    network: Network, scale: int, weighted: Sequence[tuple[Count, int]], allowance: Allowance
) -> Prizes:
    """A real round visits no stop twice, so a count of visits may have a prize at each stop."""
    size, legs = network.size, network.dearest_leg
    most = (network.max_stops + 2) * (scale * legs + sum(abs(m) for _, m in weighted))
    require(most <= LARGEST_VALUE, "the scale or the multipliers are too large")
    tolls, amounts = np.zeros(size, np.int64), defaultdict[tuple[bytes, bytes], int](int)
    for count, multiplier in weighted:
        sets = [count.stops]
        if count.is_of_visits and multiplier < 0:
            tolls -= multiplier * count.stops
            sets = []
        elif count.is_of_visits:
            sets = (np.arange(size) == stop for stop in np.flatnonzero(count.stops))
        for stops in sets:
            allowance.spend(size // 16)
            amounts[stops.tobytes(), count.memory.tobytes()] += multiplier
    had, remembered = (_packed([key[side] for key in amounts], size) for side in (0, 1))
    padded = np.zeros(8 * len(had), np.int64)
    padded[: len(amounts)] = list(amounts.values())
    return Prizes(scale, tolls, padded, had, remembered, padded.reshape(-1, 8) @ _BITS_OF_BYTES)


def _packed(sets: list[bytes], size: int) -> Bits:
    marks: Bools = np.frombuffer(b"".join(sets), bool).reshape(-1, size)
    return np.packbits(marks, axis=0)
