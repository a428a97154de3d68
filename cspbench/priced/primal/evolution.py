"""A population's life: annealing founds it, and it breeds until it stalls."""

from collections.abc import Callable, Iterator

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.primal.annealer import EFFORT_BETWEEN_OFFERS
from cspbench.priced.primal.breeding.population import (
    CHILDREN,
    Population,
    admit,
    breed,
    new_population,
)
from cspbench.priced.primal.breeding.workspace import new_workspace
from cspbench.priced.primal.local.best import tour_of
from cspbench.priced.primal.local.route import LENGTH, empty_route, score

Guide = Callable[[], Support | None]  # the latest LP point
Turns = Iterator[float]  # the effort of each

# Small changes keep a population diverse, so larger ones wait until those stall.
_FEW_CYCLES, _MANY_CYCLES = 3, 20
_STALLED = 0.05  # the share of a population that a generation improves
_CHAMPIONS = 6  # of earlier populations, which join one that has stalled
_FITTING_STEPS = 3  # for each vertex


class Evolution:
    """Offers each tour that it finds to the incumbent, which may end the run by raising."""

    def __init__(self, rng: np.random.Generator, incumbent: Incumbent, guide: Guide) -> None:
        self._rng, self._incumbent, self._guide = rng, incumbent, guide
        self._annealer = incumbent.objective.annealer(rng, incumbent)
        self._data, self._n = self._annealer.data, len(self._annealer.data.costs)
        self._champions: list[Ints] = []  # the best of each earlier population

    def from_nothing(self, steps: int) -> float:
        """Anneal one tour without a guide. Return the effort."""
        self._annealer.fit(self._annealer.from_nothing(steps).link, steps // 3)
        return self._annealer.spent()

    def single(self, steps: int) -> float:
        """Anneal one guided tour. Return the effort."""
        self._annealer.fit(self._annealer.guided(self._guide(), steps).link, steps)
        return self._annealer.spent()

    def mend(self, tour: Ints) -> None:
        self._annealer.mend(tour)

    def evolve(self, size: int) -> Turns:
        annealer = self._annealer
        population = new_population(empty_route(self._data), size)
        for member in range(size):
            admit(population, member, annealer.guided(self._guide(), self._n))
            yield annealer.spent()
        yield from self._breed(population, _FEW_CYCLES)
        yield from self._breed(population, _MANY_CYCLES)
        rivals = [self._incumbent.tour, *self._champions[-_CHAMPIONS:]]
        ranking = self._best_first(population)
        self._champions.append(tour_of(population.link[ranking[0]]))
        for member, tour in zip(reversed(ranking), rivals, strict=False):
            admit(population, member, annealer.mend(tour))
        for _ in range(2):
            yield from self._breed(population, _MANY_CYCLES)
        for member in self._best_first(population)[: int(annealer.fitted_share * size)]:
            annealer.fit(population.link[member], _FITTING_STEPS * self._n)
            yield annealer.spent()

    def _breed(self, population: Population, cycles: int) -> Turns:
        route, space = empty_route(self._data), new_workspace(self._n)
        lengths, appeal, improved = population.totals[:-1, LENGTH], np.ones(self._n), 1.0
        annealer, effort = self._annealer, self._annealer.step_effort + self._n / 70  # of a child
        at_once = max(1.0, EFFORT_BETWEEN_OFFERS / (CHILDREN * effort))  # pairs
        while improved > _STALLED:
            before, order = lengths.copy(), self._rng.permutation(len(lengths))
            pairs = np.column_stack((order, np.roll(order, 1)))
            for some in np.array_split(pairs, 1 + int(len(pairs) / at_once)):
                to_beat, seed = annealer.to_beat(), annealer.seed()
                born = breed(
                    self._data, population, some, route, space, appeal, cycles, to_beat, seed
                )
                annealer.offer(to_beat)
                yield 100 + (born + len(some)) * effort
            improved = float((lengths != before).mean())

    def _best_first(self, population: Population) -> list[int]:
        scores = [score(self._data, totals) for totals in population.totals[:-1]]
        return sorted(range(len(scores)), key=scores.__getitem__)
