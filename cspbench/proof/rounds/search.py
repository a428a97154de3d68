"""The search that rules out every round whose value is too low.

Its passes go from each end in turn. Labels that forget prizes may take them again, so such a pass
finds values that are too low, but finds them quickly. Its labels then tell the next pass, which
forgets less, what the rest of a round can add at best.
"""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.fields import require
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.labelling import Course, Labelling
from cspbench.proof.rounds.labels import COST, LOAD, STOP, VALUE, Labels, Matcher
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.prizes import Prizes, as_bits

_FIRST_MEMORY = 3  # prizes, besides a stop's own and the fines


class RoundSearch:
    """A limit that binds no real round is left out, as labels must otherwise differ by it."""

    def __init__(self, network: Network, effort: Effort) -> None:
        self._network, self._effort, self._limited = network, effort, list[int]()
        self._max_cost, self._seats, self._loads = FAR - 1, 0, np.zeros_like(network.fees)
        if network.max_cost <= network.dearest_plan():
            self._limited.append(COST)
            self._max_cost = network.max_cost
        if network.riders.everybody > 1 and (loads := network.riders.captive_loads()).any():
            self._limited.append(LOAD)
            self._seats, self._loads = network.riders.seats, network.with_copies(loads)

    def rule_out(self, prizes: Prizes, is_open: Bools, below: int) -> None:
        """Raise `CheckError` unless no round through the open stops has a value below this."""
        network, matcher = self._network, Matcher(prizes, self._limited, self._effort)
        self._effort.spend(network.size * (network.size * len(prizes.at) + int(prizes.marks.sum())))
        ranks, remembered, completions = _ranks(network.legs, prizes), _FIRST_MEMORY, None
        entered = prizes.sizes(
            word & ~word[:, None] & ~fines
            for word, fines in zip(prizes.at, prizes.fines, strict=True)
        )
        legs = network.legs
        while True:
            course = self._course(prizes, legs, entered, is_open, max(below, -FAR))
            labels = Labelling(course, matcher, as_bits(ranks < remembered), completions).labels()
            if not _closes_a_round(course, prizes, labels):
                return
            require((ranks >= remembered).any(), "a round has a lower reduced cost than is claimed")
            completions = _as_completions(course, prizes, labels)
            legs, remembered = legs.T.copy(), 2 * remembered + 1

    def _course(
        self, prizes: Prizes, legs: Ints, entered: Ints, is_open: Bools, below: int
    ) -> Course:
        """`entered` has for each leg the prizes that its second stop has, and its first has not."""
        network, fees = self._network, self._network.fees
        self._effort.spend(4 * legs.size)
        values = prizes.scale * fees + prizes.tolls
        visits = np.array([np.zeros_like(fees), values, np.ones_like(fees), fees, self._loads])
        is_road = (legs < FAR) & is_open
        least = np.where(is_road, prizes.scale * (legs * is_road) + values - entered, 4 * FAR)
        fields = np.array([[network.depot, prizes.scale * network.fee, 0, network.fee, 0]]).T
        limits = np.array([0, below - 1, network.max_stops, self._max_cost, self._seats])
        return Course(legs, least, visits, Labels(fields, np.zeros_like(prizes.fines)), limits)


def _closes_a_round(course: Course, prizes: Prizes, labels: Labels) -> bool:
    """Whether the leg to the far end makes any label a round within the limits."""
    legs = course.legs[labels.fields[STOP], course.start.fields[STOP]]
    fits = labels.fields[COST] + legs <= course.limits[COST]
    values = labels.fields[VALUE, fits] + prizes.scale * legs[fits]
    return bool((values <= course.limits[VALUE]).any())


def _as_completions(course: Course, prizes: Prizes, labels: Labels) -> Labels:
    """Take off what a label from the other end has too, and the fines that it may have paid."""
    stops = labels.fields[STOP]
    fields, here = (
        labels.fields - course.visits[:, stops] - course.start.fields,
        prizes.at[:, stops],
    )
    fields[STOP] = stops
    fields[VALUE] += prizes.sizes(here & ~prizes.fines) - prizes.sizes(labels.bits & prizes.fines)
    return Labels(fields, labels.bits & ~here).in_order()


def _ranks(legs: Ints, prizes: Prizes) -> Ints:
    """Order each stop's prizes by how much they lure a way back. This decides only the speed.

    A stop's own prizes and the fines have the rank −1, so that they are never forgotten.
    """
    trips = np.zeros(prizes.marks.shape, np.int64)
    for trip, marks in zip(trips, prizes.marks, strict=True):
        trip += legs[marks].min(axis=0, initial=FAR) + legs[:, marks].min(axis=1, initial=FAR)
    amounts = prizes.amounts[:, None]
    usual = (np.abs(amounts) // (2 * len(amounts) + 1)).sum() // prizes.scale
    is_forced = prizes.marks | (amounts < 0)
    lures = np.where(is_forced, -1, amounts // (trips + usual + 1))
    return np.where(is_forced, -1, (-lures).argsort(axis=0, kind="stable").argsort(axis=0))
