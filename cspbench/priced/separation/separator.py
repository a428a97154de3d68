"""One pass of separation, from the cheap families to the dear ones."""

import time

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import sums_over
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.pool import CutPool
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import nearest_marked
from cspbench.priced.scale import Scale
from cspbench.priced.separation.blossoms import blossom_cuts
from cspbench.priced.separation.combs.search import Combs
from cspbench.priced.separation.connectivity import Connectivity
from cspbench.priced.separation.forks import Forks
from cspbench.priced.separation.halving import halved_cuts
from cspbench.priced.separation.nested import nested_cuts
from cspbench.priced.separation.sweeps import sweep_cuts

_PAST_SHARE = 0.7
_CLEARLY = 0.05  # the violation asked of pooled cuts and of the lesser families
_SLIGHTLY = 0.02  # that asked of forks and ramps at least, and of pooled cuts in a quick pass
_FOR_FORKS, _FOR_COMBS = 0.003, 0.0005  # the most change of the objective in a pass, as a share
_GAP_FOR_COMBS = 0.2  # mean edges. A tree closes less than that sooner
_FEW = 5
_ENOUGH = 0.02  # cuts for each vertex
_EFFORT, _QUICK_EFFORT, _COMB_EFFORT = 5, 4, 8  # about the microseconds of a pass, for each arc


