"""Runs of the annealer, from nothing, from a tour or from an LP point."""

from collections.abc import Callable

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Support
from cspbench.priced.network import Network
from cspbench.priced.primal.annealing import anneal, complete
from cspbench.priced.primal.route import LENGTH, SIZE, Route, empty_route

_STEPS_BETWEEN_OFFERS = 500
_LONGEST_RUN = 50  # steps for each vertex
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01


class Heuristic:
    """Passes each tour that it finds to `offer`, which may end the run by raising."""

    def __init__(
        self, network: Network, rng: np.random.Generator, offer: Callable[[Ints, int], None]
    ) -> None:
        self._network = network
        self._rng = rng
        self._offer = offer
        self._steps = self._runs = 0

    def improve(self, point: Callable[[], Support], tour: Ints, allowance: float) -> None:
        """Make one more run, if all runs then stay within so many steps. Runs grow longer."""
        n = len(self._network.costs)
        steps = min(max(n, self._steps // 8), _LONGEST_RUN * n)
        if self._steps + steps <= allowance:
            self._runs += 1
            if self._runs % 3:
                self.from_point(point(), steps)
            else:
                self._anneal(tour, 0.5 + point().y, _WARM, steps)

    def from_scratch(self, steps: int) -> None:
        appeal = np.ones(len(self._network.costs))
        self._anneal(np.zeros(0, np.int64), appeal, _HOT, steps)

    def from_point(self, support: Support, steps: int) -> None:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        noise = self._rng.uniform(1, 1.5, len(support.y))
        first = int((noise * support.y).argmax())
        walk = _walk(self._network.costs, support, first, noise)
        self._anneal(walk, 0.25 + support.y, _WARM, steps)

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> None:
        route = empty_route(self._network)
        complete(self._network, route, start, appeal, self._seed())
        best = Route._make(array.copy() for array in route)
        mean_edge = route.totals[LENGTH] / route.totals[SIZE]
        temperatures = mean_edge * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        self._offer(best.order[: best.totals[SIZE]], int(best.totals[LENGTH]))
        for done in range(0, steps, _STEPS_BETWEEN_OFFERS):
            batch = temperatures[done : done + _STEPS_BETWEEN_OFFERS]
            anneal(self._network, route, best, appeal, batch, self._seed())
            self._offer(best.order[: best.totals[SIZE]], int(best.totals[LENGTH]))
        self._steps += steps

    def _seed(self) -> int:
        return int(self._rng.integers(1 << 31))


@compiled
def _walk(costs: Ints, support: Support, first: int, noise: Floats) -> Ints:
    """Follow the heaviest unused edge; at a dead end jump to the nearest well-visited vertex."""
    seen = np.zeros(len(costs), np.bool_)
    walk = np.empty(len(costs), np.int64)
    size, vertex = 0, first
    while vertex >= 0:
        walk[size], seen[vertex], size = vertex, True, size + 1
        following, heaviest = -1, 0.1
        for arc in range(support.start[vertex], support.start[vertex + 1]):
            other = support.head[arc]
            if not seen[other] and support.x[arc] * noise[other] > heaviest:
                following, heaviest = other, support.x[arc] * noise[other]
        if following < 0:
            for other in range(len(costs)):
                nearer = following < 0 or costs[vertex, other] < costs[vertex, following]
                if nearer and not seen[other] and support.y[other] * noise[other] > 0.75:
                    following = other
        vertex = following
    return walk[:size]
