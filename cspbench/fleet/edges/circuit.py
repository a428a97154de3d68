"""The rounds as one circuit through two hubs, which CSP-Priced's tree bounds with further cuts."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np

from cspbench.arrays import Ints
from cspbench.contract import Context, report_nothing
from cspbench.fleet.costs import round_cost
from cspbench.fleet.edges.objective import PricedCircuit
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.graphs.support import Support
from cspbench.priced.brevity import Proofs
from cspbench.priced.certify import proofs
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent, OutOfTimeError
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import rank_along
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.search import TreeSearch
from cspbench.priced.tree.shared import SearchTree
from cspbench.priced.tree.splits import Split
from cspbench.problem.model import Problem
from cspbench.problem.relaxations import HUBS, as_circuit, has_own_stops

_SHIFT = HUBS - 1  # from the network's number of a stop to the circuit's
_SECONDS, _SECONDS_OF_A_TERM = 1e-6, 4e-9
_EARLY_PASSES = 15  # after which the bound tells where it will end
_CLEAR_RISE, _PATIENCE = 0.08, 1.6  # a share of the gap; times the effort until the last such
_WHOLE = 1e-4


class Circuit:
    """`is_rising` says that its bound is the best, or soon may be, and still rises clearly."""

    def __init__(
        self, problem: Problem, network: RoundNetwork, progress: FleetProgress, context: Context
    ) -> None:
        self._problem, self._network, self._progress = problem, network, progress
        self._context = replace(context, report=report_nothing)
        self._counted = self._last_rise = 0.0  # the engine's effort, now and at the last clear rise
        self._bound_then = self.passes = 0
        self.is_rising = True

    @property
    def has_cuts(self) -> bool:
        """Whether it knows of a limit that one tour does not. The limit on cost is not such."""
        network = self._network
        return network.riders is not None or network.max_stops < len(network.stops) - 1

    def run(self, is_outdone: Callable[[], bool]) -> None:
        context, progress, relaxed = self._context, self._progress, as_circuit(self._problem)
        if not has_own_stops(relaxed):
            return
        rng = np.random.default_rng(context.seed)
        objective = PricedCircuit(self._problem, relaxed, progress, rng)
        tree = SearchTree(incumbent := _BestPlan(objective, context, self._network, progress))
        tree.brancher = _FractionalBrancher(objective.network, incumbent)
        frontier, prove = tree.frontier, partial(_prove, relaxed, tree)

        def take_stock(relaxation: Relaxation) -> None:
            progress.raise_bound(frontier.lower_bound, prove)
            self._count(search, relaxation)
            if is_outdone():
                raise OutOfTimeError

        try:
            with suppress(OutOfTimeError):
                incumbent.check_clock()
                rank = rank_along(objective.network, incumbent.tour)
                search = _BoundOnly(tree, rank, rng, context.certify, take_stock)
                search.lead()
        finally:
            progress.raise_bound(frontier.lower_bound, prove)

    def _count(self, search: TreeSearch, relaxation: Relaxation) -> None:
        progress, frontier = self._progress, search.tree.frontier
        before, self._counted = self._counted, _SECONDS * (search.effort + relaxation.effort)
        self.passes, bound = search.bounder.passes, frontier.lower_bound
        if bound - self._bound_then > _CLEAR_RISE * (progress.cost - bound):
            self._bound_then, self._last_rise = bound, self._counted
        leads = max(bound, relaxation.lp_value * (frontier.taken == 1)) >= progress.bound
        is_lasting = self._counted < _PATIENCE * self._last_rise
        self.is_rising = self.passes < _EARLY_PASSES or (leads and is_lasting)
        # Load cuts have a term for each stop, which the engine's own count leaves out.
        terms = relaxation.iterations * len(relaxation.rows.weight) * (not relaxation.is_exact)
        progress.spend(self._counted - before + _SECONDS_OF_A_TERM * terms)


def _prove(relaxed: Problem, tree: SearchTree, most: int) -> Proofs:
    return ((claim, {"circuit": proof}) for claim, proof in proofs(relaxed, [tree], None, most))


class _BestPlan(Incumbent):
    """Follows the planner, and gives it the LP's whole points."""

    def __init__(
        self,
        objective: PricedCircuit,
        context: Context,
        network: RoundNetwork,
        progress: FleetProgress,
    ) -> None:
        super().__init__(objective, context)
        self._rounds, self._progress = network, progress
        self.value = progress.cost + 1

    def check_clock(self) -> None:
        self._progress.spend(0)
        if (cost := self._progress.cost) < self.value:
            stops = len(self._network.costs) - _SHIFT  # The depot's copies follow them.
            own = [each for each in self._progress.rounds if each[0] < stops]
            walk = [v for i, each in enumerate(own) for v in (i % HUBS, *np.add(each, _SHIFT))]
            self.tour = np.array(walk + [1] * (len(own) % HUBS), np.int64)
            self.value = self.length = cost

    def offer_point(self, point: Support) -> None:
        network, degrees = self._rounds, np.diff(point.start)[HUBS:]
        if point.x.min(initial=1) < 0.99 or not np.isin(degrees, (0, 2)).all():
            return
        ways = sorted(_ways(point), key=partial(round_cost, network))
        rounds = list({frozenset(stops): stops for stops in reversed(ways)}.values())
        are_short = all(len(stops) <= network.max_stops for stops in rounds)
        if are_short and all(round_cost(network, stops) <= network.max_cost for stops in rounds):
            self._progress.offer(rounds)


def _ways(point: Support) -> Sequence[Round]:
    """Follow each edge from a hub until the next hub. That gives each round in both directions."""
    ways = []
    for arc in range(point.start[HUBS]):
        stops = []
        while (stop := int(point.head[arc])) >= HUBS:
            stops.append(stop - _SHIFT)
            arc = 2 * point.start[stop] + 1 - point.twin[arc]  # the other of its two arcs
        ways += [tuple(stops)] * bool(stops)
    return ways


class _FractionalBrancher(Brancher):
    """Gives up at a whole point that no cut removes, such as one with a round that is too dear."""

    def branch(
        self, node: Node, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, Node, Node]:
        x = relaxation.on_edges(relaxation.x)[1]
        if not ((x > _WHOLE) & (x < 1 - _WHOLE)).any():
            raise OutOfTimeError
        return super().branch(node, relaxation, required)


class _BoundOnly(TreeSearch):
    def __init__(
        self,
        tree: SearchTree,
        rank: Ints,
        rng: np.random.Generator,
        keep_proof: bool,
        take_stock: Callable[[Relaxation], None],
    ) -> None:
        heuristic = Heuristic(rng, tree.incumbent)
        heuristic.is_idle = True
        super().__init__(tree, heuristic, rank, rng, keep_proof)
        self._also = take_stock

    def _share_for_tours(self, relaxation: Relaxation) -> float:
        return 0

    def _take_stock(self, relaxation: Relaxation) -> None:
        self._also(relaxation)
        super()._take_stock(relaxation)
