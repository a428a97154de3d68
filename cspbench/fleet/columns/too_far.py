"""Demands so far apart that no round can touch them all, so that their stops need two rounds."""

from dataclasses import replace

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.columns.master import RoundMix
from cspbench.fleet.columns.pricing.pricer import RoundPricer
from cspbench.fleet.columns.rows import SetRow, at_least
from cspbench.fleet.costs import round_cost
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.problem.model import NO_ROAD

_LEAST_LACK = 0.1
_SLIGHT_TOUCH = 0.03
_MOST_DEMANDS, _MOST_SEEDS, _MOST_SEARCHES = 12, 20, 10


class TooFarSearch:
    def __init__(self, network: RoundNetwork, progress: FleetProgress, pricer: RoundPricer) -> None:
        self._network = network
        self._progress = progress
        self._pricer = pricer
        self._rng = np.random.default_rng(0)
        self._searches = 0

    def separate(self, point: RoundMix, demands: list[SetRow]) -> list[SetRow]:
        """Each of the rows says that some round touches a set."""
        sets = np.array([row.members for row in demands])
        touches, self._searches, cuts = point.touching(sets), 0, []
        seeds = np.flatnonzero(touches @ point.values < 2 - _LEAST_LACK)
        for seed in self._rng.permutation(seeds)[:_MOST_SEEDS]:
            if family := self._grow(int(seed), demands, sets, touches, point.values):
                row = at_least(2, np.asarray(sets[family].any(axis=0)))
                apart = tuple(demands[i] for i in family)
                cuts.append(replace(row, is_dispensable=True, apart=apart))
            if self._searches >= _MOST_SEARCHES:
                break
        return cuts

    def _grow(
        self, seed: int, demands: list[SetRow], sets: Bools, touches: Bools, values: Floats
    ) -> list[int]:
        """Add the set that lengthens a round most, for the further rounds that touch it."""
        family, network = list[int](), self._network
        stops: Round = ()
        while len(family) < _MOST_DEMANDS:
            detours = self._detours(stops)
            by_set = np.where(sets, detours.min(axis=0), np.inf)
            is_met = touches[family].any(axis=0)
            further = touches @ (values * ~is_met)
            is_fit = (values @ is_met + further < 2 - _LEAST_LACK) & ~sets[:, stops].any(axis=1)
            if not is_fit.any():
                break
            merit = np.where(is_fit, by_set.min(axis=1) / (further + _SLIGHT_TOUCH), -np.inf)
            family.append(int(merit.argmax()) if family else seed)
            stop = int(by_set[family[-1]].argmin())
            place = int(detours[:, stop].argmin())
            stops = (*stops[:place], stop, *stops[place:])
            self._progress.spend(1e-4 + 3e-9 * sets.size)
            if round_cost(network, stops) > network.max_cost:
                self._searches += 1
                found = self._pricer.touching_all([demands[i] for i in family])
                if not found:
                    return family if found is not None else []
                stops = found[0]
        return []

    def _detours(self, stops: Round) -> Floats:
        """Return what each stop adds to a round, on each of its legs."""
        tour, costs = np.array((DEPOT, *stops, DEPOT)), self._network.costs
        there, back = costs[tour[:-1]], costs.T[tour[1:]]
        detours = there + back + self._network.fees - costs[tour[:-1], tour[1:]][:, None]
        return (
            np.where((there == NO_ROAD) | (back == NO_ROAD), self._network.max_cost, detours) * 1.0
        )
