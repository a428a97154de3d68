"""Labels, which sum up ways from an end of a round, and the one test that compares two."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.prizes import Bits, Prizes

# A label's fields: where its way ends, its value, and what it has used of each resource.
STOP, VALUE, VISITS, COST, LOAD = range(5)

_FEWEST_PAIRS, _MOST_PAIRS = 1 << 10, 1 << 15  # that are compared at once
_WIDEST_STEP = 64


class Labels(NamedTuple):
    """A column for each. The bits are those of the prizes that it remembers having taken."""

    fields: Ints
    bits: Bits

    @property
    def size(self) -> int:
        return int(self.fields.shape[1])

    @property
    def entries(self) -> int:
        return self.fields.size + self.bits.size

    def take(self, places: Ints) -> "Labels":
        return Labels(self.fields.take(places, axis=1), self.bits.take(places, axis=1))

    def where(self, marks: Bools) -> "Labels":
        return self.take(np.flatnonzero(marks))

    def in_order(self) -> "Labels":
        """Sort them by their stops, and those at one stop by their values."""
        return self.take(np.lexsort(self.fields[[VALUE, STOP]]))


def together(*parts: Labels) -> Labels:
    return Labels(*map(np.hstack, zip(*parts, strict=True)))


class Matcher(NamedTuple):
    """An offer meets a wish if both are at one stop, and it is within the wish's fields.

    That is, it uses no more of the `limited` resources, and its value is no higher even after the
    sizes are added of the prizes that both have a bit for.
    """

    prizes: Prizes
    limited: Sequence[int]
    effort: Effort

    def are_met(self, wishes: Labels, offers: Labels, before: Ints | None = None) -> Bools:
        """Mark the wishes that some offer meets, perhaps one `before` a place. Offers are in order.

        All wishes go through the offers at their stops together, in ever longer steps.
        """
        stops, values = wishes.fields[STOP], offers.fields[VALUE]
        place = offers.fields[STOP].searchsorted(stops)
        end = offers.fields[STOP].searchsorted(stops, "right")
        end = end if before is None else np.minimum(end, before)
        is_met, left, step = np.zeros(wishes.size, bool), np.arange(wishes.size), 1
        while True:
            left = left[~is_met[left] & (place[left] < end[left])]
            left = left[values[place[left]] <= wishes.fields[VALUE, left]]
            if not len(left):
                return is_met
            step = max(step + min(step, _WIDEST_STEP), _FEWEST_PAIRS // len(left))
            pairs = step * len(left) * self.prizes.bulk
            for some in np.array_split(left, min(1 + pairs // _MOST_PAIRS, len(left))):
                places = np.minimum(place[some] + np.arange(step)[:, None], end[some] - 1)
                is_met[some[self._met(wishes.take(some), offers, places)]] = True
            place[left] += step

    def _met(self, wishes: Labels, offers: Labels, places: Ints) -> Ints:
        """List the wishes that are met by an offer in their column of places."""
        slack = wishes.fields[VALUE] - offers.fields[VALUE].take(places)
        # The first word has the largest prizes, so few pairs are left for the others.
        slack -= self.prizes.sizes([wishes.bits[0] & offers.bits[0].take(places)])
        fits = slack >= 0
        for resource in self.limited:
            fits &= offers.fields[resource].take(places) <= wishes.fields[resource]
        pairs = np.flatnonzero(fits)
        self.effort.spend(3 * places.size + 2 * len(pairs) * len(wishes.bits))
        columns, chosen = pairs % places.shape[1], places.take(pairs)
        shared = wishes.bits[1:].take(columns, axis=1) & offers.bits[1:].take(chosen, axis=1)
        return np.compress(self.prizes.sizes(shared, first=1) <= slack.take(pairs), columns)
