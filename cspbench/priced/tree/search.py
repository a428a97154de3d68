"""One thread of the best-first search: it bounds and splits nodes, and looks for tours between."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import OutOfTimeError
from cspbench.priced.lp.engines import first_relaxation, for_the_tree
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.separation.separator import Separator
from cspbench.priced.tree.bounding import Bounder
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.shared import SearchTree

_TURNS_AFTER_ROOT = 8
# The most that tours get, as a share of the LP's effort. A small instance's root often ends in one.
_SHARE, _EARLY_SHARE, _WIDE_GAP_SHARE = 0.7, 0.1, 4.0
_SHORT_TOUR = 30  # visits, of which the first searches mostly find the best
_SLIGHT, _SLIGHT_AT_ROOT = 0.9, 0.1  # shares of the gap, which unlisted sets may keep open
_PASSES_BETWEEN_LOOKS = 8  # for such sets
_BLIND_PASSES = 12  # before which a large root's point is a poor guide
_EARLY_PASSES = 30  # after which a large root is near its bound


class TreeSearch:
    """Searches for a tour better than the incumbent."""

    def __init__(
        self,
        tree: SearchTree,
        heuristic: Heuristic,
        rank: Ints,
        rng: np.random.Generator,
        keep_proof: bool,
    ) -> None:
        self.tree, network, incumbent = tree, tree.network, tree.incumbent
        self._network, self._incumbent, self._frontier = network, incumbent, tree.frontier
        self._brancher, self._heuristic, self._rank = tree.brancher, heuristic, rank
        self._keep_proof = keep_proof
        self.separator = Separator(incumbent, rank, rng)
        self.bounder = Bounder(incumbent, self.separator, self._after_pass, keep_proof)
        self.pivots = self.steps = 0
        self._effort = 0.0

    @property
    def effort(self) -> float:
        """About the microseconds spent on bounds."""
        return self._effort + self.separator.effort

    @property
    def whole_effort(self) -> float:
        """That on tours too."""
        return self.effort + self._heuristic.effort

    def lead(self) -> None:
        """Solve the root, and then go on as any other thread."""
        self._incumbent.check_clock()
        if not self._frontier.is_closed:
            self._process(
                self._frontier.root,
                first_relaxation(self._incumbent.objective, self._incumbent.tour, self._rank),
            )
        self.follow()

    def follow(self) -> None:
        while not self._frontier.is_closed:
            self._incumbent.check_clock()
            if not self.take_node():
                self._wait()

    def take_node(self) -> bool:
        """Bound and split the best node, if one is waiting."""
        if (node := self._frontier.take()) is not None:
            self._process(node, self._set_up(node))
        return node is not None

    def retire(self) -> None:
        """Free what only more search would need. The bounds and their proofs stay."""
        self.separator.pool.forget()
        self._frontier.forget_starts()
        self._heuristic.retire()

    def _wait(self) -> None:
        self._heuristic.take_turn(None)

    def _linger_at_root(self, relaxation: Relaxation) -> None:
        for _ in range(_TURNS_AFTER_ROOT):
            if self._frontier.root.bound < self._incumbent.value:
                self._heuristic.take_turn(relaxation.guide)

    def _set_up(self, node: Node) -> Relaxation:
        assert node.start is not None
        relaxation, node.start = node.start(), None
        live = relaxation.live
        assert live is not None
        if node.avoids is None:
            relaxation.add_cuts(node.decisions[-1:])
        else:
            live = live[~node.avoids.avoided(live, relaxation.n)]
        relaxation.restrict(live)
        return relaxation

    def _process(self, node: Node, relaxation: Relaxation) -> None:
        required = Requirements.under(node.facts, self._brancher.anchors)
        while True:
            relaxation = self.bounder.bound(node, relaxation, required)
            if not node.depth:
                self._linger_at_root(relaxation)
            if self._incumbent.objective.grows and node.bound < self._incumbent.value:
                self._start_again_if_due(relaxation, _SLIGHT if node.depth else _SLIGHT_AT_ROOT)
            # While too many edges are live to list, a tree is hopeless and tours matter more.
            is_ready = relaxation.live is not None and not self.bounder.is_behind(relaxation)
            if is_ready or node.bound >= self._incumbent.value:
                break
        self.separator.pool.keep(relaxation.separated)
        children: list[Node] = []
        if node.bound < self._incumbent.value:
            relaxation.drop_idle_cuts(0)
            if not node.depth:
                self._take_stock(relaxation)
                relaxation = for_the_tree(relaxation)
            split, *children = self._brancher.branch(node, relaxation, required)
            if self._keep_proof:
                node.branches = split, children[0], children[1]
        self._frontier.replace(node, children)
        self._take_stock(relaxation)

    def _start_again_if_due(self, relaxation: Relaxation, share: float) -> None:
        """End the search if sets that the LP lacks keep more than a share of the gap open."""
        incumbent = self._incumbent
        gap = incumbent.cutoff - relaxation.lp_value
        if self._frontier.taken > 1 and not relaxation.is_whole:
            # A split may yet close the node, for far less than a new tree costs.
            gap = max(gap, incumbent.value - self._frontier.root.bound)
        slight = max(0.5, share * gap)
        if sequel := incumbent.objective.grown(incumbent.tour, relaxation.point(), slight):
            self.tree.sequel = sequel
            self._take_stock(relaxation)
            raise OutOfTimeError

    def _after_pass(self, relaxation: Relaxation) -> None:
        self._take_stock(relaxation)
        if self._incumbent.objective.grows and self.bounder.passes % _PASSES_BETWEEN_LOOKS == 0:
            self._start_again_if_due(relaxation, _SLIGHT)
        self._heuristic.keep_up(relaxation.guide, self.effort, self._share_for_tours(relaxation))

    def _share_for_tours(self, relaxation: Relaxation) -> float:
        if self.bounder.root_value is None and self._frontier.taken == 1:
            if relaxation.is_exact or 0 < len(self._incumbent.tour) < _SHORT_TOUR:
                return _EARLY_SHARE
            if self._heuristic.owes_a_sweep:
                return _WIDE_GAP_SHARE * (self.bounder.passes >= _BLIND_PASSES)
            if self.bounder.passes < _EARLY_PASSES:
                return _SHARE
        return self._later_share(relaxation)

    def _later_share(self, relaxation: Relaxation) -> float:
        best, bound = self._incumbent.value, self._frontier.lower_bound
        gap = self._incumbent.objective.gap_in_cost(best, bound, relaxation.lp_value)
        return _WIDE_GAP_SHARE if gap > self._incumbent.wide_gap else _SHARE

    def _take_stock(self, relaxation: Relaxation) -> None:
        if relaxation.is_exact:
            self.pivots += relaxation.iterations
        else:
            self.steps += relaxation.iterations
        self._effort += relaxation.effort
        relaxation.effort = relaxation.iterations = 0
        self._incumbent.report_bound(self._frontier.lower_bound, self._frontier.taken)
