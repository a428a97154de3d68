"""The search for plans: ever longer coolings, and between them the best mix of their rounds."""

from collections.abc import Callable, Iterator, Sequence
from itertools import count, pairwise

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT, Round, RoundNetwork
from cspbench.fleet.plans.annealing import anneal
from cspbench.fleet.plans.draft import LIMITS, SEATS, empty_draft
from cspbench.fleet.plans.places import MANY_PLACES
from cspbench.fleet.plans.recombined import RoundPool
from cspbench.fleet.plans.seating import empty_seating
from cspbench.fleet.progress import FleetProgress

_STEPS_AT_ONCE = 100
_FIRST_STEPS = 40  # for each visit of the first plan
_GROWTH = 1.4
_HOT, _COLD = 0.4, 0.01  # in mean legs
_SHARE_BROKEN = 0.4
_PRICE_STEP, _PRICE_RANGE = 1.15, 1e4
_EFFORT_BEFORE_RECOMBINING = 1.0
_PATIENCE = 4  # times the effort until its last clearly better plan
_CLEAR_GAIN = 0.001
_LIKE_NEAR_PLACES = 200  # of a short draft, whose costs are all in the cache
_EFFORT_OF_SEATING = 3.5e-9


class Planner:
    """Offers its plans to `progress`, and keeps their rounds in `pool`.

    `hint` may give a plan from elsewhere. Each new one starts a cooling, however dear it is.
    """

    def __init__(
        self,
        network: RoundNetwork,
        progress: FleetProgress,
        rng: np.random.Generator,
        hint: Callable[[], Sequence[Round]] = tuple,
    ) -> None:
        self._hint = hint
        self._network = network._replace(riders=None)  # so that most steps compile only once
        self._seating = None if network.riders is None else empty_seating(network.riders)
        self._progress = progress
        self._draft = draft = empty_draft(network, rng)
        self._price_range = draft.prices / _PRICE_RANGE, draft.prices * _PRICE_RANGE
        if network.riders:
            self._price_range[0][SEATS] /= network.riders.capacity
        self._best = np.empty_like(draft.tour)
        self._scratch = np.empty(len(draft.tour) + network.demands.sum(), np.int64)
        self._turns = self._search()
        self.pool = RoundPool(network, progress)
        self.effort = self._improved_at = 0.0
        self._cost_then = progress.cost
        self.coolings = 0

    @property
    def is_improving(self) -> bool:
        return self.effort <= _PATIENCE * self._improved_at or not self._progress.rounds

    def take_turn(self) -> None:
        next(self._turns)

    def _search(self) -> Iterator[None]:
        self._anneal(1, 0.0)
        steps, recombined_at = float(_FIRST_STEPS * self._draft.size[0]), 0.0
        taken: Sequence[Round] = ()
        for self.coolings in count():
            yield
            if self.coolings % 2 and self._progress.rounds:
                self._start_from(self._progress.rounds)
                yield from self._cool(steps, _HOT / 3)
            else:
                if (hint := self._hint()) and hint != taken:
                    self._start_from(taken := hint)
                yield from self._cool(steps, _HOT)
            steps *= _GROWTH
            if self.effort > _EFFORT_BEFORE_RECOMBINING + 1.5 * recombined_at:
                self.pool.recombine()
                recombined_at = self.effort

    def _cool(self, steps: float, hot: float) -> Iterator[None]:
        draft = self._draft
        for heat in np.geomspace(hot, _COLD, 2 + int(steps / _STEPS_AT_ONCE)):
            tour = draft.tour[: draft.size[0]]
            self._anneal(_STEPS_AT_ONCE, heat * draft.legs[tour[:-1], tour[1:]].mean())
            yield

    def _anneal(self, steps: int, temperature: float) -> None:
        network, draft, broken = self._network, self._draft, np.zeros(len(LIMITS))
        size = anneal(
            network, draft, self._seating, steps, temperature, self._best, broken, self._scratch
        )
        draft.prices[:] *= np.where(broken > _SHARE_BROKEN, _PRICE_STEP, 1 / _PRICE_STEP)
        draft.prices.clip(*self._price_range, out=draft.prices)
        if size:
            rounds, costs = _rounds_of(network, self._best[:size])
            if max(costs) <= network.max_cost:  # The draft's sums are in floating point.
                self.pool.add(rounds, costs)
                if sum(costs) < (1 - _CLEAR_GAIN) * self._cost_then:
                    self._improved_at, self._cost_then = self.effort, sum(costs)
                if sum(costs) < self._progress.cost:
                    self._progress.offer(rounds)
        entries = len(network.sets.item)
        choices, gains = entries / len(network.demands), entries / len(network.stops)
        size = draft.size[0]
        tried = size if size <= MANY_PLACES else _LIKE_NEAR_PLACES
        effort = steps * (4e-6 + 2e-8 * (6 * size + tried * choices + gains * (6 + choices)))
        if self._seating is not None:
            effort = steps * 4e-6 + _EFFORT_OF_SEATING * int(self._seating.work[0])
            self._seating.work[0] = 0
        self.effort += effort
        self._progress.spend(effort)

    def _start_from(self, rounds: Sequence[Round]) -> None:
        draft, sets = self._draft, self._network.sets
        tour = [*(stop for stops in rounds for stop in (DEPOT, *stops)), DEPOT]
        draft.tour[: len(tour)], draft.size[0] = tour, len(tour)
        draft.is_visited[:] = False
        draft.is_visited[[stop for stop in tour if stop != DEPOT]] = True
        visits = np.add.reduceat(draft.is_visited[sets.item], sets.start[:-1], dtype=np.int64)
        draft.lacking[:] = self._network.demands - visits


def _rounds_of(network: RoundNetwork, tour: Ints) -> tuple[list[Round], list[int]]:
    """Return those that are not empty, and their costs. Each leg must have a road."""
    stops, ends = tour.tolist(), np.flatnonzero(tour == DEPOT).tolist()
    legs = network.costs[tour[:-1], tour[1:]] + network.fees[tour[1:]]
    spent, spans = [0, *np.cumsum(legs).tolist()], [(a, b) for a, b in pairwise(ends) if b > a + 1]
    return [tuple(stops[a + 1 : b]) for a, b in spans], [spent[b] - spent[a] for a, b in spans]
