"""Single tours, each from a short run of annealing."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import NO_BUDGET, Network
from cspbench.priced.primal.detours import with_detours
from cspbench.priced.primal.local.annealing import NO_STOPS, anneal, complete
from cspbench.priced.primal.local.record import Record, new_record, tour_of
from cspbench.priced.primal.local.route import LENGTH, SIZE, Route, empty_route
from cspbench.priced.primal.local.terrain import LENIENT, STRICT, WITHIN, Terrain, terrain_of
from cspbench.priced.primal.walk import walk_along

_STEPS_BETWEEN_OFFERS = 500
# Temperatures, as shares of the mean edge of the tour.
_HOT, _WARM, _COLD = 0.3, 0.08, 0.01
_UNGUIDED = 0.25  # of the tours under a budget, whose LP can favour the wrong part of the map
_MOST_LURES = 2
_VERTICES_FOR_A_VISIT = 10  # A tour that is shorter for its map gets fewer steps.


class Annealer:
    """Offers each tour that it finds to the incumbent, which may end the run by raising."""

    def __init__(self, network: Network, rng: np.random.Generator, incumbent: Incumbent) -> None:
        self._network, self._rng, self._incumbent = network, rng, incumbent
        self.terrain, self._n = terrain_of(network), len(network.costs)
        self._detours: Terrain | None = None
        if (detours := with_detours(network)) is not None:
            self._detours = terrain_of(detours)
            self.terrain = self.terrain._replace(neighbours=detours.neighbours)
        self.has_budget = network.budget != NO_BUDGET
        self.step_effort = step_effort(network)
        self._appeal = np.ones(self._n)
        self._effort = 0.0

    def spent(self) -> float:
        """Return the effort since the last call."""
        effort, self._effort = self._effort, 0.0
        return effort

    def from_nothing(self, steps: int) -> Route:
        return self._anneal(self._sketch(steps), self._appeal, _HOT, steps)

    def guided(self, point: Support | None, steps: int) -> Route:
        """Start from a walk along the LP's heavy edges, and favour the vertices that it visits."""
        if self.has_budget and (point is None or self._rng.random() < _UNGUIDED):
            return self._anneal(self._lured_tour(steps), self._appeal, _WARM, steps)
        if point is None or (self._detours is not None and not len(self._incumbent.tour)):
            return self._anneal(self._sketch(steps), self._appeal, _WARM, steps)
        noise = self._rng.uniform(1, 1.5, self._n)
        walk = walk_along(self._network.costs, point, int((noise * point.y).argmax()), noise)
        return self._anneal(walk, 0.25 + point.y, _WARM, steps)

    def fit(self, link: Ints, steps: int) -> None:
        """Under a budget, anneal a tour at strict prices."""
        if self.has_budget:
            self.terrain.prices[WITHIN:] = STRICT
            self._anneal(tour_of(link), self._appeal, _WARM, steps)
            self.terrain.prices[WITHIN:] = LENIENT
            self._effort += steps * self.step_effort  # each step looks at the whole tour, too

    def mend(self, stops: Ints, appeal: Floats | None = None) -> Route:
        """Make a valid tour of any list of vertices."""
        route = self._route_of(self.terrain, stops, self._appeal if appeal is None else appeal)
        self._incumbent.offer(tour_of(route.link), int(route.totals[LENGTH]))
        return route

    def record(self) -> Record:
        best = self._incumbent
        unserved = best.objective - self._network.lost if self.has_budget else 0
        return new_record(self._n, best.length, unserved)

    def offer(self, record: Record) -> None:
        if size := record.totals[SIZE]:
            self._incumbent.keep(record.tour[:size], int(record.totals[LENGTH]))
        self._incumbent.check_clock()

    def seed(self) -> int:
        return int(self._rng.integers(1 << 31))

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> Route:
        route = self.mend(start, appeal)
        steps = min(steps, steps * _VERTICES_FOR_A_VISIT * (int(route.totals[SIZE]) + 8) // self._n)
        temperatures = self._mean_edge(route) * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        for done in range(0, steps, size := _STEPS_BETWEEN_OFFERS + self._n):
            batch, record = temperatures[done : done + size], self.record()
            anneal(self.terrain, route, appeal, batch, record, self.seed())
            self.offer(record)
        self._effort += 100 + steps * self.step_effort
        return route

    def _lured_tour(self, steps: int) -> Ints:
        """Return a tour that a few sets, each made as heavy as all, have drawn their way."""
        if not self.terrain.optional:
            return NO_STOPS
        weights, sets, steps = self.terrain.weights.copy(), self.terrain.sets, min(steps, self._n)
        lures = self._rng.integers(self.terrain.optional, size=1 + self._rng.integers(_MOST_LURES))
        weights[lures] = weights.sum()
        terrain = self.terrain if self._detours is None else self._detours
        terrain = terrain._replace(weights=weights, prices=self.terrain.prices.copy())
        return self._tour_on(terrain, np.unique(sets.item[sets.start[lures]]), steps)

    def _sketch(self, steps: int) -> Ints:
        """On a street map, return a tour that takes detours for the roads that it lacks."""
        return NO_STOPS if self._detours is None else self._tour_on(self._detours, NO_STOPS, steps)

    def _tour_on(self, terrain: Terrain, start: Ints, steps: int) -> Ints:
        """Anneal on an altered terrain, whose tours are not for the incumbent."""
        route = self._route_of(terrain, start, self._appeal)
        temperatures = np.full(steps, _WARM * self._mean_edge(route))
        anneal(terrain, route, self._appeal, temperatures, new_record(self._n, 0, 0), self.seed())
        self._effort += steps * self.step_effort
        return tour_of(route.link)

    def _route_of(self, terrain: Terrain, stops: Ints, appeal: Floats) -> Route:
        route = empty_route(terrain, self._network.demands)
        complete(terrain, route, stops, appeal, self.seed())
        return route

    def _mean_edge(self, route: Route) -> float:
        return float(route.totals[LENGTH] % self._network.no_road / route.totals[SIZE])


def step_effort(network: Network) -> float:
    """Return about the microseconds that a kick and its descent take."""
    is_plain, entries = not network.is_directed and network.budget == NO_BUDGET, network.sets.item
    width = np.clip(len(entries) / max(len(network.demands), 1) - 12, 0, 160)
    return float((7 if is_plain else 10) + (len(entries) / len(network.costs) + width) / 4)
