"""Relaxed pricing: at each stop a label remembers only the prizes most worth going back for.

A prize that is forgotten can be taken again. So less memory gives lower values, and fewer labels.
"""

from collections.abc import Iterator
from functools import lru_cache

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.fleet.columns.pricing.duals import Prizes, as_bits
from cspbench.fleet.columns.pricing.labels import Duals
from cspbench.fleet.columns.rows import Count
from cspbench.problem.model import NO_ROAD

_FIRST_MEMORY, _GROWTH = 4, 2
_KEPT_TRIPS = 1000


class Forgetting:
    def __init__(self, costs: Ints) -> None:
        self._costs = costs
        self._trips = lru_cache(_KEPT_TRIPS)(self._trips_to)

    def relaxations(self, prizes: Prizes) -> Iterator[Duals]:
        """Yield the duals with ever more memory, but never all."""
        prices, count = prizes.duals, _FIRST_MEMORY
        # A set that several rounds touch is large: easy to come back to, and cheap to remember.
        rows = prizes.multipliers.sizes
        large = {row.marks for row in rows if row.limit > 1 and row.count is Count.TOUCH}
        marks = [members.tobytes() for members in prizes.sets]
        is_kept = prizes.sets.T | (prices.prizes <= 0) | np.array([m in large for m in marks], bool)
        if is_kept.all():
            return
        sizes = np.abs(prices.prizes) / prices.scale
        lure = sizes / (np.array([self._trips(m) for m in marks]).T + sizes.mean() / 2)
        ranks = np.where(is_kept, 1, -lure).argsort(axis=1, kind="stable").argsort(axis=1)
        while not (memory := is_kept | (ranks < count))[prices.is_open].all():
            yield prices._replace(memory=as_bits(memory))
            count = int(count * _GROWTH) + 1

    def _trips_to(self, marks: bytes) -> Floats:
        """Return the cost from each stop to a set and back."""
        members = np.frombuffer(marks, bool)
        there, back = (
            np.where(legs == NO_ROAD, np.inf, legs).min(axis=0, initial=np.inf)
            for legs in (self._costs[members], self._costs.T[members])
        )
        return np.asarray(there + back)
