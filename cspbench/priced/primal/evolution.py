"""A population's life: annealing founds it, and it breeds until it stalls."""

from collections.abc import Callable, Iterator

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, tour_length
from cspbench.priced.primal.breeding.population import Population, admit, breed, new_population
from cspbench.priced.primal.breeding.workspace import new_workspace
from cspbench.priced.primal.local.annealing import anneal, complete
from cspbench.priced.primal.local.budget import score
from cspbench.priced.primal.local.record import Record, tour_of
from cspbench.priced.primal.local.route import (
    LENGTH,
    SIZE,
    UNSERVED,
    Route,
    empty_route,
)
from cspbench.priced.primal.local.terrain import (
    terrain_of,
)
from cspbench.priced.primal.walk import walk_along

Guide = Callable[[], Support | None]  # the latest LP point
Turns = Iterator[float]  # the effort of each

_STEPS_BETWEEN_OFFERS = 500
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01
# Small changes keep a population diverse, so larger ones wait until those stall.
_FEW_CYCLES, _MANY_CYCLES = 3, 20
_STALLED = 3  # generations without a gain
_CHAMPIONS = 6  # of earlier populations, which join one that has stalled


def step_effort(network: Network) -> float:
    """Return about the microseconds that a kick and its descent take."""
    return 7 + len(network.sets.item) / len(network.costs) / 4


class Evolution:
    """Offers each tour that it finds to the incumbent, which may end the run by raising."""

    def __init__(
        self, network: Network, rng: np.random.Generator, incumbent: Incumbent, guide: Guide
    ) -> None:
        self._network, self._rng, self._incumbent, self._guide = network, rng, incumbent, guide
        self._terrain, self._n = terrain_of(network), len(network.costs)
        self._step_effort = step_effort(network)
        self._champions: list[Ints] = []  # the best of each earlier population

    def from_nothing(self, steps: int) -> float:
        """Anneal one tour without a guide. Return the effort."""
        self._anneal(self._any_start(), np.ones(self._n), _HOT, steps)
        return self._effort_of(steps)

    def single(self, steps: int) -> float:
        """Anneal one guided tour. Return the effort."""
        self._founder(steps)
        return self._effort_of(steps)

    def mend(self, tour: Ints) -> None:
        """Make a valid tour of any list of vertices."""
        self._offer(self._route_of(tour, np.ones(self._n)))

    def era(self, size: int) -> Turns:
        population = new_population(self._empty_route(), size)
        for member in range(size):
            admit(population, member, self._founder(self._n))
            yield self._effort_of(self._n)
        yield from self._breed(population, _FEW_CYCLES)
        yield from self._breed(population, _MANY_CYCLES)
        rivals = [self._incumbent.tour, *self._champions[-_CHAMPIONS:]]
        scores = self._scores(population)
        self._champions.append(tour_of(population.link[scores.argmin()]))
        for member, tour in zip(np.argsort(-scores), rivals, strict=False):
            admit(population, int(member), self._route_of(tour, np.ones(self._n)))
        yield from self._breed(population, _MANY_CYCLES)

    def _founder(self, steps: int) -> Route:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        if (support := self._guide()) is None:
            return self._anneal(self._any_start(), np.ones(self._n), _WARM, steps)
        noise = self._rng.uniform(1, 1.5, self._n)
        walk = walk_along(self._network.costs, support, int((noise * support.y).argmax()), noise)
        if self._network.is_directed:
            walk = min(walk, walk[::-1].copy(), key=lambda way: tour_length(self._network, way))
        return self._anneal(walk, 0.25 + support.y, _WARM, steps)

    def _breed(self, population: Population, cycles: int) -> Turns:
        route, space, stalled = self._empty_route(), new_workspace(self._n), 0
        appeal = np.ones(self._n)
        while stalled < _STALLED:
            before, record = population.totals[:-1, LENGTH].copy(), self._record()
            order = self._rng.permutation(len(before))
            pairs = np.column_stack((order, np.roll(order, 1)))
            born = breed(
                self._terrain, population, pairs, route, space, appeal, cycles, record, self._seed()
            )
            stalled = stalled + 1 if (population.totals[:-1, LENGTH] == before).all() else 0
            self._offer_record(record)
            yield 100 + (born + len(pairs)) * (self._step_effort + self._n / 70)

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> Route:
        route = self._route_of(start, appeal)
        self._offer(route)
        mean_edge = route.totals[LENGTH] % self._network.no_road / route.totals[SIZE]
        temperatures = mean_edge * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        for done in range(0, steps, size := _STEPS_BETWEEN_OFFERS + self._n):
            batch, record = temperatures[done : done + size], self._record()
            anneal(self._terrain, route, appeal, batch, record, self._seed())
            self._offer_record(record)
        return route

    def _any_start(self) -> Ints:
        """Under a budget, a stop that decides which way the tour grows."""
        return self._rng.integers(self._n, size=int(self._terrain.weights is not None))

    def _scores(self, population: Population) -> Floats:
        return np.array([score(self._terrain, totals) for totals in population.totals[:-1]])

    def _empty_route(self) -> Route:
        return empty_route(self._terrain, self._network.demands)

    def _record(self) -> Record:
        totals, best = np.zeros(3, np.int64), self._incumbent
        totals[LENGTH] = best.length
        if self._terrain.weights is not None:
            totals[UNSERVED] = best.objective - self._network.lost
        return Record(totals, np.empty(self._n, np.int64))

    def _offer_record(self, record: Record) -> None:
        if size := record.totals[SIZE]:
            self._incumbent.keep(record.tour[:size], int(record.totals[LENGTH]))
        self._incumbent.check_clock()

    def _effort_of(self, steps: int) -> float:
        return 100 + steps * self._step_effort

    def _route_of(self, start: Ints, appeal: Floats) -> Route:
        route = self._empty_route()
        complete(self._terrain, route, start, appeal, self._seed())
        return route

    def _offer(self, route: Route) -> None:
        self._incumbent.offer(tour_of(route.link), int(route.totals[LENGTH]))

    def _seed(self) -> int:
        return int(self._rng.integers(1 << 31))
