"""Runs of the annealer, from nothing, from the best tour or from an LP point."""

from collections.abc import Callable

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, tour_length
from cspbench.priced.primal.annealing import anneal, complete, tour_of
from cspbench.priced.primal.recombination import recombine
from cspbench.priced.primal.route import LENGTH, SIZE, empty_route

_STEPS_BETWEEN_OFFERS = 500
_LONGEST_RUN = 50  # steps for each vertex
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01


class Heuristic:
    """Offers each tour that it finds to the incumbent, which may end the run by raising.

    Attributes:
        effort: About the microseconds spent, counted in steps so that runs repeat.
    """

    def __init__(self, network: Network, rng: np.random.Generator, incumbent: Incumbent) -> None:
        self._network, self._rng, self._incumbent = network, rng, incumbent
        self._n = len(network.costs)
        self._step_effort = 4 + len(network.sets.item) / self._n / 4
        # With so few clusters, a tour has fewer than three vertices.
        self._is_idle = 0 < len(network.clusters.start) - 1 < 3
        self._runs = 0
        self.effort = 0.0

    def improve(self, point: Callable[[], Support], allowance: float) -> None:
        """Make one more run, if all runs then stay within so much effort. Runs grow longer."""
        steps = int(min(max(self._n, self.effort / self._step_effort / 8), _LONGEST_RUN * self._n))
        if self.effort + steps * self._step_effort <= allowance:
            self._runs += 1
            if self._runs % 3:
                self.from_point(point(), steps)
            else:
                self._anneal(self._incumbent.tour, 0.5 + point().y, _WARM, steps)

    def from_scratch(self, steps: int) -> None:
        self._anneal(np.zeros(0, np.int64), np.ones(self._n), _HOT, steps)

    def from_point(self, support: Support, steps: int) -> None:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        noise = self._rng.uniform(1, 1.5, self._n)
        first = int((noise * support.y).argmax())
        walk = _walk(self._network.costs, support, first, noise)
        self._anneal(walk, 0.25 + support.y, _WARM, steps)

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> None:
        self.effort += steps * self._step_effort
        if self._is_idle:
            return
        network, route = self._network, empty_route(self._network)
        complete(network, route, start, appeal, self._seed())
        tour, length = tour_of(route), int(route.totals[LENGTH])
        self._incumbent.offer(tour, length)
        mean_edge = length / route.totals[SIZE]
        temperatures = mean_edge * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        focus, best, size = (
            np.arange(self._n),
            np.empty(self._n, np.int64),
            _STEPS_BETWEEN_OFFERS + self._n,
        )
        mix = np.array([0.1, 0.25, 0.35])
        for done in range(0, steps, size):
            batch = temperatures[done : done + size]
            found, length = anneal(
                network, route, focus, appeal, batch, best, length, self._seed(), mix
            )
            tour = best[:found].copy() if found else tour
            self._incumbent.offer(tour, length)
        self._merge(tour_of(route))
        self._merge(tour)

    def _merge(self, tour: Ints) -> None:
        if len(best := self._incumbent.tour) >= 3:
            for pair in ((best, tour), (tour, best)):
                child = recombine(self._network, *pair)
                self._incumbent.keep(child, tour_length(self._network, child))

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
