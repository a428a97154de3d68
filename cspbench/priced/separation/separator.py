"""One round of separation, from the cheap families to the dear ones."""

import time

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, sums_over
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.pool import Pool
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import violated
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import Network, nearest_marked
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.combs import comb_cuts
from cspbench.priced.separation.connectivity import Scene, find_shores
from cspbench.priced.separation.halving import halved_cuts
from cspbench.priced.separation.quotas import Quotas

_PAST_SHARE = 0.7
_OVERLAP = 25
_HORIZON = 60  # vertices that a local flow reaches
_SAMPLE = 16  # one in so many anchors gets a flow through the whole graph
_WHOLE_GRAPH = 1 << 20
_ROOTS = 3
_EFFORT = 5  # about the microseconds of a round, for each arc
_CLEARLY = 0.05  # the violation asked of pooled cuts and of the lesser families
_FEW = 5
_ENOUGH = 0.05  # cuts for each vertex
_TEMPTING = 0.05  # a reduced cost, as a share of the tour's mean edge


class Separator:
    """`rank` orders the vertices along a tour, so that each flow starts near the last."""

    def __init__(
        self, network: Network, incumbent: Incumbent, rank: Ints, rng: np.random.Generator
    ) -> None:
        self._network, self._incumbent, self._rank, self._rng = network, incumbent, rank, rng
        self._n = len(network.costs)
        self.pool = Pool(room=10 * self._n + 500)
        self.seconds = self.effort = 0.0

    def separate(self, relaxation: Relaxation, required: Requirements, least: float) -> list[Cut]:
        """Return cuts that the LP's point violates by more than `least`, and keep a tour."""
        started, point = time.monotonic(), relaxation.point()
        cuts = self._on_single_sets(point, required, least)
        if not cuts:
            self._incumbent.offer_point(point)
        pooled = self.pool.violated(point, required.facts, _CLEARLY, self._n)
        quotas = Quotas(required, point, self._rng)
        scene = self._scene(relaxation, point, required, quotas)
        # A cut that recent points violate too is harder to evade, and saves rounds.
        blend = relaxation.smoothed_point(_PAST_SHARE)
        smoothed = scene._replace(
            point=blend,
            network=quotas.network_of(blend),
            nearest=nearest_marked(self._network, blend.y > 0),
        )
        search = self._connect if relaxation.is_exact else self._connect_locally
        fresh = search(smoothed, quotas, least)
        if len(fresh) < _ENOUGH * self._n:
            fresh += search(scene, quotas, least)
        if not (cuts or pooled or fresh):
            fresh = self._connect_thoroughly(scene, quotas, least)
        if len(fresh) < _FEW:
            fresh += blossom_cuts(point, _CLEARLY) + _on_single_edges(point, _CLEARLY)
            if not required.facts:  # deeper down they cost what they gain
                fresh += comb_cuts(point, relaxation.cuts, _CLEARLY)
                fresh += halved_cuts(required, point.y, _CLEARLY)
        cuts = self.pool.unique(cuts + fresh) + pooled
        self.effort += _EFFORT * (len(point.x) + len(required.sets.item) / 4)
        self.seconds += time.monotonic() - started
        return cuts

    def _scene(
        self, relaxation: Relaxation, point: Support, required: Requirements, quotas: Quotas
    ) -> Scene:
        typical = _TEMPTING * self._incumbent.mean_edge + relaxation.tolerance
        temptation = relaxation.upper / (1 + np.abs(relaxation.reduced_costs) / typical)
        n, parts, extra = self._n, quotas.single, np.arange(len(quotas.several))
        return Scene(
            point=point,
            network=quotas.network_of(point),
            nearest=nearest_marked(self._network, point.y > 0),
            actual=point,
            core=relaxation.on_core(temptation),
            sets=required.sets,
            demands=required.demands,
            sources=Lists(
                np.concatenate((np.arange(n), n + parts.start, n + len(parts.item) + 1 + extra)),
                np.concatenate((np.arange(n), parts.item, n + extra)),
            ),
            lasting=n + len(self._network.demands),
        )

    def _connect(self, scene: Scene, quotas: Quotas, least: float) -> list[Cut]:
        return self._flows(
            scene, quotas, least, self._any_set(), self._targets(scene, quotas), _WHOLE_GRAPH
        )

    def _connect_locally(self, scene: Scene, quotas: Quotas, least: float) -> list[Cut]:
        """Most cuts are small, and a large one holds so many anchors that a sample finds it."""
        root, targets = self._any_set(), self._targets(scene, quotas)
        sample = targets[: len(scene.demands) : _SAMPLE].copy()
        small = self._flows(scene, quotas, least, root, targets, _HORIZON)
        return small + self._flows(scene, quotas, least, root, sample, _WHOLE_GRAPH)

    def _connect_thoroughly(self, scene: Scene, quotas: Quotas, least: float) -> list[Cut]:
        """Try roots until one gives a cut. The search is exact once a root has y = 1."""
        cuts, targets, root = [], self._targets(scene, quotas), int(scene.actual.y.argmax())
        for _ in range(1 if scene.actual.y[root] > 1 - least / 2 else _ROOTS):
            if cuts := self._flows(scene, quotas, least, root, targets, _WHOLE_GRAPH):
                break
            root = self._any_set()
        return cuts

    def _any_set(self) -> int:
        return self._n + int(self._rng.integers(len(self._network.demands)))

    def _flows(
        self,
        scene: Scene,
        quotas: Quotas,
        least: float,
        root: int,
        targets: Ints,
        horizon: int,
    ) -> list[Cut]:
        shores, anchors = find_shores(scene, root, targets, least, _OVERLAP, horizon)
        names, start = quotas.required.anchors, shores.start.tolist()
        cuts, unchecked = [], []
        for i, (inner, outer) in enumerate(anchors.tolist()):
            shore, source, sink = (
                shores.item[start[i] : start[i + 1]],
                max(inner, outer),
                min(inner, outer),
            )
            if source < len(names):
                cuts.append(inequalities.connect(self._n, shore, names[inner], names[outer]))
            elif sink >= self._n:
                unchecked.append(
                    quotas.cut(source - len(names), shore, source == inner, names[sink])
                )
        return cuts + violated(unchecked, scene.actual, least)

    def _targets(self, scene: Scene, quotas: Quotas) -> Ints:
        """List the required sets, the visited vertices and the quotas, each along the tour."""
        n, sets, visited = self._n, scene.sets, np.flatnonzero(scene.point.y)
        rank = (self._rank - self._rng.integers(n)) % n
        of_sets = rank[sets.item[sets.start[:-1]]]
        of_quotas = of_sets[[quota.of_set for quota in quotas.several]]
        places = np.concatenate((of_sets, n + rank[visited], 2 * n + of_quotas))
        anchors = n + np.arange(len(of_sets) + len(of_quotas))
        targets = np.concatenate((anchors[: len(of_sets)], visited, anchors[len(of_sets) :]))
        return targets[places.argsort(kind="stable")]

    def _on_single_sets(self, point: Support, required: Requirements, least: float) -> list[Cut]:
        """Return cuts for each vertex or cluster visited too often, and each set too seldom."""
        y, clusters = point.y, self._network.clusters
        cuts = [*map(inequalities.degree, np.flatnonzero(y > 1 + least / 2).tolist())]
        for i in np.flatnonzero(sums_over(clusters, y) > 1 + least / 2).tolist():
            members = clusters.item[clusters.start[i] : clusters.start[i + 1]]
            cuts.append(inequalities.once(members.tolist()))
        unmet = np.flatnonzero(sums_over(required.sets, y) < required.demands - least / 2)
        if len(unmet) > self._n:
            unmet = self._rng.choice(unmet, self._n, replace=False)
        return [*cuts, *map(required.entry_cut, unmet.tolist())]


def _on_single_edges(point: Support, least: float) -> list[Cut]:
    arcs = np.flatnonzero(point.x > point.y[point.head] + least)
    ends, others = point.head[arcs].tolist(), point.head[point.twin[arcs]].tolist()
    return list(map(inequalities.edge_end, ends, others))
