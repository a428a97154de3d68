"""The best-first tree search."""

import heapq
from itertools import count
from typing import Any

import numpy as np

from cspbench.contract import Context
from cspbench.graphs.support import tour_edges
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.bounding import Bounder
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.node import Node

_FIRST_NEIGHBOURS = 5
_RUNS_AFTER_ROOT = 5
# The heuristic gets this share of the time. Time is counted in its steps, to keep runs repeatable:
# a pivot takes about one, and one more for so many entries of the inverse.
_HEURISTIC_SHARE = 0.12
_ENTRIES_IN_A_STEP = 20_000


class Search:
    """Searches for a tour shorter than the incumbent, which must exist."""

    def __init__(
        self, network: Network, incumbent: Incumbent, heuristic: Heuristic, context: Context
    ) -> None:
        self._network, self._incumbent, self._context = network, incumbent, context
        self._n = len(network.costs)
        self.regions = Regions(self._n)
        self.root = Node(bound=0)
        self.nodes = 0
        self._heuristic = heuristic
        self._separator = Separator(network, incumbent, np.random.default_rng([context.seed, 1]))
        self._bounder = Bounder(incumbent, self._separator, self._after_round, context.certify)
        self._brancher = Brancher(network, self.regions, incumbent)
        self._current: Node | None = self.root
        self._open: list[tuple[int, float, int, Node]] = []
        self._tickets = count()
        self._pivots = self._effort = 0

    @property
    def lower_bound(self) -> int:
        bounds = [self._incumbent.length, *(entry[0] for entry in self._open[:1])]
        return min(bounds if self._current is None else [*bounds, self._current.bound])

    @property
    def statistics(self) -> dict[str, Any]:
        return {
            "cuts": dict(self._separator.pool.found),
            "separation_seconds": self._separator.seconds,
            "rounds": self._bounder.rounds,
            "pivots": self._pivots,
        }

    def run(self) -> None:
        if self._incumbent.length == 0:
            return
        self._incumbent.check_clock()
        relaxation = self._first_relaxation()
        self._process(self.root, relaxation)
        while self._open and self._open[0][0] < self._incumbent.length:
            node = self._current = heapq.heappop(self._open)[-1]
            relaxation = self._set_up(node, relaxation)
            self._process(node, relaxation)

    def _first_relaxation(self) -> Relaxation:
        n, network = self._n, self._network
        wanted = np.zeros((n, n), bool)
        np.put_along_axis(wanted, network.neighbours[:, :_FIRST_NEIGHBOURS], True, axis=1)
        on_tour = tuple(tour_edges(self._incumbent.tour).T)
        wanted[on_tour] = True
        above = ~np.tri(n, dtype=bool)
        vertices = np.broadcast_to(np.arange(n, dtype=np.uint16), (n, n))
        edges = np.column_stack((vertices.T[above], vertices[above]))
        tolerance = max(1e-7, 1e-14 * float(network.costs[on_tour].max()))
        relaxation = Relaxation(network.costs, edges, np.ones(len(edges), bool), tolerance)
        relaxation.add_edges(np.flatnonzero((wanted | wanted.T)[above]))
        return relaxation

    def _set_up(self, node: Node, previous: Relaxation) -> Relaxation:
        assert node.start is not None
        relaxation, node.start = previous.restored(node.start), None
        if node.avoids is not None:
            relaxation.restrict(relaxation.live & ~node.avoids.avoided(relaxation.edges, self._n))
        if node.adds is not None:
            relaxation.add_cuts([node.adds])
        return relaxation

    def _process(self, node: Node, relaxation: Relaxation) -> None:
        self.nodes += 1
        required = Requirements.under(node.facts, self._network, self.regions)
        self._bounder.bound(node, relaxation, required)
        for _ in range(_RUNS_AFTER_ROOT if node is self.root else 0):
            if node.bound < self._incumbent.length:
                self._heuristic.from_point(relaxation.point(), 2 * self._n)
        self._separator.pool.keep(relaxation.cuts)
        if node.bound < self._incumbent.length:
            self._split(node, relaxation, required)
        self._current = None
        self._take_stock(relaxation)

    def _split(self, node: Node, relaxation: Relaxation, required: Requirements) -> None:
        if node is self.root:
            relaxation.forget_dead_edges()
        relaxation.drop_idle_cuts(0)
        split, *children = self._brancher.branch(node, relaxation, required)
        for child in children:
            heapq.heappush(self._open, (child.bound, child.estimate, next(self._tickets), child))
        if self._context.certify:
            node.split, node.children = split, tuple(children)

    def _after_round(self, relaxation: Relaxation) -> None:
        self._take_stock(relaxation)
        allowance = _HEURISTIC_SHARE * (self._pivots + self._effort / _ENTRIES_IN_A_STEP)
        self._heuristic.improve(relaxation.point, self._incumbent.tour, allowance)

    def _take_stock(self, relaxation: Relaxation) -> None:
        lp = relaxation.lp
        self._pivots, self._effort = self._pivots + lp.pivots, self._effort + lp.effort
        lp.pivots = lp.effort = 0
        self._context.report(lb=self.lower_bound, nodes=self.nodes)
