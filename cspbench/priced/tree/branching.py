"""Choosing a split, by strong branching on the most promising candidates."""

import math
from itertools import islice

import numpy as np

from cspbench.jit.lanes import WIDTH
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchors, Crossings, Uses
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Probe, Relaxation
from cspbench.priced.network import Network
from cspbench.priced.tree.candidates import Candidates
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.probing import Probed, Prober, Sides
from cspbench.priced.tree.splits import Split, Yields

_EXACT_PROBES = 10
_BATCH = WIDTH // 2  # splits that fill the first-order method's lanes. The unsplit LP needs one too
_MOST_BATCHES = 25
_INHERITED = 64  # splits
_FIRST_GAIN, _LEAST_GAIN, _LEARNING = 0.07, 0.03, 0.1  # in mean edges; the latest's share


class Brancher:
    """All threads of a search share one."""

    def __init__(self, network: Network, incumbent: Incumbent) -> None:
        self.anchors = Anchors(network)
        self._incumbent = incumbent
        self._candidates = Candidates(network, incumbent)
        self._gain = _FIRST_GAIN  # of the splits that are taken, in mean edges

    def branch(
        self, node: Node, relaxation: Relaxation, required: Requirements
    ) -> tuple[Split, Node, Node]:
        """Return a split and its two children. This uses the relaxation up."""
        start, unprobed = relaxation.snapshot(), Probe(relaxation.lp_value)
        split, yields, node.yields = self._urgent(relaxation, required), dict(node.yields), {}
        chosen = None if split else self._strongest(node.depth, yields, relaxation, required)
        if chosen is None:
            split = split or self._any_edge(relaxation, required)
            chosen = Probed(split, self._sides(split, required), 0, unprobed, unprobed)

        def child(cut: Cut | None, probe: Probe) -> Node:
            below = Node(node.bound, min(probe.value, self._incumbent.cutoff), node.depth + 1)
            below.facts, below.decisions = node.facts, node.decisions
            below.start, below.close_calls = probe.end or start, node.close_calls
            below.yields = yields
            if cut is None:
                below.avoids = chosen.split
            else:
                below.facts, below.decisions = node.facts | cut.needs, (*node.decisions, cut)
            return below

        less, more = chosen.sides
        return chosen.split, child(less, chosen.less), child(more, chosen.more)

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
        if not split.times:
            return region in required.facts
        return any(Crossings(s, region, split.times) in required.facts for s in ("few", "many"))

    def _sides(self, split: Split, required: Requirements) -> Sides:
        if split.is_edge:
            return None, inequalities.edge_used(*split.vertices)
        anchor = self.anchors.region(split.vertices)
        if not split.times:
            return None, required.cut_to_visit(anchor, np.array(split.vertices))
        arguments = anchor, split.vertices, split.times
        return inequalities.few_crossings(*arguments), inequalities.many_crossings(*arguments)

    def _strongest(
        self, depth: int, yields: Yields, relaxation: Relaxation, required: Requirements
    ) -> Probed | None:
        """Bring the inherited yields up to date too."""
        screened, probed = self._counts(depth, relaxation)
        ranked = self._candidates.ranked(relaxation, yields, screened // 2)
        undecided = (pair for pair in ranked if not self._is_decided(pair[0], required))
        if not (levels := dict(islice(undecided, screened))):
            return None
        sides = {split: self._sides(split, required) for split in levels}
        prober, is_screened = Prober(self._incumbent, relaxation, sides), len(levels) > probed
        found = prober.ranked(list(levels), is_screened)
        for split, _, gain, _, _ in found:
            value = self._candidates.learn(split, levels[split], gain)
            if is_screened and not split.is_edge:
                yields[split] = value
        for split in sorted(yields, key=yields.__getitem__)[:-_INHERITED]:
            del yields[split]
        if is_screened:
            found = prober.ranked([entry.split for entry in found[:probed]], False)
        best = found[0]
        if max(best.less.value, best.more.value) < self._incumbent.cutoff:
            self._gain += _LEARNING * (best.gain / self._incumbent.mean_edge - self._gain)
        return best

    def _counts(self, depth: int, relaxation: Relaxation) -> tuple[int, int]:
        """Return how many splits get a brief probe, and how many of those a full one.

        A better split saves a share of all the nodes below it, so the search widens with those.
        """
        if relaxation.is_exact:
            count = _EXACT_PROBES if depth else 2 * _EXACT_PROBES
            return count, count
        gap = (self._incumbent.cutoff - relaxation.lp_value) / self._incumbent.mean_edge
        splits_to_go = max(0, gap / max(self._gain, _LEAST_GAIN))
        batches = round(2 ** min(splits_to_go / 2, math.log2(_MOST_BATCHES)))
        return _BATCH * batches - 1, _BATCH * (1 + (2 * batches > _MOST_BATCHES)) - 1

    def _any_edge(self, relaxation: Relaxation, required: Requirements) -> Split:
        """For a node that rounding errors have left open at an integer point."""
        assert relaxation.live is not None
        used = relaxation.core[relaxation.x * relaxation.upper > 0.5]
        for ends in np.sort(np.concatenate((used, relaxation.live))).tolist():
            if not self._is_decided(split := Split(True, tuple(ends)), required):
                return split
        raise ArithmeticError("the LP is too inexact to close a node with every edge decided")
