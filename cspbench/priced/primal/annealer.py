"""Single tours, each from a short run of annealing."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.primal.detours import with_detours
from cspbench.priced.primal.local.annealing import NO_STOPS, anneal, complete
from cspbench.priced.primal.local.best import BestTour, tour_of, tour_to_beat
from cspbench.priced.primal.local.data import TourData
from cspbench.priced.primal.local.route import LENGTH, SIZE, Route, empty_route
from cspbench.priced.primal.walk import walk_along

_STEPS_BETWEEN_OFFERS = 500
# With wide sets a step takes milliseconds, so these limit the effort too.
EFFORT_BETWEEN_OFFERS, _MOST_EFFORT = 200_000, 1_000_000
# Temperatures, as shares of the mean edge of the tour.
_HOT, WARM, _COLD = 0.3, 0.08, 0.01
_VERTICES_FOR_A_VISIT = 10  # A tour that is shorter for its map gets fewer steps.


class Annealer:
    """Offers each tour that it finds to the incumbent, which may end the run by raising."""

    fitted_share = 0.0  # of a population's best tours, which `fit` is worth trying on

    def __init__(self, rng: np.random.Generator, incumbent: Incumbent) -> None:
        objective, network = incumbent.objective, incumbent.objective.network
        self._network, self._rng, self._incumbent = network, rng, incumbent
        self.data, self._n = objective.tour_data(network), len(network.costs)
        self._detours: TourData | None = None
        if (detours := with_detours(network)) is not None:
            self._detours = objective.tour_data(detours)
            self.data = self.data._replace(neighbours=detours.neighbours)
        self.step_effort = step_effort(self.data)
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
        if point is None or (self._detours is not None and not len(self._incumbent.tour)):
            return self._anneal(self._sketch(steps), self._appeal, WARM, steps)
        noise = self._rng.uniform(1, 1.5, self._n)
        walk = walk_along(self._network.costs, point, int((noise * point.y).argmax()), noise)
        return self._anneal(walk, 0.25 + point.y, WARM, steps)

    def fit(self, link: Ints, steps: int) -> None:
        """Make a tour keep to a limit that the score lets it pass, if there is one."""

    def mend(self, stops: Ints, appeal: Floats | None = None) -> Route:
        """Make a valid tour of any list of vertices."""
        route = self._route_of(self.data, stops, self._appeal if appeal is None else appeal)
        self._incumbent.offer(tour_of(route.link), int(route.totals[LENGTH]))
        return route

    def to_beat(self) -> BestTour:
        best = self._incumbent
        return tour_to_beat(self._n, best.length, best.objective.penalty(best.value, best.length))

    def offer(self, to_beat: BestTour) -> None:
        if size := to_beat.totals[SIZE]:
            self._incumbent.keep(to_beat.tour[:size], int(to_beat.totals[LENGTH]))
        self._incumbent.check_clock()

    def seed(self) -> int:
        return int(self._rng.integers(1 << 31))

    def _anneal(self, start: Ints, appeal: Floats, heat: float, steps: int) -> Route:
        route = self.mend(start, appeal)
        steps = min(steps, steps * _VERTICES_FOR_A_VISIT * (int(route.totals[SIZE]) + 8) // self._n)
        steps = min(steps, int(_MOST_EFFORT / self.step_effort) + 1)
        size = min(
            _STEPS_BETWEEN_OFFERS + self._n, int(EFFORT_BETWEEN_OFFERS / self.step_effort) + 1
        )
        temperatures = self._mean_edge(route) * heat * (_COLD / heat) ** np.linspace(0, 1, steps)
        for done in range(0, steps, size):
            batch, to_beat = temperatures[done : done + size], self.to_beat()
            anneal(self.data, route, appeal, batch, to_beat, self.seed())
            self.offer(to_beat)
        self._effort += 100 + steps * self.step_effort
        return route

    def _sketch(self, steps: int) -> Ints:
        """On a street map, return a tour that takes detours for the roads that it lacks."""
        return NO_STOPS if self._detours is None else self._tour_on(self._detours, NO_STOPS, steps)

    def _tour_on(self, data: TourData, start: Ints, steps: int) -> Ints:
        """Anneal on altered data, whose tours are not for the incumbent."""
        route = self._route_of(data, start, self._appeal)
        temperatures = np.full(steps, WARM * self._mean_edge(route))
        anneal(data, route, self._appeal, temperatures, tour_to_beat(self._n, 0, 0), self.seed())
        self._effort += steps * self.step_effort
        return tour_of(route.link)

    def _route_of(self, data: TourData, stops: Ints, appeal: Floats) -> Route:
        route = empty_route(data)
        complete(data, route, stops, appeal, self.seed())
        return route

    def _mean_edge(self, route: Route) -> float:
        return float(route.totals[LENGTH] % self._network.no_road / route.totals[SIZE])


def step_effort(data: TourData) -> float:
    """Return about the microseconds that a kick and its descent take."""
    is_plain, entries = data.exits is None and data.moves is None, len(data.sets.item)
    width, depth = entries / max(len(data.sets.start) - 1, 1), entries / len(data.costs)
    usual = (7 if is_plain else 10) + (depth + np.clip(width - 12, 0, 160)) / 4
    return float(max(usual, width * depth / 150))  # A repair reads the sets of each member of one.
