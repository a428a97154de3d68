"""The best tour so far, and the clock. All threads of a search share them."""

import threading
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cspbench.arrays import Ints
from cspbench.contract import Context, report_nothing
from cspbench.graphs.support import Support
from cspbench.priced.network import tour_length
from cspbench.priced.objectives.interface import PricedObjective

_NEAR = 10  # neighbours, whose roads stand for the edges of a tour until there is one
_WIDE_GAP = 5  # mean edges


class OutOfTimeError(Exception):
    """Unwinds the search at the deadline, or once it is to end for another reason."""


class Incumbent:
    """Until there is a tour, `tour` is empty, and `length` and `value` are past any tour's.

    Attributes:
        length: With the visit costs.
        value: By the `objective`.
        pause: Called at each look at the clock, so that other work can take a turn.
    """

    def __init__(
        self, objective: PricedObjective, context: Context, start: int | None = None
    ) -> None:
        """A path is reported from its `start`."""
        self.objective, self._network, self._start = objective, objective.network, start
        self._context = context
        self._stopped = threading.Event()
        self._lock = threading.Lock()
        self.pause: Callable[[], None] = lambda: None
        self.tour = np.zeros(0, np.int64)
        self.length, self.value = self._network.no_road, objective.past_any

    @property
    def reported(self) -> list[int]:
        tour: list[int] = self.tour.tolist()
        first = tour.index(self._start) if self._start in tour else 0
        return tour[first:] + tour[:first]

    @property
    def mean_edge(self) -> float:
        if len(self.tour) and self.length:
            return self.length / len(self.tour)
        costs, near = self._network.costs, self._network.neighbours[:, :_NEAR]
        near_costs = np.take_along_axis(costs, near, axis=1)
        return max(1.0, float(np.mean(near_costs % self._network.no_road)))

    @property
    def wide_gap(self) -> float:
        """Past this, a tree closes too little of a gap to matter."""
        return _WIDE_GAP * self.mean_edge

    @property
    def most_cost(self) -> int:
        """The most that a better tour can cost in the LP."""
        return self.objective.most_cost(self.value)

    @property
    def cutoff(self) -> float:
        """An LP value past this leaves no room for a better tour, whatever was rounded."""
        return self.most_cost + 0.1

    def for_part(self, objective: PricedObjective) -> "Incumbent":
        """Return one for another network, which reports nothing, and stops with this one."""
        part = Incumbent(objective, replace(self._context, report=report_nothing))
        part._stopped, part.pause = self._stopped, self.pause
        return part

    def check_clock(self) -> None:
        self.pause()
        if time.monotonic() >= self._context.deadline or self._stopped.is_set():
            raise OutOfTimeError

    def stop(self) -> None:
        """End the search in every thread."""
        self._stopped.set()

    def resume(self, objective: PricedObjective) -> None:
        """Let a new search start, by an objective that gives each tour the same value."""
        self.objective, self._network = objective, objective.network
        self._stopped.clear()

    def report_bound(self, lb: int, nodes: int) -> None:
        with self._lock:
            self._context.report(lb=lb, nodes=nodes)

    def keep(self, tour: Ints, length: int, value: int | None = None) -> None:
        """Keep a tour if it is better, or as good and shorter."""
        if length > self.most_cost:
            return
        if value is None:
            value = self.objective.value(tour, length)
        with self._lock:
            if (value, length, len(tour)) < (self.value, self.length, len(self.tour)):
                self.tour, self.value, self.length = tour.copy(), value, length
                self._context.report(tour=self.reported)

    def offer(self, tour: Ints, length: int) -> None:
        """Keep the tour if it is better, and end the search if time is up."""
        self.keep(tour, length)
        self.check_clock()

    def offer_point(self, point: Support) -> None:
        """Take an LP point that meets every demand, if it is a single cycle."""
        visited = np.flatnonzero(point.y)
        if len(visited) < 3 or (np.diff(point.start)[visited] != 2).any() or point.x.min() < 0.99:
            return
        tour, arc = [int(visited[0])], point.start[visited[0]]
        while (vertex := int(point.head[arc])) != tour[0]:
            tour.append(vertex)
            arc = 2 * point.start[vertex] + 1 - point.twin[arc]  # the other of its two arcs
        if len(tour) == len(visited):
            for way in (np.array(tour), np.array(tour[::-1])):
                self.keep(way, tour_length(self._network, way))
