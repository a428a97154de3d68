"""The search that rules out every round whose reduced cost is too low."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.proof.fields import require
from cspbench.proof.rounds.effort import Effort
from cspbench.proof.rounds.labelling import Course
from cspbench.proof.rounds.labels import COST, LOAD, Matcher
from cspbench.proof.rounds.network import FAR, Network
from cspbench.proof.rounds.passes import FIRST_MEMORY, finds_a_round
from cspbench.proof.rounds.prizes import Prizes, Weighted

LARGEST_VALUE = 1 << 59  # of any way, in size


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

    def rule_out(
        self, scale: int, weighted: Sequence[Weighted], is_open: Bools, below: int
    ) -> None:
        """Raise `CheckError` unless no round through the open stops has a value below this."""
        network, below = self._network, max(below, -FAR)
        of_a_stop = scale * max(network.dearest_leg, 1) + sum(abs(times) for _, times in weighted)
        fault = "the scale or the multipliers are too large"
        require((network.max_stops + 2) * of_a_stop <= LARGEST_VALUE, fault)
        self._effort.spend(len(weighted) * network.size)
        matter = is_open & self._worth_a_visit(scale, weighted, below)
        is_worth_trying = len(weighted) > FIRST_MEMORY and 3 * matter.sum() <= 2 * is_open.sum()
        if is_worth_trying and not self._finds(self._short_cuts, matter, scale, weighted, below):
            return
        fault = "a round has a lower reduced cost than is claimed"
        require(not self._finds(network.legs, is_open, scale, weighted, below), fault)

    def _worth_a_visit(self, scale: int, weighted: Sequence[Weighted], below: int) -> Bools:
        """Mark the stops with a prize that not all have, and those that may be cheap without."""
        network, for_all = self._network, 0
        marks = np.zeros(network.size, bool)
        for count, times in weighted:
            if times > 0 and not count.is_of_visits and (count.stops == network.usable).all():
                for_all += times
            elif times > 0:
                marks |= count.stops
        return marks | (network.cheapest <= (below + for_all - 1) // scale)

    @cached_property
    def _short_cuts(self) -> Ints:
        """For each leg, a cost that no way by other stops is below, nor the dearest leg."""
        network, legs = self._network, self._network.legs.copy()
        for stop in np.flatnonzero(network.usable):
            self._effort.spend(legs.size)
            np.minimum(legs, legs[:, stop, None] + network.fees[stop] + legs[stop], out=legs)
        np.fill_diagonal(legs, FAR)
        return np.where(legs > network.max_cost, FAR, np.minimum(legs, network.dearest_leg))

    def _finds(
        self, legs: Ints, marks: Bools, scale: int, weighted: Sequence[Weighted], below: int
    ) -> bool:
        """Search the marked stops alone. The depot becomes stop 0."""
        network = self._network
        stops = np.append(network.depot, np.flatnonzero(marks))
        prizes, fees = Prizes(scale, weighted, stops, self._effort), network.fees[stops]
        counts_visits = network.max_stops < network.usable.sum() or not self._limited
        values, ones = scale * fees + prizes.tolls, np.ones_like(fees)
        course = Course(
            legs=legs[np.ix_(stops, stops)],
            visits=np.array([np.zeros_like(fees), values, ones, fees, self._loads[stops]]),
            start=np.array([0, scale * network.fee, 0, network.fee, 0]),
            limits=np.array([0, below - 1, network.max_stops, self._max_cost, self._seats]),
        )
        return finds_a_round(course, Matcher(prizes, self._limited, self._effort), counts_visits)
