"""One round of separation, from the cheap families to the dear ones."""

import time

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.pool import Pool
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.connectivity import Scene, find_shores

_PAST_SHARE = 0.7
_OVERLAP = 25
_ROOTS = 4
_CLEARLY = 0.05  # the violation asked of pooled cuts and of the lesser families
_FEW = 5
_ENOUGH = 0.05  # cuts for each vertex
_TEMPTING = 0.05  # a reduced cost, as a share of the tour's mean edge


class Separator:
    def __init__(self, network: Network, incumbent: Incumbent, rng: np.random.Generator) -> None:
        self._network, self._incumbent, self._rng = network, incumbent, rng
        self._n = len(network.costs)
        # Vertices are taken in the order of a tour, so that each flow starts near the last.
        self._rank = network.costs[incumbent.tour].argmin(axis=0)
        self.pool = Pool(room=10 * self._n + 500)
        self.seconds = 0.0

    def separate(self, relaxation: Relaxation, required: Requirements, least: float) -> list[Cut]:
        """Return cuts that the LP's point violates by more than `least`, and keep a tour."""
        started = time.monotonic()
        point, lp = relaxation.point(), relaxation.lp
        cuts = _on_single_sets(point, required, least)
        if not cuts:
            self._incumbent.offer_point(point)
        pooled = self.pool.violated(point, required.facts, _CLEARLY, self._n)
        typical = _TEMPTING * self._incumbent.mean_edge + relaxation.tolerance
        temptation = relaxation.on_core(lp.upper / (1 + np.abs(lp.reduced_costs) / typical))
        scene = Scene(point, point.y, temptation, required.sets, self._network.neighbours)
        # A cut that recent points violate too is harder to evade, and saves rounds.
        smoothed = scene._replace(point=relaxation.smoothed_point(_PAST_SHARE))
        fresh = self._connect(smoothed, required, least, 1)
        fresh = [fresh[i] for i in np.flatnonzero(violations(pack(fresh), point) > least).tolist()]
        if len(fresh) < _ENOUGH * self._n:
            fresh += self._connect(scene, required, least, 1 if cuts or pooled or fresh else _ROOTS)
        if len(fresh) < _FEW:
            fresh += blossom_cuts(point, _CLEARLY) + _on_single_edges(point, _CLEARLY)
        cuts = self.pool.unique(cuts + fresh) + pooled
        self.seconds += time.monotonic() - started
        return cuts

    def _connect(self, scene: Scene, required: Requirements, least: float, roots: int) -> list[Cut]:
        """Try roots until one gives a cut. The search is exact once a root has y = 1."""
        n, y, targets = self._n, scene.point.y, self._targets(scene)
        for attempt in range(roots):
            any_set = n + self._rng.integers(len(scene.sets.start) - 1)
            root = int(y.argmax() if attempt == 1 else any_set)
            shores, anchors = find_shores(scene, root, targets, least, _OVERLAP)
            if len(shores) or (root < n and y[root] > 1 - least / 2):
                break
        names = required.anchors
        return [
            inequalities.connect(n, shore.nonzero()[0], names[inner], names[outer])
            for shore, (inner, outer) in zip(shores, anchors.tolist(), strict=True)
        ]

    def _targets(self, scene: Scene) -> Ints:
        """List the required sets and then the visited vertices, each along the tour."""
        n, sets, visited = self._n, scene.sets, np.flatnonzero(scene.point.y)
        rank = (self._rank - self._rank[self._rng.integers(n)]) % n
        places = np.concatenate((rank[sets.item[sets.start[:-1]]], n + rank[visited]))
        targets = np.concatenate((n + np.arange(len(sets.start) - 1), visited))
        return targets[places.argsort(kind="stable")]


def _on_single_sets(point: Support, required: Requirements, least: float) -> list[Cut]:
    """Return cuts for each vertex visited more than once, and each set visited less."""
    y, sets = point.y, required.sets
    excess = np.flatnonzero(y > 1 + least / 2).tolist()
    unmet = np.flatnonzero(np.add.reduceat(y[sets.item], sets.start[:-1]) < 1 - least / 2).tolist()
    return [*map(inequalities.degree, excess), *map(required.entry_cut, unmet)]


def _on_single_edges(point: Support, least: float) -> list[Cut]:
    arcs = np.flatnonzero(point.x > point.y[point.head] + least)
    ends, others = point.head[arcs].tolist(), point.head[point.twin[arcs]].tolist()
    return list(map(inequalities.edge_end, ends, others))
