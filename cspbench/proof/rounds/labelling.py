"""One pass of labels, from one end of the rounds to the other."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.proof.rounds.ceilings import Ceilings
from cspbench.proof.rounds.labels import COST, LOAD, STOP, VALUE, VISITS, Labels, Matcher, together
from cspbench.proof.rounds.prizes import Bits

_FEWEST_STEPS, _MOST_STEPS = 1 << 12, 1 << 16  # that are tried at once
_MOST_UNSIFTED = 1 << 18
_FIRST_RIVALS = 8
_MEMORY_FOR_AN_ENTRY, _EFFORT_OF_SORTING = 24, 6


class Course(NamedTuple):
    """The rounds that are searched, in one direction of travel.

    Attributes:
        legs: Their costs, from the stop of a row to that of a column.
        least: For each leg, what it adds at least to a value, with the stop that it leads to.
        visits: For each stop, what a visit adds to each field, before any prize.
        start: The label that has not yet left the depot.
        limits: The most that each field of a whole round may be, if it is to gain too much.
    """

    legs: Ints
    least: Ints
    visits: Ints
    start: Labels
    limits: Ints


class Labelling:
    """Keeps a label for each way that may be part of a round within the limits, or a better one.

    Args:
        memory: For each stop, the prizes that a label remembers there: its own and all the fines.
        completions: If known, all that the rest of such a round can add at best, in order.
    """

    def __init__(
        self, course: Course, matcher: Matcher, memory: Bits, completions: Labels | None
    ) -> None:
        self._course, self._matcher, self._memory = course, matcher, memory
        self._prizes, self._effort, self._completions = matcher.prizes, matcher.effort, completions
        self._banded = COST if COST in matcher.limited else LOAD
        self._ceilings = Ceilings(len(course.legs), int(course.limits[self._banded]))
        self._none = self._kept = course.start.take(np.arange(0))

    def labels(self) -> Labels:
        """Make those of one visit, then those of two, and so on."""
        latest, visits_left = self._course.start, int(self._course.limits[VISITS])
        while latest.size and visits_left:
            visits_left -= 1
            self._keep_completions_of(visits_left)
            new = self._none
            for batch in self._batches(latest):
                new = together(new, self._sifted(batch))
                held = new.entries + self._kept.entries + (self._completions or new).entries
                self._effort.fit(_MEMORY_FOR_AN_ENTRY * held)
                self._effort.spend(_EFFORT_OF_SORTING * (held + batch.entries))
            latest = self._best_among(new.in_order(), new.size)
            self._kept = together(self._kept, latest).in_order()
        return self._kept

    def _keep_completions_of(self, visits: int) -> None:
        if self._completions is not None:
            self._completions = self._completions.where(self._completions.fields[VISITS] <= visits)
            fields = self._completions.fields
            highest = self._course.limits[VALUE] - fields[VALUE]
            self._ceilings.allow_only(fields[STOP], fields[self._banded], highest)

    def _batches(self, labels: Labels) -> Iterator[Labels]:
        """Extend the labels, the lowest first, as these soon lower the ceilings for the others."""
        order, size = labels.fields[VALUE].argsort(kind="stable"), len(self._course.legs)
        parts, waiting, steps = [], 0, _FEWEST_STEPS
        while len(order):
            some, order = np.split(order, [1 + steps // size])
            parts.append(self._extended(labels.take(some)))
            waiting, steps = waiting + parts[-1].size, min(2 * steps, _MOST_STEPS)
            if waiting > _MOST_UNSIFTED or not len(order):
                yield together(*parts)
                parts, waiting = [], 0

    def _extended(self, labels: Labels) -> Labels:
        """Go on from each label to each stop where it may stay under the ceiling."""
        course, prizes, size = self._course, self._prizes, len(self._course.legs)
        legs, used = course.legs[labels.fields[STOP]], labels.fields[self._banded, :, None]
        used = used + course.visits[self._banded] + (legs if self._banded == COST else 0)
        least = labels.fields[VALUE, :, None] + course.least[labels.fields[STOP]]
        steps = np.flatnonzero(least <= self._ceilings.at(np.arange(size), used))
        origins, stops = np.divmod(steps, size)
        (fields, bits), legs, here = labels.take(origins), legs.take(steps), prizes.at[:, stops]
        self._effort.spend(2 * least.size + 3 * (fields.size + bits.size) + self._ceilings.entries)
        fields += course.visits.take(stops, axis=1)
        fields[STOP] = stops
        fields[COST] += legs
        fields[VALUE] += prizes.scale * legs - prizes.worth(here & ~bits)
        bits = (bits | here) & self._memory.take(stops, axis=1)
        if len(self._matcher.limited) < 2:  # The bands know of only one.
            at_stake = prizes.sizes((bits ^ prizes.fines) & ~here)
            self._ceilings.lower_from(stops, fields[self._banded], fields[VALUE] + at_stake)
        return self._within_limits(Labels(fields, bits))

    def _within_limits(self, labels: Labels) -> Labels:
        fields, limits = labels.fields, self._course.limits
        is_low = fields[VALUE] <= self._ceilings.at(fields[STOP], fields[self._banded])
        return labels.where(
            is_low & (fields[COST] <= limits[COST]) & (fields[LOAD] <= limits[LOAD])
        )

    def _sifted(self, labels: Labels) -> Labels:
        """Drop those that nothing completes, and those that a label of fewer visits dominates."""
        labels = self._best_among(self._within_limits(labels).in_order(), _FIRST_RIVALS)
        if self._completions is not None:
            room = self._course.limits[:, None] - labels.fields
            room[STOP] = labels.fields[STOP]
            wishes = Labels(room, labels.bits ^ self._prizes.fines)
            labels = labels.where(self._matcher.are_met(wishes, self._completions))
        return self._undominated(labels, self._kept)

    def _best_among(self, labels: Labels, rivals: int) -> Labels:
        """Drop those that an earlier one dominates, among so many of the first at their stop."""
        firsts = labels.fields[STOP].searchsorted(labels.fields[STOP])
        return self._undominated(
            labels, labels, np.minimum(np.arange(labels.size), firsts + rivals)
        )

    def _undominated(self, labels: Labels, rivals: Labels, before: Ints | None = None) -> Labels:
        """A rival must stay ahead without the prizes that it has had, and with its fines due."""
        fines = self._prizes.fines
        wishes = Labels(labels.fields, ~(labels.bits ^ fines))
        offers = Labels(rivals.fields, rivals.bits ^ fines)
        return labels.where(~self._matcher.are_met(wishes, offers, before))
