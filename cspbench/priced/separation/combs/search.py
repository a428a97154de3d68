"""One search for violated combs: new ones, and those of the LP, fitted to its new point."""

from collections.abc import Iterator, Sequence
from itertools import chain, compress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import (
    Lists,
    extend_lists,
    invert_lists,
    owners_of,
    take_lists,
    with_single_stops,
)
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import pack, violations
from cspbench.priced.separation.combs.fitting import Zones, fit
from cspbench.priced.separation.combs.handles import Shrunk, odd_shores, shrink
from cspbench.priced.separation.combs.teeth import PINNED, VERTEX, Shores, Teeth, find_teeth

_LOOSEST_SHORE, _LOOSEST_TOOTH = 0.6, 0.8  # slacks
_MOSTLY = 0.5  # in y, for a stop to be a shore by itself
_CHOICES = 6  # of teeth that do not meet
_FOR_A_VERTEX, _BLUR = 0.008, 0.15  # the most that is added to a tooth's slack, in such a choice
_STOPS_FOR_A_COMB, _FEWEST = 60, 5  # more combs in a pass slow the LP, and gain nothing


class _Comb(NamedTuple):
    zones: Zones
    anchors: Ints  # a row for each tooth: the place of the one in the handle, and of the other


class Combs:
    """For a node that assumes nothing, and may miss no set.

    `tempting` has the LP's columns, and says how readily it would take each. `rank` orders the
    vertices along a tour.
    """

    def __init__(
        self,
        required: Requirements,
        point: Support,
        tempting: Support,
        rank: Ints,
        rng: np.random.Generator,
    ) -> None:
        self._required, self._point, self._tempting = required, point, tempting
        self._rank, self._rng, self._n = rank, rng, required.n
        self._members = with_single_stops(required.sets, self._n)
        self._misses = np.pad(1 - point.y, (0, len(required.anchors) - self._n))

    def cuts(self, known: Sequence[Cut], nearest: Ints, least: float) -> list[Cut]:
        """An unvisited vertex of a new comb starts where the `nearest` visited one lies."""
        visited, unvisited = np.flatnonzero(self._point.y), np.flatnonzero(self._point.y == 0)
        old = (self._as_zones(cut) for cut in known if cut.family == "comb")
        found: dict[tuple[float, int], _Comb] = {}  # those that agree in both are mostly the same
        for comb in chain(self._new(known, nearest), old):
            weight = fit(comb.zones, self._point, visited) + 2 * self._misses[comb.anchors].sum()
            if (violation := 3 * len(comb.anchors) + 1 - weight) > least:
                first_in_a_tooth = int(comb.zones.tooth[visited].astype(bool).argmax())
                found.setdefault((round(violation, 3), first_in_a_tooth), comb)
        most = max(_FEWEST, self._n // _STOPS_FOR_A_COMB)
        best = [found[key] for key in sorted(found, reverse=True)[:most]]
        for comb in best:
            fit(comb.zones, self._tempting, unvisited)
        return list(map(self._as_cut, best))

    def _new(self, known: Sequence[Cut], nearest: Ints) -> Iterator[_Comb]:
        rng, (shores, anchors) = self._rng, self._shores(known)
        teeth = find_teeth(self._point, shores, rng.random((len(anchors), 3)), _LOOSEST_TOOTH)
        sizes = np.diff(teeth.codes.start)
        marks = self._point.y * rng.random(self._n)  # whose sums tell the teeth apart
        sums = np.bincount(owners_of(teeth.codes), marks[teeth.codes.item >> VERTEX])
        distinct = np.unique((sums + teeth.slacks).round(9), return_index=True)[1]
        for _ in range(_CHOICES if len(distinct) else 0):
            keys = teeth.slacks + _FOR_A_VERTEX * rng.random() * sizes
            order = distinct[(keys[distinct] + _BLUR * rng.random(len(distinct))).argsort()]
            shrunk = shrink(self._point, teeth, order)
            halves = shrunk.halves.ravel()
            along = ((self._rank[halves] + rng.integers(self._n)) % self._n).argsort()
            handles = odd_shores(shrunk.graph, shrunk.halves, halves[along])
            for handle in np.split(handles.item, handles.start[1:])[:-1]:
                yield self._around(handle, shrunk, teeth, anchors, nearest)

    def _shores(self, known: Sequence[Cut]) -> tuple[Shores, Ints]:
        """Return the shores that are nearly tight, and the place of each one's anchor."""
        required, alone = self._required, np.flatnonzero(self._point.y > _MOSTLY)
        cuts = [cut for cut in known if cut.family == "connect"]
        inner = np.array([required.place(cut.arguments[1]) for cut in cuts], np.int64)
        is_single = np.concatenate((np.ones(self._n, bool), required.demands == 1))
        is_fit = is_single[inner] & (violations(pack(cuts), self._point) > -_LOOSEST_SHORE)
        single_stops = Lists(np.arange(len(alone) + 1), alone)
        stops = extend_lists(single_stops, [cut.arguments[0] for cut in compress(cuts, is_fit)])
        anchors = np.concatenate((alone, inner[is_fit]))
        members, around = take_lists(self._members, anchors), invert_lists(stops, self._n)
        return Shores(stops, members, self._misses[anchors], around), anchors

    def _around(
        self, handle: Ints, shrunk: Shrunk, teeth: Teeth, anchors: Ints, nearest: Ints
    ) -> _Comb:
        """Make a comb of a handle in the shrunk graph, and of the teeth that it parts."""
        in_handle = np.isin(shrunk.cell, handle)
        has_first, has_second = in_handle[shrunk.halves.T]
        chosen = shrunk.teeth[has_first != has_second]
        codes, pairs = take_lists(teeth.codes, chosen), anchors[teeth.shores[chosen]]
        tooth, is_pinned = np.zeros(self._n, np.int64), np.zeros(self._n, bool)
        tooth[codes.item >> VERTEX] = owners_of(codes) + 1
        is_pinned[codes.item >> VERTEX] = codes.item & PINNED
        like = np.where(is_pinned, np.arange(self._n), nearest)
        pairs = np.where(has_first[has_first != has_second, None], pairs, pairs[:, ::-1])
        return _Comb(Zones(in_handle[like], tooth[like], is_pinned), pairs)

    def _as_zones(self, cut: Cut) -> _Comb:
        handle, teeth = cut.arguments
        zones = Zones(np.zeros(self._n, bool), np.zeros(self._n, np.int64), np.zeros(self._n, bool))
        zones.in_handle[handle] = True
        for number, (stops, _, _) in enumerate(teeth, 1):
            zones.tooth[stops] = number
        anchors = np.array([list(map(self._required.place, pair)) for _, *pair in teeth])
        zones.is_pinned[take_lists(self._members, anchors.ravel()).item] = True
        return _Comb(zones, anchors)

    def _as_cut(self, comb: _Comb) -> Cut:
        (in_handle, tooth, _), pairs, names = *comb, self._required.anchors
        if 2 * np.count_nonzero(in_handle) > self._n:
            in_handle, pairs = ~in_handle, pairs[:, ::-1]
        teeth = [
            (np.flatnonzero(tooth == number).tolist(), names[inner], names[outer])
            for number, (inner, outer) in enumerate(pairs.tolist(), 1)
        ]
        return inequalities.comb(np.flatnonzero(in_handle).tolist(), teeth)
