"""Annealing under a budget: tours that are lured elsewhere, and then made to fit."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import Support
from cspbench.priced.objectives.budget.moves import LENIENT, STRICT, WITHIN, BudgetMoves
from cspbench.priced.primal.annealer import WARM, Annealer
from cspbench.priced.primal.local.annealing import NO_STOPS
from cspbench.priced.primal.local.best import tour_of
from cspbench.priced.primal.local.route import Route

_UNGUIDED = 0.25  # of the tours, since the LP can favour the wrong part of the map
_MOST_LURES = 2


class BudgetAnnealer(Annealer):
    fitted_share = 0.25

    def guided(self, point: Support | None, steps: int) -> Route:
        if point is None or self._rng.random() < _UNGUIDED:
            return self._anneal(self._lured_tour(steps), self._appeal, WARM, steps)
        return super().guided(point, steps)

    def fit(self, link: Ints, steps: int) -> None:
        self.data.moves.prices[WITHIN:] = STRICT
        self._anneal(tour_of(link), self._appeal, WARM, steps)
        self.data.moves.prices[WITHIN:] = LENIENT
        self._effort += steps * self.step_effort  # each step looks at the whole tour, too

    def _lured_tour(self, steps: int) -> Ints:
        """Return a tour that a few sets, each made as heavy as all, have drawn their way."""
        if not self.data.optional:
            return NO_STOPS
        moves, sets = BudgetMoves(*map(np.copy, self.data.moves)), self.data.sets
        lures = self._rng.integers(self.data.optional, size=1 + self._rng.integers(_MOST_LURES))
        moves.weights[lures] = moves.weights.sum()
        data = (self.data if self._detours is None else self._detours)._replace(moves=moves)
        return self._tour_on(data, np.unique(sets.item[sets.start[lures]]), min(steps, self._n))
