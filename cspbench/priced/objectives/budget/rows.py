"""The LP's rows on the weight that goes unserved: one for each *tier* of weights.

Mostly there is one tier. But beside a weight that is many times the others, the LP could not tell
those from zero, and would serve a millionth of it in place of them all. So the heavy sets are
decided by branching, and the row of a lighter tier has the room that the missed ones leave.
"""

import math

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.graphs.lists import sums_over, take_lists
from cspbench.graphs.support import Edges
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import set_anchors
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import join, pack
from cspbench.priced.network import Network
from cspbench.priced.objectives.interface import Implied

_APART = 10_000  # the ratio of two weights, with none between them, that starts a new tier
_UNVISITED = 0.01  # in y


class WeightRows:
    """A set of one stop has no column, as it is missed by 1 − y.

    Attributes:
        columns: How many sets have one.
        cuts: For each tier from the lightest up, the row that none of it goes unserved.
        scales: Make each row's numbers like the others'. A power of 2 rounds none of them.
    """

    def __init__(self, network: Network, weights: Ints) -> None:
        self._network, self._weights, self._anchors = network, weights, set_anchors(network)
        self.columns = int((np.diff(network.sets.start)[: len(weights)] > 1).sum())
        self._tiers = _tiers(weights)
        self._heavy = np.flatnonzero(self._tiers)
        self._heavy_sets = take_lists(network.sets, self._heavy)
        tiers = [np.flatnonzero(self._tiers == t) for t in range(self._tiers.max(initial=0) + 1)]
        self.cuts = [self._row(sets) for sets in tiers]
        means = [weights[sets].mean() if len(sets) else 1 for sets in tiers]
        self.scales = np.array([2.0 ** -round(math.log2(mean)) for mean in means])
        # A proof needs y + m ≥ 1 for the sets without a column, and the LP does not.
        singles = range(self.columns, len(weights))
        self._singles = [inequalities.cover(self._anchors[i], self._members(i)) for i in singles]
        self._single_rows = pack(self._singles)

    def sides(self, room: int, live: Edges | None) -> list[float]:
        """Return the scaled right sides, if so much weight may go unserved."""
        missed, sides = self._heavy[self._are_missed(live)], []
        for tier, (cut, scale) in enumerate(zip(self.cuts, self.scales.tolist(), strict=True)):
            taken = int(self._weights[missed[self._tiers[missed] > tier]].sum())
            sides.append(scale * (cut.rhs - 2 * (max(0, room - taken) if taken else room)))
        return sides

    def implied(self, duals: Floats, live: Edges | None) -> Implied | None:
        """No step holds a row itself, whose multiplier may be too fine to round."""
        rates, singles = duals.clip(0) * self.scales, slice(self.columns, None)
        if not rates.any():
            return None
        prizes = rates[self._tiers[singles]] * self._weights[singles]
        if not len(missed := self._heavy[self._are_missed(live)]):
            return Implied(self._singles, self._single_rows, prizes)
        assert live is not None
        cuts = [self._proof_of_miss(index, self._have_edges(live)) for index in missed.tolist()]
        worth = (rates.cumsum() - rates)[self._tiers[missed]] * self._weights[missed]
        amounts = np.concatenate((prizes, worth / [cut.rhs // 2 for cut in cuts]))
        return Implied(self._singles + cuts, join(self._single_rows, pack(cuts)), amounts)

    def undecided(self, y: Floats, live: Edges) -> list[tuple[int, ...]]:
        """For each heavy set that a point misses and a tour need not, list its unvisited stops."""
        if not len(self._heavy):
            return []
        is_short = sums_over(self._heavy_sets, y) < self._network.demands[self._heavy] - 0.5
        sets = self._heavy[is_short & ~self._are_missed(live)]
        is_open = self._have_edges(live) & (y < _UNVISITED)
        heaviest_first = sets[np.argsort(-self._weights[sets], kind="stable")].tolist()
        regions = (tuple(v for v in self._members(i) if is_open[v]) for i in heaviest_first)
        return [region for region in regions if region]

    def _row(self, sets: Ints) -> Cut:
        pairs = list(zip(self._weights[sets].tolist(), sets.tolist(), strict=True))
        return inequalities.served(
            [(weight, self._anchors[i]) for weight, i in pairs if i < self.columns],
            [(weight, self._members(i)[0]) for weight, i in pairs if i >= self.columns],
        )

    def _are_missed(self, live: Edges | None) -> Bools:
        """Mark the heavy sets of which too few stops have a live edge."""
        if live is None or not len(self._heavy):
            return np.zeros(len(self._heavy), bool)
        left = sums_over(self._heavy_sets, self._have_edges(live).astype(float))
        return np.asarray(left < self._network.demands[self._heavy])

    def _proof_of_miss(self, index: int, has_edge: Bools) -> Cut:
        members, demand = self._members(index), int(self._network.demands[index])
        gone, left = [v for v in members if not has_edge[v]], [v for v in members if has_edge[v]]
        return inequalities.cover(self._anchors[index], gone, demand, left)

    def _have_edges(self, live: Edges) -> Bools:
        return np.bincount(live.ravel(), minlength=len(self._network.costs)) > 0

    def _members(self, index: int) -> list[int]:
        sets = self._network.sets
        return list(sets.item[sets.start[index] : sets.start[index + 1]].tolist())


def _tiers(weights: Ints) -> Ints:
    """Number them from the lightest up. A tier's lightest outweighs all that is below it."""
    rising = np.sort(weights)
    lighter = np.maximum(_APART * rising[:-1], rising[:-1].cumsum())
    return np.asarray(rising[1:][rising[1:] > lighter].searchsorted(weights, "right"))
