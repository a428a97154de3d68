"""Branch and bound, with the least bound first."""

from collections.abc import Sequence
from functools import partial
from heapq import heappop, heappush
from itertools import count

from cspbench.fleet.columns.bounding import RoundBounder
from cspbench.fleet.columns.branching import RoundBrancher
from cspbench.fleet.columns.certify import by_the_tree
from cspbench.fleet.columns.generation import RoundNode
from cspbench.fleet.columns.master import RoundMix
from cspbench.fleet.columns.pricing.labels import COST, LENGTH, LOAD
from cspbench.fleet.columns.rows import at_least, every_stop
from cspbench.fleet.costs import round_cost
from cspbench.fleet.fewest import Fewest
from cspbench.fleet.network import UNLIMITED, Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress


class RoundTree:
    """`bound` holds for the plans that are better than the best one."""

    def __init__(self, network: RoundNetwork, progress: FleetProgress) -> None:
        self._network = network
        self._progress = progress
        self._numbers = count(0, -1)  # Of equal bounds, the newest goes first.
        self.root = RoundNode(0, next(self._numbers))
        self._open = [self.root]
        self._stuck_at = UNLIMITED  # the least bound of a node that could not be solved or split
        self.root_value: float | None = None
        self.bound = 0
        self.bounder = RoundBounder(network, progress, _binding(network, progress.rounds))
        self._brancher = RoundBrancher(network, self.bounder)

    def search(self, rounds: Sequence[Round], fewest: Fewest) -> None:
        """Start from these columns and a least number of rounds. Go on until no node is left."""
        self.bounder.master.add_rounds(rounds)
        enough = at_least(fewest.rounds, every_stop(self._network), reason=fewest.reason)
        self.bounder.master.add_rows(
            [enough, *self.bounder.separator.first_rows(self._progress.rounds)]
        )
        while self._open and self._open[0].bound < self._progress.cost:
            self._visit(heappop(self._open))
            self._report(UNLIMITED)

    def _visit(self, node: RoundNode) -> None:
        progress, bounder = self._progress, self.bounder
        progress.nodes += not node.is_visited
        node.is_visited, before = True, (node.bound, progress.cost)
        point = bounder.raise_bound(node, lambda: self._report(node.bound))
        if node is self.root and (point or node.bound >= progress.cost):
            self.root_value = bounder.value
        if point and before != (node.bound, progress.cost) and bounder.prover.is_due(node):
            node.rounds = tuple(point.rounds)
            heappush(self._open, node)  # A closer proof is hard, so it waits for its turn.
        elif not (point and self._split(node, point)):
            self._stuck_at = min(self._stuck_at, node.bound)

    def _split(self, node: RoundNode, point: RoundMix) -> bool:
        rounds = tuple(point.rounds)
        node.children = tuple(
            RoundNode(node.bound, next(self._numbers), (*node.branches, row), rounds)
            for row in self._brancher.choose(node, point, self._progress.cost) or ()
        )
        for child in node.children:
            heappush(self._open, child)
        return bool(node.children)

    def _report(self, current: int) -> None:
        self.bound = min(current, self._open[0].bound if self._open else UNLIMITED, self._stuck_at)
        self._progress.raise_bound(self.bound, partial(by_the_tree, self._network, self.root))


def _binding(network: RoundNetwork, rounds: Sequence[Round]) -> int:
    """Guess from a plan which resource ends most rounds."""
    if _cost_binds(network, rounds):
        return COST
    is_loaded = network.riders and network.riders.captive[1:].all()
    return LOAD if is_loaded and network.max_stops == len(network.stops) - 1 else LENGTH


def _cost_binds(network: RoundNetwork, rounds: Sequence[Round]) -> bool:
    """Guess from a plan whether the limit on cost ends a round well before that on stops does."""
    if network.max_cost == UNLIMITED:
        return False
    if not rounds:
        return network.max_stops == len(network.stops) - 1
    dearest = max(round_cost(network, stops) for stops in rounds)
    return dearest * network.max_stops > 1.5 * max(map(len, rounds)) * network.max_cost
