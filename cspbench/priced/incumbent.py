"""The best tour so far, and the clock. All threads of a search share them."""

import threading
import time
from dataclasses import replace

import numpy as np

from cspbench.arrays import Ints
from cspbench.contract import Context
from cspbench.graphs.support import Support
from cspbench.priced.network import Network, tour_length


class OutOfTimeError(Exception):
    """Unwinds the search at the deadline."""


class Incumbent:
    def __init__(self, network: Network, context: Context) -> None:
        self.tour = np.zeros(0, np.int64)
        self.length = 1 << 62  # with the visit costs
        self._network = network
        self._context = context
        self._deadline = context.deadline
        self._lock = threading.Lock()

    @property
    def mean_edge(self) -> float:
        return self.length / len(self.tour)

    @property
    def cutoff(self) -> float:
        """An LP value past this leaves no room for a better tour, whatever was rounded."""
        return self.length - 0.9

    def for_part(self, network: Network) -> "Incumbent":
        """Return one for another network, with the same deadline, that reports nothing."""
        return Incumbent(network, replace(self._context, report=lambda **progress: None))

    def check_clock(self) -> None:
        if time.monotonic() >= self._deadline:
            raise OutOfTimeError

    def stop(self) -> None:
        """End the search in every thread."""
        self._deadline = 0.0

    def report_bound(self, lb: int, nodes: int) -> None:
        with self._lock:
            self._context.report(lb=lb, nodes=nodes)

    def keep(self, tour: Ints, length: int) -> None:
        with self._lock:
            if length < self.length:
                self.tour, self.length = tour.copy(), length
                self._context.report(tour=tour.tolist())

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
            self.keep(np.array(tour), tour_length(self._network, np.array(tour)))
