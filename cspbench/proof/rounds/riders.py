"""How many rounds the riders need."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.model import Problem
from cspbench.problem.plan import seats_needed, sums_by


class RiderCount:
    """`usable` marks, among the problem's stops, at least all that any plan visits.

    Attributes:
        everybody: The rounds that all the riders fill.
        at_the_depot: The rounds that those fill who can board at the depot, and so any round.
    """

    def __init__(self, problem: Problem, usable: Bools) -> None:
        loads, self.seats = seats_needed(problem), problem.capacity or 1
        is_away = (loads > 0) & ~problem.covers[problem.depot]
        self._usable, self._loads = usable, loads[is_away]
        self._reach = np.packbits(problem.covers[:, is_away], axis=1)
        self.everybody = self._rounds(loads)
        self.at_the_depot = self._rounds(loads[~is_away])

    def rounds_for(self, stops: Bools) -> int:
        """Return how many rounds of any plan visit these stops, for those who have no others."""
        elsewhere = np.bitwise_or.reduce(self._reach[self._usable & ~stops])
        return self._rounds(self._loads[np.unpackbits(~elsewhere, count=len(self._loads)) > 0])

    def captive_loads(self) -> Ints:
        """Return for each stop the load that can board at no other."""
        reach = np.unpackbits(self._reach, axis=1, count=len(self._loads))
        reach[~self._usable] = 0
        is_captive = reach.sum(axis=0, dtype=np.int32) == 1
        return sums_by(reach[:, is_captive].argmax(axis=0), self._loads[is_captive], len(reach))

    def _rounds(self, loads: Ints) -> int:
        return -(-int(loads.sum()) // self.seats)
