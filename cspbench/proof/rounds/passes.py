"""Passes of labels from each end in turn, which forget ever less.

Labels that forget prizes may take them again, so such a pass finds values that are too low, but
finds them quickly. Its labels then tell the next pass what the rest of a round can add at best.
"""

from collections.abc import Iterator

import numpy as np

from cspbench.arrays import Ints
from cspbench.proof.rounds.labelling import Course, Labelling
from cspbench.proof.rounds.labels import COST, STOP, VALUE, VISITS, Labels, Matcher
from cspbench.proof.rounds.network import FAR
from cspbench.proof.rounds.prizes import Bits, Prizes, as_bits

FIRST_MEMORY = 4  # prizes, besides those that are never forgotten


def finds_a_round(course: Course, matcher: Matcher, counts_visits: bool) -> bool:
    """Whether some way is a round within the limits. Only the last pass need count its visits."""
    prizes, size, completions = matcher.prizes, len(course.legs), None
    matcher.effort.spend(size * int(prizes.marks.sum()))
    for memory, counts in _passes(_ranks(course.legs, prizes), counts_visits):
        course.visits[VISITS] = counts
        if (labels := Labelling(course, matcher, memory, completions).labels()) is not None:
            if not _closes_a_round(course, prizes, labels):
                return False
            completions = _as_completions(course, prizes, labels)
            course = course._replace(legs=course.legs.T.copy())
    return True


def _passes(ranks: Ints, counts_visits: bool) -> Iterator[tuple[Bits, bool]]:
    """Yield for each pass what is remembered at each stop, and whether visits are counted."""
    remembered = FIRST_MEMORY
    while (ranks[:, 1:] >= remembered).any():
        yield as_bits(ranks < remembered), counts_visits
        remembered = 2 * remembered + 1
    for counts in sorted({counts_visits, True}):
        yield as_bits(ranks < remembered), counts


def _closes_a_round(course: Course, prizes: Prizes, labels: Labels) -> bool:
    """Whether the leg to the far end makes any label a round within the limits."""
    legs = course.legs[labels.fields[STOP], 0]
    fits = labels.fields[COST] + legs <= course.limits[COST]
    values = labels.fields[VALUE, fits] + prizes.scale * legs[fits]
    return bool((values <= course.limits[VALUE]).any())


def _as_completions(course: Course, prizes: Prizes, labels: Labels) -> Labels:
    """Take off what a label from the other end has too, and the fines that it may have paid."""
    stops = labels.fields[STOP]
    fields = labels.fields - course.visits[:, stops] - course.start[:, None]
    here = prizes.at[:, stops]
    fields[VALUE] += prizes.sizes(here & ~prizes.fines) - prizes.sizes(labels.bits & prizes.fines)
    return Labels(fields, labels.bits & ~here).in_order()


def _ranks(legs: Ints, prizes: Prizes) -> Ints:
    """Order each stop's prizes by how much they lure a way back, which decides only the speed.

    A stop's own prizes and the fines must not be forgotten, and have the rank −1. So have those
    of wide sets, which are easy to come back to and tell few labels apart. So have those that are
    no way off, for which a label could go to and fro without end.
    """
    trips = np.zeros(prizes.marks.shape, np.int64)
    for trip, marks in zip(trips, prizes.marks, strict=True):
        trip += legs[marks].min(axis=0, initial=FAR) + legs[:, marks].min(axis=1, initial=FAR)
    amounts = prizes.amounts[:, None]
    usual = (np.abs(amounts) // (2 * len(amounts) + 1)).sum() // prizes.scale
    is_kept = prizes.marks | (amounts < 0) | prizes.is_wide[:, None] | (trips == 0)
    lures = np.where(is_kept, -1, amounts // (trips + usual + 1))
    return np.where(is_kept, -1, (-lures).argsort(axis=0, kind="stable").argsort(axis=0))
