"""Cuts on visits that lie close together: forks for three sets, and ramps for one set's demand.

A flow shows that the point can be taken apart into paths that visit one set. These cuts ask that
the same paths serve three sets, or one set several times.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.lists import Lists, invert_lists, sums_over, take_lists
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import Anchor
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.separation.moves import CORE, FIRST_PART, FORK_ZONES
from cspbench.priced.separation.waivers import without_grazed
from cspbench.priced.separation.zones import Tries, find_zones

_SPARE = 1.5  # visits beyond its demand, past which a set is not tried
_WIDEST = 64  # stops in a set of a fork; wider ones cost more than they gain
_WHOLE = 0.9  # in y
# Tries: for each vertex visited in part; for each known fork, and with a set exchanged.
_FORKS, _QUICK_FORKS = (3, 2, 3), (1, 1, 2)
_RAMPS = 3  # tries for a set


class Forks:
    """Finds cuts that the point violates by more than `least` for each visit that they ask for.

    `tempting` has the LP's columns, and says how readily it would take each.
    """

    def __init__(
        self,
        required: Requirements,
        point: Support,
        tempting: Support,
        least: float,
        rng: np.random.Generator,
    ) -> None:
        self._required, self._point, self._tempting = required, point, tempting
        self._least, self._rng = least, rng
        self._is_tried = sums_over(required.sets, point.y) < required.demands + _SPARE
        self._is_tried[: required.missable] = False

    def forks(self, known: Sequence[Cut], is_quick: bool = False) -> list[Cut]:
        """Try overlapping sets at random, and those of known forks, which the LP evades nearby."""
        required, y = self._required, self._point.y
        is_narrow = np.diff(required.sets.start) <= _WIDEST
        numbers = np.flatnonzero(self._is_tried & is_narrow & (required.demands == 1))
        if len(numbers) < 3:
            return []
        sets, cuts = take_lists(required.sets, numbers), []
        anchors = [required.anchors[i] for i in (required.n + numbers).tolist()]
        new, same, near = _QUICK_FORKS if is_quick else _FORKS
        count, triples = new * np.count_nonzero((y > 0) & (y < _WHOLE)), _triples_of(known, anchors)
        drawn = _triples(sets, y, int(count), triples.repeat(near, axis=0), self._rng)
        chosen = np.vstack((drawn, triples.repeat(same, axis=0)))
        for row, zones, outer in self._found(sets, chosen, np.full(len(chosen), 2)):
            parts = [zones[zone] for zone in range(FIRST_PART, FORK_ZONES)]
            if all(parts):  # or it is the sum of two connectivity cuts
                inner = [anchors[place] for place in chosen[row]]
                cuts.append(inequalities.fork(zones[CORE], parts, inner, outer))
        return cuts

    def ramps(self) -> list[Cut]:
        required, rng = self._required, self._rng
        numbers = np.flatnonzero(self._is_tried & (required.demands > 1)).repeat(_RAMPS)
        if not len(numbers):
            return []
        waived = rng.integers(required.demands[numbers] - 1)
        sets = without_grazed(take_lists(required.sets, numbers), waived, self._point, rng)
        chosen, visits = np.arange(len(numbers))[:, None], required.demands[numbers] - waived
        cuts = []
        for row, zones, outer in self._found(sets, chosen, visits):
            core = zones.pop(CORE, [])
            partners = {v: zone - FIRST_PART for zone, stops in zones.items() for v in stops}
            is_paired = any(v != partner for v, partner in partners.items())
            if is_paired or (core and partners):  # or a cover row or a flow says as much
                rest = sets.item[sets.start[row] : sets.start[row + 1]].tolist()
                left_out = sorted(set(required.members(numbers[row]).tolist()).difference(rest))
                inner, q = required.anchor(numbers[row]), int(visits[row])
                cuts.append(inequalities.ramp(core, inner, outer, left_out, partners, q))
        return cuts

    def _found(
        self, sets: Lists, chosen: Ints, visits: Ints
    ) -> Iterator[tuple[int, dict[int, list[int]], Anchor]]:
        """Yield a try's number, the vertices of each zone, and an anchor that lies outside."""
        required = self._required
        tries = Tries(sets, chosen, visits, self._rng.integers(1 << 31, size=len(chosen)))
        rows, found = find_zones(tries, self._point, self._tempting, self._least)
        for place, row in enumerate(rows.tolist()):
            codes = found.item[found.start[place] : found.start[place + 1]]
            outside = np.ones(required.n, bool)
            outside[codes % required.n] = False
            if (apart := required.first_within(outside)) >= 0:
                zones = defaultdict[int, list[int]](list)
                for code in sorted(codes.tolist()):
                    zones[code // required.n].append(code % required.n)
                yield row, zones, required.anchor(apart)


def _triples_of(cuts: Sequence[Cut], anchors: list[Anchor]) -> Ints:
    """Return the places of each fork's inner anchors, if all three are listed."""
    places = dict(zip(anchors, range(len(anchors)), strict=True))
    inner = [anchor for cut in cuts if cut.family == "fork" for _, anchor in cut.arguments[1]]
    rows = np.array([places.get(anchor, -1) for anchor in inner], np.int64).reshape(-1, 3)
    return rows[(rows >= 0).all(axis=1)]


def _triples(sets: Lists, y: Floats, count: int, known: Ints, rng: np.random.Generator) -> Ints:
    """Draw rows of three sets, each of which shares a visit with one before it.

    So many are new, and one more keeps two sets of each known row.
    """
    sets_at, summed = invert_lists(sets, len(y)), np.concatenate(([0], y[sets.item].cumsum()))

    def beside(numbers: Ints) -> Ints:
        first, end = sets.start[numbers], sets.start[numbers + 1]
        entries = summed.searchsorted(rng.uniform(summed[first], summed[end]), "right") - 1
        shared = sets.item[np.minimum(entries, end - 1)]
        return sets_at.item[rng.integers(sets_at.start[shared], sets_at.start[shared + 1])]

    drawn = rng.integers(len(sets.start) - 1, size=count)
    near = rng.permuted(known, axis=1)[:, :2]
    pairs = rng.permuted(np.vstack((np.column_stack((drawn, beside(drawn))), near)), axis=1)
    rows = np.column_stack((pairs, beside(pairs[:, 0])))
    return np.asarray(rows[(rows != np.roll(rows, 1, axis=1)).all(axis=1)])
