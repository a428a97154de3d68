"""The search for tours, in short turns: ever larger populations, on the whole map or in windows."""

from collections.abc import Callable
from functools import partial
from itertools import count

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import owners_of
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, SetOrigin
from cspbench.priced.objectives.cost import PricedCost
from cspbench.priced.primal.evolution import Evolution, Turns
from cspbench.priced.primal.window import Window
from cspbench.priced.scale import Scale

_SMALLEST, _LARGEST = 12, 200  # populations
# A child costs as much as its network is large, so a map of two windows or more is bred in windows.
# Small ones gain sooner, but cannot change the tour's overall shape, so each restart widens them.
_WINDOW, _WIDEST_WINDOW = 700, 3000  # vertices
_VISITS_IN_A_WINDOW = 130
_MOST_GROWTH = 4
_IN_WINDOWS = 12  # more in a population for each restart: more windows gain more than larger ones
# A population on the whole map settles its shape, and then these windows settle the details sooner.
_FINE_GROWTH, _FINE_POPULATION = 0.6, 32
_INTERIOR = 0.6  # the share of a window that counts as searched
_LEAST_SHARE = 0.1  # of the effort on bounds
_PERSISTENCE = 3  # times the effort until the last better tour, on top of that


class Heuristic:
    """Offers each tour that it finds to the incumbent, which may end the run by raising.

    Attributes:
        is_idle: There is plainly no cycle to look for.
        effort: About the microseconds spent, counted in steps so that runs repeat.
    """

    def __init__(self, rng: np.random.Generator, incumbent: Incumbent) -> None:
        network = incumbent.objective.network
        self._network, self._rng, self._incumbent = network, rng, incumbent
        self._n = len(network.costs)
        self.is_idle = _clusters_leave_no_cycle(network)
        self._point: Callable[[], Support] | None = None
        self._evolution = Evolution(rng, incumbent, self._guide)
        self._turns = self._plan()
        self._has_swept = False
        self._last_gain = 0.0  # the effort until then
        self.effort = 0.0

    @property
    def owes_a_sweep(self) -> bool:
        """Whether the first windows are still to come, which gain more than any other work."""
        return not self._has_swept and self._holds_windows(1)

    def start(self, steps: int) -> None:
        """Look for a first tour. Missing roads or a budget may leave the incumbent without one."""
        if not self.is_idle:
            self.effort = self._last_gain = self._evolution.from_nothing(steps)

    def start_from(self, stops: Ints) -> None:
        """Make a first tour of some distinct vertices, whatever they leave unserved."""
        self._evolution.mend(stops)

    def take_turn(self, point: Callable[[], Support] | None) -> None:
        """Work for a moment, guided by an LP point if there is one."""
        self._incumbent.check_clock()
        self._point, before = point, self._incumbent.value
        self.effort += self._n if self.is_idle else next(self._turns)
        if self._incumbent.value < before:
            self._last_gain = self.effort

    def keep_up(self, point: Callable[[], Support], effort: float, share: float) -> None:
        """Match a share of the effort spent on bounds while tours improve, and less after that."""
        while self.effort < min(
            share * effort, _LEAST_SHARE * effort + _PERSISTENCE * self._last_gain
        ):
            self.take_turn(point)

    def retire(self) -> None:
        """Free its populations and the LP that guided it. It can take no turn after that."""
        self._point, self._turns = None, iter(())

    def _guide(self, window: Window | None = None) -> Support | None:
        if self._point is None:
            return None
        return self._point() if window is None else window.point_within(self._point())

    def _plan(self) -> Turns:
        for restart in count():
            size, growth = min(_SMALLEST << restart, _LARGEST), min(1 << restart, _MOST_GROWTH)
            if not Scale.of(self._incumbent.objective).breeds:
                for _ in range(_SMALLEST):
                    yield self._evolution.single(self._n * size // _SMALLEST)
            elif not self._holds_windows(growth):
                yield from self._evolution.evolve(size)
                if restart and self._holds_windows(_FINE_GROWTH):
                    for _ in range(size // _SMALLEST):
                        yield from self._sweep(_FINE_GROWTH, _FINE_POPULATION)
            elif not restart:
                yield from self._sweep(growth, size)
                self._has_swept = True
                yield from self._sweep(growth, 2 * size)
            else:
                size = min(size, _IN_WINDOWS * (restart + 1))
                yield from self._sweep(growth, size)
                if growth == _MOST_GROWTH:
                    yield from self._sweep(growth / 2, size)

    def _holds_windows(self, growth: float) -> bool:
        room = min(self._n / _WINDOW, len(self._incumbent.tour) / _VISITS_IN_A_WINDOW)
        return room >= 2 * growth and self._incumbent.objective.comes_apart

    def _sweep(self, growth: float, size: int) -> Turns:
        """Breed in balls around stops of the tour, until each stop has been well inside one."""
        is_due = np.ones(self._n, bool)
        vertices, visits = round(growth * _WINDOW), round(growth * _VISITS_IN_A_WINDOW)
        while is_due[tour := self._incumbent.tour].any():
            centre = self._rng.choice(tour[is_due[tour]])
            order = self._network.costs[centre].argsort(kind="stable")
            needed = np.flatnonzero(np.isin(order, tour))[:visits][-1]
            ball = order[: np.clip(needed, vertices, _WIDEST_WINDOW)]
            is_due[centre] = is_due[ball[: int(_INTERIOR * len(ball))]] = False
            yield from self._improve(ball, size)

    def _improve(self, members: Ints, size: int) -> Turns:
        window = Window(self._network, self._incumbent.tour, members)
        best = self._incumbent.for_part(PricedCost(window.network))
        evolution = Evolution(self._rng, best, partial(self._guide, window))
        evolution.mend(window.part_of(self._incumbent.tour))
        yield from evolution.evolve(size)
        # Meanwhile another thread may have improved the tour elsewhere.
        latest = Window(self._network, self._incumbent.tour, members)
        self._evolution.mend(latest.whole_tour(latest.part_of(window.whole_tour(best.tour))))


def _clusters_leave_no_cycle(network: Network) -> bool:
    """Whether fewer than three clusters ask for a visit, or one has two required stops."""
    if not len(network.clusters.item):
        return False
    is_required = np.isin(
        network.clusters.item, network.owners[network.origins == SetOrigin.REQUIRED]
    )
    most_required = int(np.bincount(owners_of(network.clusters), is_required).max())
    return len(network.demands) < 3 or most_required > 1