class Separator:
    def __init__(self, incumbent: Incumbent, rank: Ints, rng: np.random.Generator) -> None:
        network = incumbent.objective.network
        self._network, self._incumbent, self._rank, self._rng = network, incumbent, rank, rng
        self._n, self._scale = len(network.costs), Scale.of(incumbent.objective)
        self._most = self._n + network.missable  # cuts of one kind in a pass
        self.pool = CutPool(room=7 * self._n + 3 * self._most + 500)
        self.seconds = self.effort = 0.0
        self._lp_value = 0.0  # in the pass before

    def separate(self, relaxation: Relaxation, required: Requirements, least: float) -> list[Cut]:
        """Return cuts that the LP's point violates by more than `least`, and keep a tour."""
        started = time.monotonic()
        flows = Connectivity(relaxation, required, self._incumbent, self._rank, self._rng, least)
        point = flows.point
        cuts = self._on_single_sets(point, required, least)
        if not cuts:
            self._incumbent.offer_point(point)
        wants_nested = not relaxation.is_exact and not required.facts
        straight = self._by_sweeps(point, required, least) if wants_nested else []
        # Sweeps give better cuts than the pool holds, and sooner.
        pooled = [] if straight else self.pool.violated(point, required.facts, _CLEARLY, self._most)
        # A cut that recent points violate too is harder to evade, and saves passes.
        fresh = flows.through(relaxation.smoothed_point(_PAST_SHARE))
        if len(fresh) < _ENOUGH * self._n:
            fresh += flows.through(point)
        fresh += self._on_several_sets(relaxation, required, flows, least)
        if not (cuts or straight or pooled or fresh):
            fresh = flows.thoroughly()
        if wants_nested and not straight:
            fresh += nested_cuts(relaxation, point, required, fresh + cuts, least, self._rng)
        fresh += straight
        if len(fresh) < _FEW:
            fresh += blossom_cuts(point, _CLEARLY) + _on_single_edges(point, _CLEARLY)
            if self._wants_parity(required):
                fresh += halved_cuts(required, point.y, _CLEARLY)
        fresh += self._incumbent.objective.separate(required, point, self._incumbent.value, least)
        cuts = self.pool.unique(cuts + fresh) + pooled
        self.effort += _EFFORT * (len(point.x) + min(len(required.sets.item) / 4, 50 * self._n))
        self.seconds += time.monotonic() - started
        return cuts

    def quickly(
        self, relaxation: Relaxation, required: Requirements, least: float, is_settled: bool
    ) -> list[Cut]:
        """Try only the families that a split mostly calls for. Forks need a settled point."""
        started, objective = time.monotonic(), self._incumbent.objective
        flows = Connectivity(relaxation, required, self._incumbent, self._rank, self._rng, least)
        point = flows.point
        cuts = self._on_single_sets(point, required, least)
        cuts += flows.through(point, from_stops=required.missable > 0)
        if is_settled and (self._scale.has_forks or self._scale.has_ramps):
            search = Forks(required, point, flows.tempting, least, self._rng)
            cuts += search.ramps()
            cuts += search.forks(relaxation.cuts, is_quick=True) if self._scale.has_forks else []
        cuts += objective.separate(required, point, self._incumbent.value, least)
        pooled = self.pool.violated(point, required.facts, _SLIGHTLY, self._most)
        self.effort += _QUICK_EFFORT * len(point.x)
        self.seconds += time.monotonic() - started
        return self.pool.unique(cuts) + pooled

    def _by_sweeps(self, point: Support, required: Requirements, least: float) -> list[Cut]:
        costs, tour = self._network.costs, self._incumbent.tour
        return sweep_cuts(costs, tour, point, required, least, self._rng)

    def _on_several_sets(
        self, relaxation: Relaxation, required: Requirements, flows: Connectivity, least: float
    ) -> list[Cut]:
        """Forks and combs are for large maps, and pay only once the flows have little to gain."""
        before, self._lp_value = self._lp_value, relaxation.lp_value
        change, scale, cuts = abs(self._lp_value - before), self._scale, []
        wants_forks = scale.has_forks and change < _FOR_FORKS * before
        if wants_forks or scale.has_ramps:
            search = Forks(required, flows.point, flows.tempting, max(least, _SLIGHTLY), self._rng)
            cuts = search.ramps() + (search.forks(relaxation.cuts) if wants_forks else [])
        wants_combs = scale.has_combs and change < _FOR_COMBS * before
        is_open = self._incumbent.cutoff - before > _GAP_FOR_COMBS * self._incumbent.mean_edge
        if wants_combs and is_open and self._wants_parity(required):
            combs = Combs(required, flows.point, flows.tempting, self._rank, self._rng)
            nearest = nearest_marked(self._network, flows.point.y > 0)
            cuts += combs.cuts(relaxation.cuts, nearest, _CLEARLY)
            self.effort += _COMB_EFFORT * len(flows.point.x)
        return cuts

    def _wants_parity(self, required: Requirements) -> bool:
        """Combs and halved rows count on y ≤ 1. They pay only at a root that may miss no set."""
        return not (required.facts or required.missable or self._incumbent.objective.hubs)

    def _on_single_sets(self, point: Support, required: Requirements, least: float) -> list[Cut]:
        """Return cuts for each vertex or cluster visited too often, and each set too seldom."""
        y, clusters = point.y, self._network.clusters
        crowded, hubs = np.flatnonzero(y > 1 + least / 2).tolist(), self._incumbent.objective.hubs
        cuts = [inequalities.degree(v) for v in crowded if v >= hubs]
        for i in np.flatnonzero(sums_over(clusters, y) > 1 + least / 2).tolist():
            members = clusters.item[clusters.start[i] : clusters.start[i + 1]]
            cuts.append(inequalities.once(members.tolist()))
        wanted = required.demands.astype(float)
        wanted[: required.missable] *= 1 - point.missed
        unmet = np.flatnonzero(sums_over(required.sets, y) < wanted - least / 2)
        if len(unmet) > self._most:
            unmet = self._rng.choice(unmet, self._most, replace=False)
        return [*cuts, *map(required.entry_cut, unmet.tolist())]


def _on_single_edges(point: Support, least: float) -> list[Cut]:
    arcs = np.flatnonzero(point.x > point.y[point.head] + least)
    ends, others = point.head[arcs].tolist(), point.head[point.twin[arcs]].tolist()
    return list(map(inequalities.edge_end, ends, others))
