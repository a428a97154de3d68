"""The search for tours, in short turns: ever larger populations, each bred until it stalls."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network
from cspbench.priced.primal.annealing import anneal, complete, tour_of
from cspbench.priced.primal.crossover import new_workspace
from cspbench.priced.primal.population import Population, admit, breed, new_population
from cspbench.priced.primal.route import LENGTH, SIZE, Route, empty_route

_STEPS_BETWEEN_OFFERS = 500
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01
_SMALLEST, _LARGEST = 12, 200  # populations
_CHILDREN = 20  # of each pair
# Small changes keep a population diverse, so larger ones wait until those stall.
_FEW_CYCLES, _MANY_CYCLES = 3, 20
_STALLED = 3  # generations without a gain
_CHAMPIONS = 6  # of earlier populations, which join one that has stalled
_LEAST_SHARE = 0.1  # of the effort on bounds
_PERSISTENCE = 3  # times the effort until the last better tour, on top of that


class Heuristic:
    """Offers each tour that it finds to the incumbent, which may end the run by raising.

    Attributes:
        effort: About the microseconds spent, counted in steps so that runs repeat.
    """

    def __init__(self, network: Network, rng: np.random.Generator, incumbent: Incumbent) -> None:
        self._network, self._rng, self._incumbent = network, rng, incumbent
        self._n = len(network.costs)
        self._step_effort = 7 + len(network.sets.item) / self._n / 4
        # With so few clusters, a tour has fewer than three vertices.
        self._is_idle = 0 < len(network.clusters.start) - 1 < 3
        self._point: Callable[[], Support] | None = None
        self._champions: list[Ints] = []  # the best of each earlier population
        self._turns = self._evolve()
        self._last_gain = 0.0  # the effort until then
        self.effort = 0.0

    def start(self, steps: int) -> None:
        """Find a first tour."""
        if not self._is_idle:
            self._anneal(np.zeros(0, np.int64), np.ones(self._n), _HOT, steps)

    def take_turn(self, point: Callable[[], Support] | None) -> None:
        """Work for a moment, guided by an LP point if there is one."""
        self._point = point
        if self._is_idle:
            self.effort += self._n
        else:
            next(self._turns)

    def keep_up(self, point: Callable[[], Support], effort: float, share: float) -> None:
        """Match a share of the effort spent on bounds while tours improve, and less after that."""
        while self.effort < min(
            share * effort, _LEAST_SHARE * effort + _PERSISTENCE * self._last_gain
        ):
            self.take_turn(point)

    def _evolve(self) -> Iterator[None]:
        for era in count():
            size = min(_SMALLEST << era, _LARGEST)
            population = new_population(empty_route(self._network), size)
            for member in range(size):
                admit(population, member, self._founder())
                yield
            yield from self._breed(population, _FEW_CYCLES)
            yield from self._breed(population, _MANY_CYCLES)
            rivals = [self._incumbent.tour, *self._champions[-_CHAMPIONS:]]
            self._champions.append(_best_tour(population))
            for member, tour in zip(
                np.argsort(-population.totals[:-1, LENGTH]), rivals, strict=False
            ):
                admit(population, int(member), self._route_of(tour, np.ones(self._n)))
            yield from self._breed(population, _MANY_CYCLES)

    def _founder(self) -> Route:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        if self._point is None:
            return self._anneal(np.zeros(0, np.int64), np.ones(self._n), _WARM, self._n)
        support, noise = self._point(), self._rng.uniform(1, 1.5, self._n)
        walk = _walk(self._network, support, int((noise * support.y).argmax()), noise)
        return self._anneal(walk, 0.25 + support.y, _WARM, self._n)

    def _breed(self, population: Population, cycles: int) -> Iterator[None]:
        lengths, stalled = population.totals[:-1, LENGTH], 0
        route, space = empty_route(self._network), new_workspace(self._n)
        while stalled < _STALLED:
            before, order = lengths.sum(), self._rng.permutation(len(lengths))
            pairs = np.column_stack((order, np.roll(order, 1)))
            born = breed(
                self._network,
                population,
                pairs,
                route,
                space,
                np.ones(self._n),
                _CHILDREN,
                cycles,
                self._seed(),
            )
            self.effort += 100 + (born + len(pairs)) * (self._step_effort + self._n / 70)
            stalled = stalled + 1 if lengths.sum() == before else 0
            if lengths.min() < self._incumbent.length:
                self._offer(_best_tour(population), int(lengths.min()))
            self._incumbent.check_clock()
            yield

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> Route:
        self.effort += 100 + steps * self._step_effort
        route, best = self._route_of(start, appeal), np.empty(self._n, np.int64)
        length = int(route.totals[LENGTH])
        self._offer(tour_of(route.link), length)
        temperatures = (
            length / route.totals[SIZE] * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        )
        for done in range(0, steps, size := _STEPS_BETWEEN_OFFERS + self._n):
            batch, record = temperatures[done : done + size], self._incumbent.length
            found, length = anneal(self._network, route, appeal, batch, best, record, self._seed())
            self._offer(best[:found], length)
        return route

    def _route_of(self, start: Ints, appeal: Floats) -> Route:
        route = empty_route(self._network)
        complete(self._network, route, start, appeal, self._seed())
        return route

    def _offer(self, tour: Ints, length: int) -> None:
        if length < self._incumbent.length:
            self._last_gain = self.effort
        self._incumbent.offer(tour, length)

    def _seed(self) -> int:
        return int(self._rng.integers(1 << 31))


def _best_tour(population: Population) -> Ints:
    return tour_of(population.link[population.totals[:-1, LENGTH].argmin()])


@compiled
def _walk(network: Network, support: Support, first: int, noise: Floats) -> Ints:
    """Follow the heaviest unused edge; at a dead end jump to the nearest well-visited vertex."""
    costs = network.costs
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
                if not seen[other] and support.y[other] * noise[other] > 0.75:
                    is_nearer = following < 0 or costs[vertex, other] < costs[vertex, following]
                    following = other if is_nearer else following
        vertex = following
    return walk[:size]
