"""Rounds of negative reduced cost that are like some given ones. This proves nothing."""

from collections.abc import Sequence

import numpy as np

from cspbench.fleet.columns.pricing.duals import Prizes
from cspbench.fleet.columns.pricing.labels import Limits
from cspbench.fleet.columns.pricing.resources import loads_of
from cspbench.fleet.columns.pricing.trials import DRAWS, Tally, Terrain, improve
from cspbench.fleet.costs import round_cost
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.graphs.lists import lists_of_columns
from cspbench.problem.model import NO_ROAD

_MOST_STARTS = 30
_RECENT = 20
_NEGATIVE = -1e-7  # of the prizes
_EFFORT_OF_A_CALL, _EFFORT_OF_A_START, _EFFORT_OF_WORK = 3e-4, 3e-5, 2e-9


class NearbySearch:
    def __init__(
        self,
        network: RoundNetwork,
        progress: FleetProgress,
        limits: Limits,
        most_cost: int,
    ) -> None:
        self._network = network
        self._progress = progress
        self._limits = limits
        legs = np.asarray(network.costs + (network.fees + network.fees[:, None]) / 2, float)
        is_barred = (network.costs == NO_ROAD) | np.diag(np.arange(len(legs)) != DEPOT)
        legs[is_barred] = 4.0 * (most_cost + 1)
        is_symmetric = bool((legs == legs.T).all())
        legs_into = legs if is_symmetric else legs.T.copy()
        self._terrain = Terrain(legs, legs_into, is_symmetric, loads_of(network), float(most_cost))
        self._rng = np.random.default_rng(0)
        self.recent: list[Round] = []  # further rounds to start from

    def search(self, prizes: Prizes, rounds: Sequence[Round], steps: int) -> list[Round]:
        """Take so many steps from each of some rounds. Return what is found, the best first."""
        terrain, tally, n = self._terrain, _empty_tally(prizes), len(self._network.stops)
        is_open, known = prizes.duals.is_open.tolist(), [*rounds, *self.recent[:_RECENT]]
        pruned = (tuple(stop for stop in stops if is_open[stop]) for stops in known)
        rounds = [stops for stops in dict.fromkeys(pruned) if stops]
        enough, found = _NEGATIVE * np.abs(tally.prizes).sum(), dict[Round, float]()
        starts = min(_MOST_STARTS, 2 * max(map(len, rounds), default=0))
        for i in np.resize(self._rng.permutation(len(rounds)), starts):
            draws = self._rng.random((steps, DRAWS))
            best, value = improve(terrain, self._limits, tally, np.array(rounds[i]), draws)
            work = steps * (len(best) + 5) * (n + 10 * len(best))
            self._progress.spend(_EFFORT_OF_A_START + work * _EFFORT_OF_WORK)
            if value < enough:
                stops = tuple(best.tolist())
                found[min(stops, stops[::-1]) if terrain.is_symmetric else stops] = value
        self._progress.spend(_EFFORT_OF_A_CALL)
        best_first = sorted(found, key=found.__getitem__)
        # The trials' sums are in floating point.
        return [s for s in best_first if round_cost(self._network, s) <= self._network.max_cost]


def _empty_tally(prizes: Prizes) -> Tally:
    prices, sets = prizes.duals, prizes.sets
    values = prices.prizes / prices.scale
    gains = np.where(prices.is_open, values @ sets - prices.tolls / prices.scale, -np.inf)
    lists = lists_of_columns(sets.T), lists_of_columns(sets)
    return Tally(values, *lists, np.zeros(len(sets), np.int64), gains, np.zeros(1), gains.copy())
