"""The best tour so far, and the clock. All threads of a search share them."""

import threading
import time
from dataclasses import replace

import numpy as np

from cspbench.arrays import Ints
from cspbench.contract import Context, report_nothing
from cspbench.graphs.support import Support
from cspbench.priced.network import NO_BUDGET, Network, tour_length, unserved

_NEAR = 10  # neighbours, whose roads stand for the edges of a tour until there is one
_WIDE_GAP = 5  # mean edges


class OutOfTimeError(Exception):
    """Unwinds the search at the deadline."""


class Incumbent:
    """Until there is a tour, `tour` is empty, and `length` and `objective` are past any tour's.

    Attributes:
        length: With the visit costs.
        objective: The length, or under a budget the weight that the tour leaves unserved.
    """

    def __init__(self, network: Network, context: Context, start: int | None = None) -> None:
        """A path is reported from its `start`."""
        self._network, self._start = network, start
        self._context = context
        self._stopped = threading.Event()
        self._lock = threading.Lock()
        self.has_budget = network.budget != NO_BUDGET
        self.tour = np.zeros(0, np.int64)
        self.length = self.objective = network.no_road
        if self.has_budget:
            self.objective = network.lost + int(network.weights.sum()) + 1

    @property
    def reported(self) -> list[int]:
        tour: list[int] = self.tour.tolist()
        first = tour.index(self._start) if self._start in tour else 0
        return tour[first:] + tour[:first]

    @property
    def mean_edge(self) -> float:
        if len(self.tour) and (self.length or not self.has_budget):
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
        """The most that a better tour can cost."""
        return self._network.budget if self.has_budget else self.length - 1

    @property
    def cutoff(self) -> float:
        """An LP value past this leaves no room for a better tour, whatever was rounded."""
        return self.most_cost + 0.1

    def for_part(self, network: Network) -> "Incumbent":
        """Return one for another network, which reports nothing, and stops with this one."""
        part = Incumbent(network, replace(self._context, report=report_nothing))
        part._stopped = self._stopped
        return part

    def check_clock(self) -> None:
        if time.monotonic() >= self._context.deadline or self._stopped.is_set():
            raise OutOfTimeError

    def stop(self) -> None:
        """End the search in every thread."""
        self._stopped.set()

    def report_bound(self, lb: int, nodes: int) -> None:
        with self._lock:
            self._context.report(lb=lb, nodes=nodes)

    def keep(self, tour: Ints, length: int, objective: int | None = None) -> None:
        """Keep a tour if it is better, or serves as much for less."""
        if length > self.most_cost:
            return
        if objective is None:
            objective = unserved(self._network, tour) if self.has_budget else length
        with self._lock:
            if (objective, length, len(tour)) < (self.objective, self.length, len(self.tour)):
                self.tour, self.objective, self.length = tour.copy(), objective, length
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
