"""Rows that every plan meets, and that are added once the LP breaks them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.columns.master import RoundMix
from cspbench.fleet.columns.rows import Count, SetRow, at_least, at_most
from cspbench.fleet.columns.too_far import TooFarSearch
from cspbench.fleet.network import Round, RoundNetwork, membership
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.reasons import by_demands
from cspbench.fleet.seats.hall import HallSearch

_BROKEN = 1e-6
_CLEARLY_BROKEN = 0.05
_FEWEST_DEMANDS, _MORE_DEMANDS = 4, 0.1  # at once, and further ones for each so far
_DEMANDS_TO_A_STOP = 2
_MOST_SEEDS, _MOST_CUTS, _MOST_NEEDS = 100, 10, 20


class RoundSeparator:
    """The demands too are added only as needed: each row with a dual makes pricing harder.

    Attributes:
        sets: Those whose demands have been found unmet, as rows that mark their stops.
    """

    def __init__(
        self, network: RoundNetwork, progress: FleetProgress, too_far: TooFarSearch | None
    ) -> None:
        self._too_far = too_far
        self._touched: list[SetRow] = []  # the rows of the active demands
        self._network = network
        self._hall = network.riders and HallSearch(network.riders, progress)
        self._within = membership(network)
        out_and_back = (network.outward + network.homeward + 1).astype(float)
        self._distance = np.minimum.reduceat(
            out_and_back[network.sets.item], network.sets.start[:-1]
        )
        self._is_active = np.zeros(len(network.demands), bool)
        self.sets: Bools = np.zeros((0, len(network.stops)), bool)

    def first_rows(self, plan: Sequence[Round]) -> list[SetRow]:
        """Return all the demands, if a plan has so many stops that most of them will matter."""
        if len(self._is_active) > _DEMANDS_TO_A_STOP * sum(map(len, plan)):
            return []
        return self._activate(range(len(self._is_active)))

    def separate(self, point: RoundMix) -> list[SetRow]:
        if unmet := self._unmet(point):
            return [*unmet, *self._short_of_seats(point)]
        rows = [*self._repeated(point), *self._short_of_demand(point), *self._crowded(point)]
        if self._too_far and self._touched:
            rows += self._too_far.separate(point, self._touched)
        return [*rows, *self._short_of_seats(point)]

    def _short_of_seats(self, point: RoundMix) -> list[SetRow]:
        """The riders who can board only within a set need enough rounds that touch it."""
        if not self._hall:
            return []
        needs = self._hall.short_of_rounds(point.visits > 0, point.values, _MOST_NEEDS)
        return [replace(at_least(*need), is_dispensable=True) for need in needs]

    def _unmet(self, point: RoundMix) -> list[SetRow]:
        """Take a few of the demands that are unmet, the far ones first and none near another."""
        demands, unmet = self._network.demands, []
        stops = self._within @ np.minimum(point.visits, 1).T
        untouched, short = 1 - (stops > 0) @ point.values, 1 - stops @ point.values / demands
        lack = np.maximum(untouched, short)
        urgency = np.where(lack > _BROKEN, lack * self._distance, 0)
        for _ in range(_FEWEST_DEMANDS + int(_MORE_DEMANDS * len(self.sets))):
            if urgency[wanted := urgency.argmax()] == 0:
                break
            urgency[self._within @ self._members(int(wanted)) > 0] = 0
            unmet.append(int(wanted))
        return self._activate(unmet) if unmet else []

    def _activate(self, numbers: Sequence[int]) -> list[SetRow]:
        rows = []
        for number in numbers:
            members, reason = self._members(number), by_demands([number])
            rows.append(at_least(1, members, reason=reason))
            self._touched.append(rows[-1])
            if (demand := self._network.demands[number]) > 1:
                rows.append(at_least(demand, members, Count.STOPS, reason))
        self._is_active[numbers] = True
        self.sets = self._within[self._is_active].toarray() > 0
        return rows

    def _members(self, number: int) -> Bools:
        start, item = self._network.sets
        members = np.zeros(len(self._network.stops), bool)
        members[item[start[number] : start[number + 1]]] = True
        return members

    def _repeated(self, point: RoundMix) -> list[SetRow]:
        """No stop is visited twice."""
        stops = np.arange(len(self._network.stops))
        repeated = np.flatnonzero(point.values @ point.visits > 1 + _BROKEN)
        return [at_most(1, stops == stop, Count.VISITS) for stop in repeated]

    def _short_of_demand(self, point: RoundMix) -> list[SetRow]:
        """A set with the demand d is still touched without any d − 1 of its stops."""
        cuts, usage = [], point.values @ point.visits
        demands, numbers = self._network.demands, np.flatnonzero(self._is_active)
        is_many = demands[numbers] > 1
        for rest, number in zip(self.sets[is_many], numbers[is_many], strict=True):
            most_used = np.argsort(np.where(rest, -usage, 1), kind="stable")
            rest[most_used[: demands[number] - 1]] = False
            if point.touching(rest[None])[0] @ point.values < 1 - _CLEARLY_BROKEN:
                cuts.append(at_least(1, rest, reason=by_demands([number])))
        return cuts

    def _crowded(self, point: RoundMix) -> list[SetRow]:
        """Disjoint sets that need more stops than k rounds have are touched by more than k.

        From each of many sets, grow a family by the set that the fewest further rounds touch.
        """
        network, touches = self._network, point.touching(self.sets)
        if network.max_stops == len(network.stops) - 1:
            return []
        demands, members = network.demands[self._is_active], self.sets.astype(np.float32)
        overlap = members @ members.T > 0
        seeds = np.arange(0, len(touches), 1 + len(touches) // _MOST_SEEDS)
        # Of two sets that are equally near, the one in the way of fewer others is the better.
        reluctance = overlap.sum(axis=1) / (1 + 2 * len(overlap))
        is_met, is_barred = touches[seeds], overlap[seeds]
        needed, union = demands[seeds], self.sets[seeds]
        numbers = np.flatnonzero(self._is_active)
        families = numbers[seeds, None]
        found: dict[SetRow, float] = {}
        while len(needed):
            rounds = -(-needed // network.max_stops)
            lack: Floats = rounds - is_met @ point.values
            for i in np.flatnonzero(lack > _CLEARLY_BROKEN):
                row = at_least(rounds[i], union[i], reason=by_demands(families[i]))
                found[replace(row, is_dispensable=True)] = lack[i] - union[i].mean() / 10
            goes_on = ~is_barred.all(axis=1)
            is_met, is_barred = is_met[goes_on], is_barred[goes_on]
            further = (~is_met * point.values) @ touches.T + reluctance
            added = np.where(is_barred, np.inf, further).argmin(axis=1)
            is_met, is_barred = is_met | touches[added], is_barred | overlap[added]
            needed = needed[goes_on] + demands[added]
            union = union[goes_on] | self.sets[added]
            families = np.column_stack((families[goes_on], numbers[added]))
        return sorted(found, key=lambda row: -found[row])[:_MOST_CUTS]
