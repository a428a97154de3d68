"""A quick first test of labels, by their values alone."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.proof.rounds.network import FAR

_BAND_BITS = 6


class Ceilings:
    """For each stop and each band in the use of one resource, the highest value that may matter.

    They never rise with the use. The last band is past the limit, so nothing there matters.
    """

    def __init__(self, size: int, limit: int) -> None:
        self._limit, self._shift = limit, max(limit.bit_length() - _BAND_BITS, 0)
        self._bands = (limit >> self._shift) + 2
        self._highest = np.full((size, self._bands), FAR)
        self._highest[:, -1] = -FAR

    @property
    def entries(self) -> int:
        return self._highest.size

    def at(self, stops: Ints, used: Ints) -> Ints:
        return self._highest.take(stops * self._bands + self._band(used))

    def lower_from(self, stops: Ints, used: Ints, values: Ints) -> None:
        """Take it that no label above such a value matters, if it has used at least so much."""
        bands = self._band(used + (1 << self._shift) - 1)
        np.minimum.at(self._highest.ravel(), stops * self._bands + bands, values)
        np.minimum.accumulate(self._highest, axis=1, out=self._highest)

    def allow_only(self, stops: Ints, needed: Ints, values: Ints) -> None:
        """Take it that a label matters only up to one of these values, with so much to spare."""
        highest = np.full_like(self._highest, -FAR)
        places = stops * self._bands + self._band(self._limit - needed)
        np.maximum.at(highest.ravel(), places, values)
        highest = np.maximum.accumulate(highest[:, ::-1], axis=1)[:, ::-1]
        np.minimum(self._highest, highest, out=self._highest)

    def _band(self, used: Ints) -> Ints:
        return np.asarray(np.minimum(used >> self._shift, self._bands - 1))
