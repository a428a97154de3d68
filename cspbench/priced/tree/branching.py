"""Choosing a split, by strong branching on the most promising candidates."""

import math
from itertools import islice

import numpy as np

from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchors, Crossings, Uses
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import LpVariant, Relaxation
from cspbench.priced.network import Network
from cspbench.priced.tree.candidates import Candidates
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.splits import Split

# How many splits get a brief probe and then a full one, by whether the LP is solved exactly.
# The two sides of each and the unsplit LP then fill the first-order method's lanes.
_PROBES = {True: (10, 10), False: (31, 7)}


class Brancher:
    """All threads of a search share one."""

    def __init__(self, network: Network, incumbent: Incumbent) -> None:
        self.anchors = Anchors(network)
        self._incumbent = incumbent
        self._candidates = Candidates(network, incumbent)

    def branch(
        self, node: Node, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, Node, Node]:
        """Return a split and its two children. This uses the relaxation up."""
        start, value = relaxation.snapshot(), relaxation.lp_value
        screened, probed = _PROBES[relaxation.is_exact]
        ranked = self._candidates.ranked(relaxation)
        undecided = (pair for pair in ranked if not self._is_decided(pair[0], required))
        if (urgent := self._urgent(relaxation, required)) is not None:
            split, down, up = urgent, value, value
        elif levels := dict(islice(undecided, screened if node.depth else 2 * screened)):
            split, down, up = self._probe(
                levels, probed if node.depth else 2 * probed, relaxation, required
            )
        else:
            split, down, up = self._any_edge(relaxation, required), value, value

        def child(cut: Cut | None, estimate: float) -> Node:
            facts, decisions = node.facts, node.decisions
            if cut is not None:
                facts, decisions = facts | cut.needs, (*decisions, cut)
            avoids, depth, calls = split if cut is None else None, node.depth + 1, node.close_calls
            return Node(node.bound, estimate, depth, facts, decisions, start, avoids, calls)

        less, more = self._cuts(split, required)
        return split, child(less, down), child(more, up)

    def _urgent(self, relaxation: Relaxation, required: Requirements) -> Split | None:
        assert relaxation.live is not None
        regions = self._incumbent.objective.urgent_regions(relaxation.point().y, relaxation.live)
        splits = (Split(False, region) for region in regions)
        return next((split for split in splits if not self._is_decided(split, required)), None)

    def _is_decided(self, split: Split, required: Requirements) -> bool:
        if split.is_edge:
            return Uses(*split.vertices) in required.facts
        if (region := self.anchors.regions.get(split.vertices)) is None:
            return False
        decided = {Crossings(side, region, split.times) for side in ("few", "many")}
        return not required.facts.isdisjoint(decided if split.times else {region})

    def _cuts(self, split: Split, required: Requirements) -> tuple[Cut | None, Cut]:
        """Return the cut of each side. A side that only avoids edges has none."""
        if split.is_edge:
            return None, inequalities.edge_used(*split.vertices)
        anchor = self.anchors.region(split.vertices)
        if not split.times:
            return None, required.cut_to_visit(anchor, np.array(split.vertices))
        arguments = anchor, split.vertices, split.times
        return inequalities.few_crossings(*arguments), inequalities.many_crossings(*arguments)

    def _probe(
        self, levels: dict[Split, float], most: int, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, float, float]:
        """Return the split that raises both sides most in a short solve, and the two values."""
        sides = {split: self._cuts(split, required) for split in levels}
        first, cutoff = len(relaxation.cuts), self._incumbent.cutoff
        relaxation.add_cuts([cut for pair in sides.values() for cut in pair if cut is not None])
        rows = {cut: row for row, cut in enumerate(relaxation.cuts[first:], first)}
        unsplit = LpVariant(relaxation.upper, np.arange(len(relaxation.cuts)) < first)

        def trial(split: Split, cut: Cut | None) -> LpVariant:
            upper, holds = unsplit
            if cut is None:
                return LpVariant(upper * ~split.avoided(relaxation.core, relaxation.n), holds)
            return LpVariant(upper, holds | (np.arange(len(holds)) == rows[cut]))

        def rank(splits: list[Split], is_brief: bool) -> list[tuple[float, Split, float, float]]:
            # An inexact LP moves even without a split.
            trials = [] if relaxation.is_exact else [unsplit]
            trials += [trial(split, cut) for split in splits for cut in sides[split]]
            values = relaxation.probe(trials, cutoff, is_brief)
            value = relaxation.lp_value if relaxation.is_exact else next(values)
            floor, gains = 1e-3 * abs(cutoff - value), []
            for split in splits:
                self._incumbent.check_clock()
                down, up = min(cutoff, next(values)), min(cutoff, next(values))
                gain = math.sqrt(max(down - value, floor) * max(up - value, floor))
                gains.append((gain, split, down, up))
                if min(down, up) == cutoff and not is_brief:
                    break
            return sorted(gains, key=lambda entry: -entry[0])

        is_screened = len(levels) > most
        ranked = rank(list(levels), is_screened)
        for gain, split, _, _ in ranked:
            self._candidates.learn(split, levels[split], gain)
        if is_screened:
            ranked = rank([entry[1] for entry in ranked[:most]], False)
        return ranked[0][1:]

    def _any_edge(self, relaxation: Relaxation, required: Requirements) -> Split:
        """For a node that rounding errors have left open at an integer point."""
        assert relaxation.live is not None
        used = relaxation.core[relaxation.x * relaxation.upper > 0.5]
        for ends in np.sort(np.concatenate((used, relaxation.live))).tolist():
            if not self._is_decided(split := Split(True, tuple(ends)), required):
                return split
        raise ArithmeticError("the LP is too inexact to close a node with every edge decided")
