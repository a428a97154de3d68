"""The walks as sets with a price: who misses their r nearest stops pays the step to the next.

Few of these sets matter, so each walker's are listed only to some *depth*. To leave the rest out
makes long walks too cheap, which lowers a bound and so keeps it true.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists
from cspbench.priced.network import SetOrigin, Sets
from cspbench.problem.walking import WalkLists

_VISITS = 3.5  # in a walker's deepest set, at most


class Listed(NamedTuple):
    sets: Sets
    prices: Ints
    deepest: Ints  # for each walker, the number of its last set, or −1


class NestedSets:
    """An entry of the lists stands for the set of the stops up to it.

    Attributes:
        lists: Each walker's stops, up to the first that is required.
        costs: Of each entry.
    """

    def __init__(self, walks: WalkLists, required: tuple[int, ...]) -> None:
        self._walkers, sizes = walks.walkers, np.diff(walks.start)[walks.walkers]
        is_required = np.isin(walks.stops, required)
        before = is_required.cumsum() - is_required
        is_kept = before == before[walks.start[self._walkers]].repeat(sizes)
        ends = is_kept.cumsum()[walks.start[self._walkers + 1] - 1]
        self.lists = Lists(np.append(0, ends), walks.stops[is_kept])
        self.costs = walks.costs[is_kept]
        self._firsts, self._sizes = self.lists.start[:-1], np.diff(self.lists.start)
        self._owner = np.arange(len(ends)).repeat(self._sizes)
        self.ranks = np.arange(len(self.costs)) - self._firsts[self._owner]
        self._steps = np.diff(self.costs, append=0)
        self._steps[ends - 1] = 0

    def listed(self, depths: Ints) -> Listed:
        """Return each set once, with the steps of all its walkers as its price."""
        entries = np.flatnonzero((self.ranks < depths[self._owner]) & (self._steps > 0))
        _, examples, numbers = np.unique(
            self._hashes()[entries], axis=0, return_index=True, return_inverse=True
        )
        numbers, prices = numbers.ravel(), np.zeros(len(examples), np.int64)
        np.add.at(prices, numbers, self._steps[entries])
        deepest = np.full(len(depths), -1)
        deepest[self._owner[entries]] = numbers
        lasts = entries[examples]
        sizes = self.ranks[lasts] + 1
        start = np.append(0, sizes.cumsum())
        stops = self.lists.item[np.arange(start[-1]) + (lasts + 1 - start[1:]).repeat(sizes)]
        ones, owners = np.ones(len(lasts), np.int64), self._walkers[self._owner[lasts]]
        return Listed(
            Sets(Lists(start, stops), ones, SetOrigin.NEAREST * ones, owners), prices, deepest
        )

    def shortfall(self, depths: Ints, y: Floats, missed: Floats) -> tuple[float, Ints]:
        """Return about what the unlisted sets would add at a point, and depths that hold them.

        `missed` is how far each walker's deepest set is, beyond what y alone shows.
        """
        visits, is_listed = self._sums(y[self.lists.item]), self.ranks < depths[self._owner]
        so_far = np.where(depths > 0, visits[self._firsts + np.minimum(depths, self._sizes) - 1], 0)
        visits -= (so_far - (1 - missed)).clip(0)[self._owner] * (missed > 0.01)[self._owner]
        lost = float((self._steps * (1 - visits).clip(0))[~is_listed].sum())
        wanted = np.bincount(self._owner[visits < _VISITS], minlength=len(depths))
        return lost, np.maximum(wanted, depths)

    def _sums(self, values: Floats) -> Floats:
        """Add them up along each list."""
        sums = values.cumsum(axis=0)
        return np.asarray(sums - (sums - values)[self._firsts][self._owner])

    def _hashes(self) -> Ints:
        """Equal sets have the same sum of their stops' keys. Of 128 bits, no others ever do."""
        stops = int(self.lists.item.max(initial=0)) + 1
        keys = np.random.default_rng(0).integers(-(1 << 63), 1 << 63, (stops, 2))
        return np.asarray(self._sums(keys[self.lists.item]), np.int64)  # type: ignore[arg-type]
