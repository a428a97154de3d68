"""One pass of labels, from one end of the rounds to the other."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.proof.rounds.ceilings import Ceilings
from cspbench.proof.rounds.labels import COST, LOAD, STOP, VALUE, VISITS, Labels, Matcher, together
from cspbench.proof.rounds.network import FAR
from cspbench.proof.rounds.prizes import Bits

_FEWEST_STEPS, _MOST_STEPS = 1 << 12, 1 << 16  # that are tried at once
_STAGE_BITS = 7
_FIRST_RIVALS = 8
_MEMORY_FOR_AN_ENTRY, _MEMORY_WHILE_WAITING, _EFFORT_OF_SORTING = 24, 12, 6


class Course(NamedTuple):
    """The rounds that are searched, in one direction of travel. They start and end at stop 0.

    Attributes:
        legs: Their costs, from the stop of a row to that of a column.
        visits: For each stop, what a visit adds to each field, before any prize. If it adds nothing
            to `VISITS`, they are not counted, and a way may have any number.
        start: The fields of the label that has not yet left the depot.
        limits: The most that each field of a whole round may be, if it is to gain too much.
    """

    legs: Ints
    visits: Ints
    start: Ints
    limits: Ints


class Labelling:
    """Keeps a label for each way that may be part of a round within the limits, or a better one.

    Args:
        memory: For each stop, the prizes that a label remembers there, with its own and the fines.
        completions: If known, all that the rest of such a round can add at best, in order.
    """

    def __init__(
        self, course: Course, matcher: Matcher, memory: Bits, completions: Labels | None
    ) -> None:
        self._course, self._matcher, self._memory = course, matcher, memory
        self._prizes, self._effort, self._completions = matcher.prizes, matcher.effort, completions
        self._banded = COST if COST in matcher.limited else LOAD
        limit = int(course.limits[self._banded])
        self._ceilings = Ceilings(len(course.legs), self._banded, limit, matcher)
        self._shift = max(limit.bit_length() - _STAGE_BITS, 0)
        self._counts_visits, self._least = bool(course.visits[VISITS, 0]), self._least_values()
        self._start = Labels(course.start[:, None], np.zeros_like(self._prizes.fines))
        self._kept = self._start.take(np.arange(0))
        self._waiting = defaultdict[int, list[Labels]](list)  # for each later stage
        self._entries_waiting = 0

    def labels(self) -> Labels | None:
        """Go by stages, which are the visits if they are counted, or else follow a resource.

        Returns None if the labels go round and round without using it up.
        """
        course, latest = self._course, self._start
        stages = int(course.limits[VISITS]) + (0 if self._counts_visits else 1 << _STAGE_BITS)
        if self._completions is None and self._banded == COST:
            self._leave_room_to_return()
        for stage in range(stages):
            if self._completions is not None and (self._counts_visits or stage == 0):
                self._lower_ceilings_to(self._completions, course.limits[VISITS] - stage - 1)
            self._extend(latest, stage)
            if not self._waiting:
                return self._kept
            latest = together(latest.take(np.arange(0)), *self._waiting.pop(stage + 1, []))
            self._entries_waiting -= latest.entries
            self._effort.spend(_EFFORT_OF_SORTING * (latest.entries + self._entries_kept()))
            if latest.size:
                latest = self._sifted(latest)
                self._kept = together(self._kept, latest).in_order()
        return self._kept if self._counts_visits else None

    def _entries_kept(self) -> int:
        return self._kept.entries + (0 if self._completions is None else self._completions.entries)

    def _least_values(self) -> Ints:
        """Return what each leg adds at least: it cannot take a prize that its first stop has."""
        course, prizes = self._course, self._prizes
        self._effort.spend(course.legs.size * (4 + len(prizes.at)))
        entered = prizes.sizes(word & ~word[:, None] for word in prizes.at & ~prizes.fines)
        is_road = course.legs < FAR
        is_road[:, 0] = False
        least = prizes.scale * (course.legs * is_road) + course.visits[VALUE] - entered
        return np.where(is_road, least, 4 * FAR)

    def _leave_room_to_return(self) -> None:
        legs, fees = self._course.legs, self._course.visits[COST]
        home, better = np.full(len(legs), FAR), legs[:, 0]
        while (better < home).any():
            self._effort.spend(legs.size)
            home = np.minimum(home, better)
            better = (legs + fees + home)[:, 1:].min(axis=1, initial=FAR)
        stops = np.flatnonzero(home <= self._course.limits[COST])
        self._ceilings.allow_only(stops, home[stops], np.full(len(stops), FAR))

    def _lower_ceilings_to(self, completions: Labels, visits: int) -> None:
        fields = completions.where(completions.fields[VISITS] <= visits).fields
        highest = self._course.limits[VALUE] - fields[VALUE]
        self._ceilings.allow_only(fields[STOP], fields[self._banded], highest)

    def _extend(self, labels: Labels, stage: int) -> None:
        """Extend the lowest first, as these soon lower the ceilings for the others."""
        order, size = labels.fields[VALUE].argsort(kind="stable"), len(self._course.legs)
        steps = _FEWEST_STEPS
        while len(order):
            some, order = np.split(order, [1 + steps // (size * self._prizes.bulk)])
            new, steps = self._extended(labels.take(some)), min(2 * steps, _MOST_STEPS)
            stages = np.maximum(new.fields[self._banded] >> self._shift, stage + 1)
            if self._counts_visits:
                stages[:] = stage + 1
            self._entries_waiting += new.entries
            waiting = _MEMORY_WHILE_WAITING * self._entries_waiting
            self._effort.fit(waiting + _MEMORY_FOR_AN_ENTRY * self._entries_kept())
            new, sizes = new.take(stages.argsort(kind="stable")), np.bincount(stages)
            for later in np.flatnonzero(sizes).tolist():
                self._waiting[later].append(new.take(sizes[:later].sum() + np.arange(sizes[later])))

    def _extended(self, labels: Labels) -> Labels:
        """Go on from each label to each stop where it may stay under the ceiling."""
        course, prizes, size = self._course, self._prizes, len(self._course.legs)
        legs, used = course.legs[labels.fields[STOP]], labels.fields[self._banded, :, None]
        used = used + course.visits[self._banded] + (legs if self._banded == COST else 0)
        least = labels.fields[VALUE, :, None] + self._least[labels.fields[STOP]]
        steps = np.flatnonzero(least <= self._ceilings.at(np.arange(size), used))
        origins, stops = np.divmod(steps, size)
        (fields, bits), legs, here = labels.take(origins), legs.take(steps), prizes.at[:, stops]
        self._effort.spend(2 * least.size + 3 * (fields.size + bits.size) + self._ceilings.entries)
        fields += course.visits.take(stops, axis=1)
        fields[STOP] = stops
        fields[COST] += legs
        fields[VALUE] += prizes.scale * legs - prizes.worth(here & ~bits)
        bits = (bits | here) & self._memory.take(stops, axis=1)
        fits = (fields[COST:] <= course.limits[COST:, None]).all(axis=0)
        labels = Labels(fields, bits)
        labels = labels.where(fits & self._ceilings.let_pass(labels))
        self._ceilings.lower_by(labels)
        return labels

    def _sifted(self, labels: Labels) -> Labels:
        """Drop those that nothing completes, and those that are dominated."""
        labels = labels.where(self._ceilings.let_pass(labels)).in_order()
        labels = self._best_among(labels, _FIRST_RIVALS)
        if self._completions is not None and labels.size:
            room = self._course.limits[:, None] - labels.fields
            room[STOP] = labels.fields[STOP]
            fits = self._completions.fields[VISITS:] <= room[VISITS:].max(axis=1)[:, None]
            wishes = Labels(room, labels.bits ^ self._prizes.fines)
            offers = self._completions.where(fits.all(axis=0))
            labels = labels.where(self._matcher.are_met(wishes, offers))
        labels = self._undominated(labels, self._kept)
        return self._best_among(labels, labels.size)

    def _best_among(self, labels: Labels, rivals: int) -> Labels:
        """Drop those that an earlier one dominates, among so many of the first at their stop."""
        firsts = labels.fields[STOP].searchsorted(labels.fields[STOP])
        before = np.minimum(np.arange(labels.size), firsts + rivals)
        return self._undominated(labels, labels, before)

    def _undominated(self, labels: Labels, rivals: Labels, before: Ints | None = None) -> Labels:
        """A rival must stay ahead without the prizes that it has had, and with its fines due."""
        fines = self._prizes.fines
        wishes = Labels(labels.fields, ~(labels.bits ^ fines))
        offers = Labels(rivals.fields, rivals.bits ^ fines)
        return labels.where(~self._matcher.are_met(wishes, offers, before))
