"""A population's life: annealing founds it, and it breeds until it stalls."""

from collections.abc import Callable, Iterator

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

Guide = Callable[[], Support | None]  # the latest LP point
Turns = Iterator[float]  # the effort of each

_STEPS_BETWEEN_OFFERS = 500
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01
_CHILDREN = 20  # of each pair
# Small changes keep a population diverse, so larger ones wait until those stall.
_FEW_CYCLES, _MANY_CYCLES = 3, 20
_STALLED = 3  # generations without a gain
_CHAMPIONS = 6  # of earlier populations, which join one that has stalled


class Evolution:
    """Offers each tour that it finds to the incumbent, which may end the run by raising."""

    def __init__(
        self, network: Network, rng: np.random.Generator, incumbent: Incumbent, guide: Guide
    ) -> None:
        self._network, self._rng, self._incumbent, self._guide = network, rng, incumbent, guide
        self._n = len(network.costs)
        self._step_effort = 7 + len(network.sets.item) / self._n / 4
        self._champions: list[Ints] = []  # the best of each earlier population

    def from_nothing(self, steps: int) -> float:
        """Anneal one tour without a guide. Return the effort."""
        self._anneal(np.zeros(0, np.int64), np.ones(self._n), _HOT, steps)
        return self._effort_of(steps)

    def single(self, steps: int) -> float:
        """Anneal one guided tour. Return the effort."""
        self._founder(steps)
        return self._effort_of(steps)

    def mend(self, tour: Ints) -> None:
        """Make a valid tour of any list of vertices."""
        self._offer(self._route_of(tour, np.ones(self._n)))

    def era(self, size: int) -> Turns:
        population = new_population(empty_route(self._network), size)
        for member in range(size):
            admit(population, member, self._founder(self._n))
            yield self._effort_of(self._n)
        yield from self._breed(population, _FEW_CYCLES)
        yield from self._breed(population, _MANY_CYCLES)
        rivals = [self._incumbent.tour, *self._champions[-_CHAMPIONS:]]
        self._champions.append(_best_tour(population))
        for member, tour in zip(np.argsort(-population.totals[:-1, LENGTH]), rivals, strict=False):
            admit(population, int(member), self._route_of(tour, np.ones(self._n)))
        yield from self._breed(population, _MANY_CYCLES)

    def _founder(self, steps: int) -> Route:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        if (support := self._guide()) is None:
            return self._anneal(np.zeros(0, np.int64), np.ones(self._n), _WARM, steps)
        noise = self._rng.uniform(1, 1.5, self._n)
        walk = _walk(self._network, support, int((noise * support.y).argmax()), noise)
        return self._anneal(walk, 0.25 + support.y, _WARM, steps)

    def _breed(self, population: Population, cycles: int) -> Turns:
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
            stalled = stalled + 1 if lengths.sum() == before else 0
            if lengths.min() < self._incumbent.length:
                self._incumbent.keep(_best_tour(population), int(lengths.min()))
            self._incumbent.check_clock()
            yield 100 + (born + len(pairs)) * (self._step_effort + self._n / 70)

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> Route:
        route, best = self._route_of(start, appeal), np.empty(self._n, np.int64)
        self._offer(route)
        mean_edge = route.totals[LENGTH] / route.totals[SIZE]
        temperatures = mean_edge * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        for done in range(0, steps, size := _STEPS_BETWEEN_OFFERS + self._n):
            batch, record = temperatures[done : done + size], self._incumbent.length
            found, length = anneal(self._network, route, appeal, batch, best, record, self._seed())
            self._incumbent.offer(best[:found], length)
        return route

    def _effort_of(self, steps: int) -> float:
        return 100 + steps * self._step_effort

    def _route_of(self, start: Ints, appeal: Floats) -> Route:
        route = empty_route(self._network)
        complete(self._network, route, start, appeal, self._seed())
        return route

    def _offer(self, route: Route) -> None:
        self._incumbent.offer(tour_of(route.link), int(route.totals[LENGTH]))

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
