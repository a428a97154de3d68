"""Rows that every plan meets, and that are added once the LP breaks them."""

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.columns.master import Point
from cspbench.fleet.columns.rows import Count, Row, at_least, at_most
from cspbench.fleet.network import Network, membership

_BROKEN = 1e-6
_CLEARLY_BROKEN = 0.05
_MOST_SEEDS, _MOST_CUTS = 100, 10


class Separator:
    def __init__(self, network: Network) -> None:
        self._network = network
        self.sets = membership(network)
        members = self.sets.astype(np.float32)
        self._overlap = members @ members.T > 0

    def separate(self, point: Point) -> list[Row]:
        return [*self._repeated(point), *self._short_of_demand(point), *self._crowded(point)]

    def _repeated(self, point: Point) -> list[Row]:
        """No stop is visited twice."""
        stops = np.arange(len(self._network.stops))
        repeated = np.flatnonzero(point.values @ point.visits > 1 + _BROKEN)
        return [at_most(1, stops == stop, Count.VISITS) for stop in repeated]

    def _short_of_demand(self, point: Point) -> list[Row]:
        """A set with the demand d is still touched without any d − 1 of its stops."""
        cuts, usage = [], point.values @ point.visits
        for wanted in np.flatnonzero(self._network.demands > 1):
            rest = self.sets[wanted].copy()
            most_used = np.argsort(np.where(rest, -usage, 1), kind="stable")
            rest[most_used[: self._network.demands[wanted] - 1]] = False
            if touching(point, rest[None])[0] @ point.values < 1 - _CLEARLY_BROKEN:
                cuts.append(at_least(1, rest))
        return cuts

    def _crowded(self, point: Point) -> list[Row]:
        """Disjoint sets that need more stops than k rounds have are touched by more than k.

        From each of many sets, grow a family by the set that the fewest further rounds touch.
        """
        network, touches = self._network, touching(point, self.sets)
        seeds = np.arange(0, len(touches), 1 + len(touches) // _MOST_SEEDS)
        # Of two sets that are equally near, the one in the way of fewer others is the better.
        reluctance = self._overlap.mean(axis=1) / 2
        is_met, is_barred = touches[seeds], self._overlap[seeds]
        needed, union = network.demands[seeds], self.sets[seeds]
        found: dict[Row, float] = {}
        while len(needed):
            rounds = -(-needed // network.max_stops)
            lack: Floats = rounds - is_met @ point.values
            for i in np.flatnonzero(lack > _CLEARLY_BROKEN):
                found[at_least(rounds[i], union[i])] = lack[i] - union[i].mean() / 10
            goes_on = ~is_barred.all(axis=1)
            is_met, is_barred = is_met[goes_on], is_barred[goes_on]
            further = (~is_met * point.values) @ touches.T + reluctance
            added = np.where(is_barred, np.inf, further).argmin(axis=1)
            is_met, is_barred = is_met | touches[added], is_barred | self._overlap[added]
            needed = needed[goes_on] + network.demands[added]
            union = union[goes_on] | self.sets[added]
        return sorted(found, key=lambda row: -found[row])[:_MOST_CUTS]


def touching(point: Point, sets: Bools) -> Bools:
    """Mark, for each set, the rounds that touch it."""
    return np.asarray(sets.astype(np.float32) @ point.visits.T > 0)
