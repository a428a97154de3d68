"""What a leaf's multipliers take off the cost of a round."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.proof.rounds.counts import Count
from cspbench.proof.rounds.effort import Effort

Bits = NDArray[np.uint16]  # A bit for each prize. The first axis is that of their words.
Weighted = tuple[Count, int]  # with its multiplier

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
        bulk: About how many times the usual memory a label takes.
        is_wide: For each prize, whether several rounds must come to its stops.
    """

    def __init__(
        self, scale: int, weighted: Sequence[Weighted], stops: Ints, effort: Effort
    ) -> None:
        """Only these stops are searched, and are numbered in their order."""
        self.scale, self.tolls, wide = scale, np.zeros(len(stops), np.int64), set()
        by_set, by_stop = defaultdict[bytes, int](int), np.zeros_like(self.tolls)
        for count, multiplier in weighted:
            marks = count.stops[stops]
            if not count.is_of_visits:
                by_set[marks.tobytes()] += multiplier
                wide |= {marks.tobytes()} if count.low > 1 else set()
            elif multiplier < 0:
                self.tolls -= multiplier * marks
            else:  # A real round comes to a stop only once, so no second visit need earn anything.
                by_stop += multiplier * marks
        singles = np.flatnonzero(by_stop)
        memory = _MEMORY_FOR_A_PRIZE + _MEMORY_FOR_A_MARK * len(stops)
        effort.fit(memory * (len(by_set) + len(singles)))
        effort.spend(memory * (len(by_set) + len(singles)) // 8)
        for stop in singles:
            by_set[(stops == stops[stop]).tobytes()] += int(by_stop[stop])
        sets = sorted(by_set, key=lambda key: -abs(by_set[key]))
        self.amounts = np.array([by_set[key] for key in sets], np.int64)
        self.marks: Bools = np.frombuffer(b"".join(sets), bool).reshape(-1, len(stops))
        self.is_wide = np.array([key in wide for key in sets], bool)
        self.at, self.fines = as_bits(self.marks), as_bits(self.amounts[:, None] < 0)
        self.bulk = 1 + len(self.at) // _WORD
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
