"""The rounds of good plans, and the best plan that a MIP finds among them."""

from collections.abc import Sequence
from heapq import nsmallest
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack

from cspbench.fleet.highs_model import HighsModel
from cspbench.fleet.network import Round, RoundNetwork, membership
from cspbench.fleet.progress import FleetProgress

_MOST_KEPT, _MOST_IN_THE_LP, _MOST_IN_THE_MIP = 20_000, 5000, 500
_MOST_ENTRIES = 400_000
_NODES = 50


class _Entry(NamedTuple):
    plan_cost: int  # of the best plan that had these stops in one round
    cost: int
    stops: Round


class RoundPool:
    def __init__(self, network: RoundNetwork, progress: FleetProgress) -> None:
        self._network = network
        self._progress = progress
        self._entries: dict[Round, _Entry] = {}

    def add(self, rounds: Sequence[Round], costs: Sequence[int]) -> None:
        """Take the rounds of one plan."""
        total = sum(costs)
        for stops, cost in zip(rounds, costs, strict=True):
            key = tuple(sorted(stops))
            if (old := self._entries.get(key)) is None:
                self._entries[key] = _Entry(total, cost, stops)
            elif total < old.plan_cost or cost < old.cost:
                cheaper = stops if cost < old.cost else old.stops
                self._entries[key] = _Entry(min(total, old.plan_cost), min(cost, old.cost), cheaper)
        if len(self._entries) > _MOST_KEPT:
            self._entries = {tuple(sorted(e.stops)): e for e in self._best(_MOST_IN_THE_LP)}

    def best_rounds(self, count: int) -> list[Round]:
        return [entry.stops for entry in self._best(count)]

    def recombine(self) -> None:
        """Offer the best plan that is found among the rounds with the least reduced costs."""
        progress, network = self._progress, self._network
        if len(progress.rounds) < 2:
            return
        entries_of_a_round = len(network.demands) // len(progress.rounds) + 1
        entries = self._best(min(_MOST_IN_THE_LP, _MOST_ENTRIES // entries_of_a_round))
        relaxed = self._program(entries).solve()
        if relaxed is None or relaxed.objective > progress.cost - 1:
            return
        order = np.argsort(relaxed.reduced_costs, kind="stable")[:_MOST_IN_THE_MIP]
        is_hopeful = relaxed.objective + relaxed.reduced_costs < progress.cost
        entries = [entries[i] for i in order if is_hopeful[i]]
        program = self._program(entries)
        if (values := program.solve_in_integers(progress.cost - 0.5, _NODES)) is not None:
            progress.offer([entries[i].stops for i in np.flatnonzero(values > 0.5)])
        program.count_effort()

    def _best(self, count: int) -> list[_Entry]:
        return nsmallest(count, self._entries.values())

    def _program(self, entries: Sequence[_Entry]) -> HighsModel:
        network = self._network
        n, count = len(network.stops), len(network.demands)
        stops = np.concatenate([entry.stops for entry in entries])
        starts = np.cumsum([0, *(len(entry.stops) for entry in entries)])
        visits = csr_array((np.ones(len(stops)), stops, starts), (len(entries), n))
        served = csr_array(visits @ membership(network).T)
        served.data = np.minimum(served.data, network.demands[served.indices])
        program = HighsModel(self._progress, self._progress.cost)
        program.add_rows(csr_array((count, 0)), network.demands, np.inf)
        program.add_rows(csr_array((n + 1, 0)), -np.inf, [*[1] * n, network.vehicles])
        columns = hstack((served, visits, np.ones((len(entries), 1))))
        program.add_columns(columns, [entry.cost for entry in entries])
        return program
