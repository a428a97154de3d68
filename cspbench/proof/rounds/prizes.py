"""What a leaf's multipliers take off the cost of a round."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.proof.fields import require
from cspbench.proof.rounds.counts import Count
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.network import Network

Bits = NDArray[np.uint16]  # A bit for each prize. The first axis is that of their words.

LARGEST_VALUE = 1 << 59  # of any way, in size

_WORD = 16
_MEMORY_FOR_A_PRIZE, _MEMORY_FOR_A_MARK = 8 * (1 << _WORD) // _WORD, 64


class Prizes:
    """A way's value is `scale` times its cost, plus its tolls, less the prizes that it takes.

    It takes a prize at the first stop that has it. A prize below 0 is a fine.

    Attributes:
        tolls: For each visit to a stop.
        amounts: Those of the prizes, the largest in size first.
        marks: For each prize, the stops that have it.
        at: For each stop, the bits of its prizes.
        fines: The bits of the fines.
    """

    def __init__(
        self, network: Network, scale: int, weighted: Sequence[tuple[Count, int]], effort: Effort
    ) -> None:
        of_a_stop = scale * network.dearest_leg + sum(abs(times) for _, times in weighted)
        fault = "the scale or the multipliers are too large"
        require(max(scale, (network.max_stops + 2) * of_a_stop) <= LARGEST_VALUE, fault)
        self.scale, self.tolls = scale, np.zeros(network.size, np.int64)
        by_set, by_stop = defaultdict[bytes, int](int), np.zeros_like(self.tolls)
        effort.spend(len(weighted) * network.size)
        for count, multiplier in weighted:
            if not count.is_of_visits:
                by_set[count.stops.tobytes()] += multiplier
            elif multiplier < 0:
                self.tolls -= multiplier * count.stops
            else:  # A real round comes to a stop only once, so no second visit need earn anything.
                by_stop += multiplier * count.stops
        for stop in np.flatnonzero(by_stop):
            by_set[(np.arange(network.size) == stop).tobytes()] += int(by_stop[stop])
        memory = len(by_set) * (_MEMORY_FOR_A_PRIZE + _MEMORY_FOR_A_MARK * network.size)
        effort.fit(memory)
        effort.spend(memory // 8)
        sets = sorted(by_set, key=lambda marks: -abs(by_set[marks]))
        self.amounts = np.array([by_set[marks] for marks in sets], np.int64)
        self.marks: Bools = np.frombuffer(b"".join(sets), bool).reshape(-1, network.size)
        self.at, self.fines = as_bits(self.marks), as_bits(self.amounts[:, None] < 0)
        words = np.split(np.abs(self.amounts), range(_WORD, len(sets), _WORD))
        self._sizes = list(map(_sums_of_subsets, words))

    def sizes(self, words: Iterable[Bits], first: int = 0) -> Ints:
        """Add up the sizes of the prizes and fines whose bits are set, from the `first` word on."""
        tables = zip(self._sizes[first:], words, strict=False)
        return np.asarray(sum(sizes.take(word) for sizes, word in tables))

    def worth(self, bits: Bits) -> Ints:
        """Add up these prizes, less these fines."""
        return self.sizes(bits & ~self.fines) - self.sizes(bits & self.fines)


def as_bits(marks: Bools) -> Bits:
    """Pack the rows into at least one word."""
    words = np.zeros((max(-(-len(marks) // _WORD), 1), marks.shape[1]), np.uint16)
    for bit in range(_WORD):
        rows = marks[bit::_WORD]
        words[: len(rows)] |= rows.astype(np.uint16) << bit
    return words


def _sums_of_subsets(amounts: Ints) -> Ints:
    """Return the sum of each subset, at the number that has its bits."""
    sums = np.zeros(1, np.int64)
    for amount in amounts:
        sums = np.concatenate((sums, sums + amount))
    return sums
