"""Which flows one pass of separation tries, and the cuts that their shores give."""

from itertools import pairwise

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, lists_of_pairs, sorted_lists, with_single_stops
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import nearest_marked
from cspbench.priced.separation.shores import Scene, find_shores
from cspbench.priced.separation.waivers import without_grazed

_TEMPTING = 0.05  # a reduced cost, as a share of the tour's mean edge
_OVERLAP = 25
_HORIZON = 60  # vertices that a local flow reaches
_WIDER = 16  # flows that reach so many times as far start from as many times fewer anchors
_WHOLE_GRAPH = 1 << 20
_AT_ONCE = 3000  # targets between two looks at the clock
_ROOTS = 3
_BLUR = 0.05


class Connectivity:
    """Finds cuts that the LP's point violates by more than `least`.

    `rank` orders the vertices along a tour, so that each flow starts near the last.
    """

    def __init__(
        self,
        relaxation: Relaxation,
        required: Requirements,
        incumbent: Incumbent,
        rank: Ints,
        rng: np.random.Generator,
        least: float,
    ) -> None:
        self._network = relaxation.network
        self._required, self._incumbent = required, incumbent
        self._rank, self._rng, self._least = rank, rng, least
        self._n, self._is_local = relaxation.n, not relaxation.is_exact
        self.point = relaxation.point()
        self._sources = without_grazed(required.sets, required.demands - 1, self.point, rng)
        typical = _TEMPTING * incumbent.mean_edge + relaxation.frame.tolerance
        temptation = relaxation.upper / (1 + np.abs(relaxation.reduced_costs) / typical)
        self.tempting = relaxation.on_core(temptation)

    def through(self, point: Support, from_stops: bool = True) -> list[Cut]:
        """Send flows through the LP's point, or through a blend that holds its edges."""
        scene = self._scene(point)
        root, targets = self._any_set(), self._targets(point)
        targets = targets[: None if from_stops else len(scene.demands)]
        if not self._is_local:
            return self._flows(scene, root, targets, _WHOLE_GRAPH)
        # Most cuts are small, and a large one holds so many anchors that a sample finds it.
        cuts, every = self._flows(scene, root, targets, _HORIZON), 1
        while _HORIZON * every < self._n:
            every *= _WIDER
            sample = targets[: len(scene.demands) : every].copy()
            cuts += self._flows(scene, root, sample, _HORIZON * every, _AT_ONCE // every)
        return cuts

    def thoroughly(self) -> list[Cut]:
        """Try roots until one gives a cut. The search is exact once a root has y = 1."""
        scene, targets, y = self._scene(self.point), self._targets(self.point), self.point.y
        cuts, root = [], int(y.argmax())
        for _ in range(1 if y[root] > 1 - self._least / 2 else _ROOTS):
            if cuts := self._flows(scene, root, targets, _WHOLE_GRAPH):
                break
            root = self._any_set()
        return cuts

    def _scene(self, point: Support) -> Scene:
        n = self._n
        return Scene(
            point=point,
            followers=lists_of_pairs(nearest_marked(self._network, point.y > 0), np.arange(n), n),
            actual=self.point,
            core=self.tempting,
            sets=self._required.sets,
            demands=self._required.demands,
            sources=with_single_stops(self._sources, n),
            lasting=n + len(self._network.demands),
        )

    def _any_set(self) -> int:
        """Return a set that the tour must visit, or if there is none, a likely anchor."""
        first, lasting = self._required.missable, len(self._network.demands)
        end = lasting if lasting > first else len(self._required.demands)
        if end > first:
            chosen = int(self._rng.integers(first, end))
            if len(self._required.members(chosen)) < self._n:  # or no shore leaves it out
                return self._n + chosen
        presence = np.concatenate((self.point.y, 1 - self.point.missed))
        return int((presence + _BLUR * self._rng.random(len(presence))).argmax())

    def _targets(self, point: Support) -> Ints:
        """List the required sets and then the visited vertices, each along the tour."""
        n, sets, visited = self._n, self._required.sets, np.flatnonzero(point.y)
        rank = (self._rank - self._rng.integers(n)) % n
        of_sets = rank[sets.item[sets.start[:-1]]]
        places = np.concatenate((of_sets, n + rank[visited]))
        targets = np.concatenate((n + np.arange(len(of_sets)), visited))
        return targets[places.argsort(kind="stable")]

    def _flows(
        self, scene: Scene, root: int, targets: Ints, horizon: int, at_once: int = _AT_ONCE
    ) -> list[Cut]:
        cuts = []
        for batch in np.array_split(targets, 1 + len(targets) // at_once):
            self._incumbent.check_clock()
            cuts += self._cuts(*find_shores(scene, root, batch, self._least, _OVERLAP, horizon))
        return cuts

    def _cuts(self, shores: Lists, anchors: Ints) -> list[Cut]:
        names = self._required.anchors
        start, item = shores.start.tolist(), sorted_lists(shores).item
        return [
            inequalities.connect(item[first:end], names[inner], names[outer])
            for (first, end), (inner, outer) in zip(pairwise(start), anchors.tolist(), strict=True)
        ]
