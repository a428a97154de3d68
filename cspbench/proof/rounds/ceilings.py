"""Quick first tests of labels, against a table for each stop and band in the use of a resource."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.rounds.labels import STOP, VALUE, Labels, Matcher
from cspbench.proof.rounds.network import FAR

_BAND_BITS = 6


class Ceilings:
    """Each cell has the highest value that may matter, and the lowest label so far, its champion.

    Those values never rise with the use. The last band is past the limit, so none there matters.
    """

    def __init__(self, size: int, resource: int, limit: int, matcher: Matcher) -> None:
        self._resource, self._limit, self._matcher = resource, limit, matcher
        self._shift = max(limit.bit_length() - _BAND_BITS, 0)
        self._bands = (limit >> self._shift) + 2
        self._highest = np.full((size, self._bands), FAR)
        self._highest[:, -1] = -FAR
        self.entries = self._highest.size
        bits = np.zeros((len(matcher.prizes.at), self.entries), np.uint16)
        self._champions = Labels(np.full((5, self.entries), FAR), bits)

    def at(self, stops: Ints, used: Ints) -> Ints:
        return self._highest.take(self._cells(stops, used))

    def let_pass(self, labels: Labels) -> Bools:
        """Mark those that are under their ceilings, and that no champion is strictly ahead of."""
        fields, prizes = labels.fields, self._matcher.prizes
        cells, rivals = self._cells(fields[STOP], fields[self._resource]), self._champions
        at_stake = rivals.bits.take(cells, axis=1) & ~(labels.bits ^ prizes.fines)
        is_behind = rivals.fields[VALUE].take(cells) + prizes.sizes(at_stake) < fields[VALUE]
        for resource in self._matcher.limited:
            is_behind &= rivals.fields[resource].take(cells) <= fields[resource]
        return np.asarray(~is_behind & (fields[VALUE] <= self._highest.take(cells)))

    def lower_by(self, labels: Labels) -> None:
        """Enter each in the first band in which all have used at least as much as it has."""
        fields, prizes = labels.fields, self._matcher.prizes
        cells = self._cells(fields[STOP], fields[self._resource] + (1 << self._shift) - 1)
        at_stake = (labels.bits ^ prizes.fines) & ~prizes.at[:, fields[STOP]]
        if len(self._matcher.limited) < 2:  # The bands know of only one.
            np.minimum.at(self._highest.ravel(), cells, fields[VALUE] + prizes.sizes(at_stake))
            np.minimum.accumulate(self._highest, axis=1, out=self._highest)
        lower = np.flatnonzero(fields[VALUE] < self._champions.fields[VALUE, cells])
        lower = lower[fields[VALUE, lower].argsort(kind="stable")]
        won, firsts = np.unique(cells[lower], return_index=True)
        winners = Labels(fields, at_stake).take(lower[firsts])
        self._champions.fields[:, won], self._champions.bits[:, won] = winners

    def allow_only(self, stops: Ints, needed: Ints, values: Ints) -> None:
        """Take it that a label matters only up to one of these values, with so much to spare."""
        highest = np.full_like(self._highest, -FAR)
        np.maximum.at(highest.ravel(), self._cells(stops, self._limit - needed), values)
        highest = np.maximum.accumulate(highest[:, ::-1], axis=1)[:, ::-1]
        np.minimum(self._highest, highest, out=self._highest)

    def _cells(self, stops: Ints, used: Ints) -> Ints:
        return np.asarray(stops * self._bands + np.minimum(used >> self._shift, self._bands - 1))
