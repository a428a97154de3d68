"""Choosing a split, by strong branching on the most promising candidates."""

from functools import cached_property

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Regions, Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network
from cspbench.priced.tree.clusters import isolated_groups
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.splits import Groups, Split, fractional_splits

_PROBES_AT_ROOT = 20
_PROBES = 10
_KNOWN_PROBES = 4  # of them, how many go to the splits that did best before
_SIZE_BONUS = 0.02  # a larger region may be this much less balanced for each vertex, up to 8


class Brancher:
    """All threads of a search share one."""

    def __init__(self, network: Network, incumbent: Incumbent) -> None:
        self.regions = Regions()
        self._network = network
        self._incumbent = incumbent
        self._pseudo_costs: dict[Split, float] = {}  # the product of both gains, per unit moved

    def branch(
        self, node: Node, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, Node, Node]:
        """Return a split and its two children. This uses the relaxation up."""
        start, value = relaxation.snapshot(), relaxation.objective
        levels = fractional_splits(relaxation, self._network.neighbours)
        levels |= self._groups.splits(relaxation.point())
        levels = {s: level for s, level in levels.items() if not self._is_decided(s, required)}
        if levels:
            split, down, up = self._probe(self._shortlist(levels), relaxation, required)
        else:
            split, down, up = self._any_edge(relaxation, required), value, value

        def child(cut: Cut | None, estimate: float) -> Node:
            facts, decisions = node.facts, node.decisions
            if cut is not None:
                facts, decisions = facts | cut.needs, (*decisions, cut)
            avoids = split if cut is None else None
            return Node(node.bound, estimate, node.depth + 1, facts, decisions, start, avoids)

        less, more = self._cuts(split, required)
        return split, child(less, down), child(more, up)

    @cached_property
    def _groups(self) -> Groups:
        return Groups(isolated_groups(self._network.costs, 0.3 * self._incumbent.mean_edge))

    def _is_decided(self, split: Split, required: Requirements) -> bool:
        if split.is_edge:
            return split.vertices in required.facts
        anchor = self.regions.anchors.get(split.vertices)
        decided = {("few", anchor, split.times), ("many", anchor, split.times)}
        return not required.facts.isdisjoint(decided if split.times else {anchor})

    def _cuts(self, split: Split, required: Requirements) -> tuple[Cut | None, Cut]:
        """Return the cut of each side. A side that only avoids edges has none."""
        if split.is_edge:
            return None, inequalities.edge_used(*split.vertices)
        anchor = self.regions.anchor(split.vertices)
        if not split.times:
            return None, required.cut_to_visit(anchor, np.array(split.vertices))
        arguments = anchor, split.vertices, split.times
        return inequalities.few_crossings(*arguments), inequalities.many_crossings(*arguments)

    def _shortlist(self, levels: dict[Split, float]) -> dict[Split, float]:
        def promise(split: Split) -> float:
            return self._pseudo_costs[split] * levels[split] * (1 - levels[split])

        def imbalance(split: Split) -> float:
            size = 0 if split.is_edge else min(len(split.vertices), 8)
            apart = self._groups.distances.get(split.vertices, 0) / self._incumbent.mean_edge
            return abs(levels[split] - 0.5) - _SIZE_BONUS * size - 0.15 * min(apart, 3)

        known = sorted((s for s in levels if s in self._pseudo_costs), key=promise, reverse=True)
        untried = sorted((s for s in levels if s not in self._pseudo_costs), key=imbalance)
        ranked = known[:_KNOWN_PROBES] + untried
        return {s: levels[s] for s in ranked[: _PROBES if self._pseudo_costs else _PROBES_AT_ROOT]}

    def _probe(
        self, levels: dict[Split, float], relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, float, float]:
        """Return the split that raises both sides most in a short solve, and the two values."""
        sides = {split: self._cuts(split, required) for split in levels}
        first, cutoff, value = len(relaxation.cuts), self._incumbent.cutoff, relaxation.objective
        relaxation.add_cuts([cut for pair in sides.values() for cut in pair if cut is not None])
        rows = {cut: row for row, cut in enumerate(relaxation.cuts[first:], first)}
        switched_off = np.array([cut.rhs for cut in relaxation.cuts], float)
        switched_off[first:] = -4 * relaxation.n
        floor = 1e-3 * abs(cutoff - value)

        def probe(split: Split, cut: Cut | None) -> float:
            self._incumbent.check_clock()
            upper, rhs = relaxation.upper, switched_off.copy()
            if cut is None:
                upper = upper * ~split.avoided(relaxation.core, relaxation.n)
            else:
                rhs[rows[cut]] = cut.rhs
            return min(cutoff, relaxation.probe(upper, rhs, cutoff))

        trials = []
        for split, level in levels.items():
            down, up = (probe(split, cut) for cut in sides[split])
            score = max(down - value, floor) * max(up - value, floor)
            self._pseudo_costs[split] = score / (level * (1 - level))
            trials.append((score, split, down, up))
            if min(down, up) == cutoff:
                break
        return max(trials, key=lambda trial: trial[0])[1:]

    def _any_edge(self, relaxation: Relaxation, required: Requirements) -> Split:
        """For a node that rounding errors have left open at an integer point."""
        assert relaxation.live is not None
        used = relaxation.core[relaxation.x * relaxation.upper > 0.5]
        for ends in np.concatenate((used, relaxation.live)).tolist():
            if not self._is_decided(split := Split(True, tuple(ends)), required):
                return split
        raise ArithmeticError("the LP is too inexact to close a node with every edge decided")
