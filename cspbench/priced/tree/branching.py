"""Choosing a split, by strong branching on the most promising candidates."""

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut, Fact
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.splits import Split, fractional_splits

_PROBES_AT_ROOT = 20
_PROBES = 10
_KNOWN_PROBES = 4  # of them, how many go to the splits that did best before
_PIVOTS = 40
_SIZE_BONUS = 0.02  # a larger region may be this much less balanced for each vertex, up to 8


class Brancher:
    def __init__(self, network: Network, regions: Regions, incumbent: Incumbent) -> None:
        self._network = network
        self._regions = regions
        self._incumbent = incumbent
        self._pseudo_costs: dict[Split, float] = {}  # the product of both gains, per unit moved

    def branch(
        self, node: Node, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, Node, Node]:
        """Return a split, the child that avoids it and the other. This uses the relaxation up."""
        start, value = relaxation.snapshot(), relaxation.lp.objective
        levels = fractional_splits(relaxation, self._network.neighbours)
        levels = {s: level for s, level in levels.items() if not self._is_decided(s, required)}
        if levels:
            split, down, up = self._probe(self._shortlist(levels), relaxation, required)
        else:
            split, down, up = self._any_edge(relaxation, required), value, value
        depth, facts = node.depth + 1, node.facts | {self._fact(split)}
        return (
            split,
            Node(node.bound, down, depth, node.facts, start, avoids=split),
            Node(node.bound, up, depth, facts, start, adds=self._cut(split, required)),
        )

    def _fact(self, split: Split) -> Fact:
        if split.is_edge:
            return split.vertices[0], split.vertices[1]
        return self._regions.anchor(split.vertices)

    def _is_decided(self, split: Split, required: Requirements) -> bool:
        key = split.vertices if split.is_edge else self._regions.anchors.get(split.vertices)
        return key in required.facts

    def _cut(self, split: Split, required: Requirements) -> Cut:
        if split.is_edge:
            return inequalities.edge_used(*split.vertices)
        return required.cut_to_visit(self._regions.anchor(split.vertices), np.array(split.vertices))

    def _shortlist(self, levels: dict[Split, float]) -> dict[Split, float]:
        def promise(split: Split) -> float:
            return self._pseudo_costs[split] * levels[split] * (1 - levels[split])

        def imbalance(split: Split) -> float:
            size = 0 if split.is_edge else min(len(split.vertices), 8)
            return abs(levels[split] - 0.5) - _SIZE_BONUS * size

        known = sorted((s for s in levels if s in self._pseudo_costs), key=promise, reverse=True)
        untried = sorted((s for s in levels if s not in self._pseudo_costs), key=imbalance)
        ranked = known[:_KNOWN_PROBES] + untried
        return {s: levels[s] for s in ranked[: _PROBES if self._pseudo_costs else _PROBES_AT_ROOT]}

    def _probe(
        self, levels: dict[Split, float], relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, float, float]:
        """Return the split that raises both sides most in a few pivots, and the two values."""
        lp, first, cutoff = relaxation.lp, len(relaxation.cuts), self._incumbent.cutoff
        relaxation.add_cuts([self._cut(split, required) for split in levels])
        wanted = lp.rhs.copy()
        lp.rhs[first:] = 0  # each is switched on for its own probe only
        ends, value = relaxation.edges[relaxation.core], lp.objective
        floor = 1e-3 * abs(cutoff - value)
        trials = []
        for row, (split, level) in enumerate(levels.items(), first):
            self._incumbent.check_clock()
            upper, rhs = lp.upper * ~split.avoided(ends, required.n), lp.rhs.copy()
            rhs[row] = wanted[row]
            down = min(cutoff, lp.probe(upper, lp.rhs, cutoff, _PIVOTS))
            up = min(cutoff, lp.probe(lp.upper, rhs, cutoff, _PIVOTS))
            score = max(down - value, floor) * max(up - value, floor)
            self._pseudo_costs[split] = score / (level * (1 - level))
            trials.append((score, split, down, up))
            if min(down, up) == cutoff:
                break
        return max(trials, key=lambda trial: trial[0])[1:]

    def _any_edge(self, relaxation: Relaxation, required: Requirements) -> Split:
        """For a node that rounding errors have left open at an integer point."""
        used = relaxation.core[relaxation.lp.x > 0.5]
        for edge in np.concatenate((used, np.flatnonzero(relaxation.live))).tolist():
            split = Split(True, tuple(relaxation.edges[edge].tolist()))
            if relaxation.live[edge] and not self._is_decided(split, required):
                return split
        raise ArithmeticError("the LP is too inexact to close a node with every edge decided")
