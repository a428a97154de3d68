"""Sets that demand several visits, as sources of flows.

Without any j of its vertices, a set that demands d visits still has a *quota* of d − j. For a quota
of 1, the rest is a plain source. For more, each of the rest can send only its share of the quota.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.compiled import compiled
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import Support, build_support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements

_BLUR = 0.2  # in y, so that rounds differ in which vertices they leave out
_INWARD = (0.7, 2.0)  # the range of weights on the edges within a set; 2 is for the set as a shore
_VERTICES_FOR_A_QUOTA = 2


class Quota(NamedTuple):
    of_set: int
    waived: list[int]
    rest: list[int]
    visits: int


class Quotas:
    """Chooses which vertices to leave out.

    Attributes:
        single: Of each set, vertices that have a quota of 1.
        several: Some larger quotas, without the most visited vertices.
    """

    def __init__(self, required: Requirements, point: Support, rng: np.random.Generator) -> None:
        self.required = required
        sets, demands = required.sets, required.demands
        self.single: Lists = sets
        self.several: list[Quota] = []
        if demands.max(initial=1) == 1:
            return
        blurred = point.y[sets.item] + _BLUR * rng.random(len(sets.item))
        self.single = _peeled(sets, demands, point, blurred, rng.uniform(*_INWARD, len(demands)))
        sure = required.missable + np.flatnonzero(demands[required.missable :] > 1)
        for index in rng.permutation(sure)[: required.n // _VERTICES_FOR_A_QUOTA].tolist():
            entries, demand = slice(sets.start[index], sets.start[index + 1]), int(demands[index])
            members = sets.item[entries][(-blurred[entries]).argsort()]
            if (whole := int((point.y[members] > 0.99).sum())) < demand - 1:
                order, waived = members.tolist(), int(rng.integers(whole, demand - 1))
                self.several.append(Quota(index, order[:waived], order[waived:], demand - waived))

    def network_of(self, point: Support) -> Support:
        """Add a vertex for each of `several`, with one-way arcs to those that share the quota."""
        if not self.several:
            return point
        n, arcs = len(point.y), np.flatnonzero(point.twin > np.arange(len(point.twin)))
        sizes = [len(quota.rest) for quota in self.several]
        members = np.concatenate([quota.rest for quota in self.several])
        shares = 2 * point.y[members] / np.repeat([quota.visits for quota in self.several], sizes)
        ends = np.concatenate((point.head[arcs], members))
        others = np.concatenate(
            (point.head[point.twin[arcs]], n + np.repeat(np.arange(len(sizes)), sizes))
        )
        edges = np.column_stack((ends, others)).astype(np.uint16)
        network = build_support(n + len(sizes), edges, np.concatenate((point.x[arcs], shares)))
        network.x[network.head >= n] = 0
        return network

    def cut(self, number: int, shore: Ints, is_inside: bool, outer: int) -> Cut:
        """Return the cut of one of `several`, whose flow stopped inside or outside a shore."""
        quota, n = self.several[number], self.required.n
        side = (shore if is_inside else np.setdiff1d(np.arange(n), shore)).tolist()
        beyond, inner = (
            sorted(set(quota.rest).difference(side)),
            self.required.anchors[n + quota.of_set],
        )
        return inequalities.quota(side, inner, outer, quota.waived, beyond, quota.visits)


@compiled
def _peeled(sets: Lists, demands: Ints, point: Support, visits: Floats, inward: Floats) -> Lists:
    """Take d − 1 vertices from each set, one by one: those that most lower the x around the rest.

    They lie where the point only grazes the set. `visits` has a number for each entry of `sets`.
    """
    start, item = np.zeros(len(demands) + 1, np.int64), np.empty(len(sets.item), np.int64)
    inside, size = np.full(len(point.y), -1), 0
    for i in range(len(demands)):
        entries = range(sets.start[i], sets.start[i + 1])
        for entry in entries:
            inside[sets.item[entry]] = i
        for _ in range(min(demands[i] - 1, len(entries))):
            best, most = -1, -np.inf
            for entry in entries:
                v, gain = sets.item[entry], visits[entry]
                for arc in range(point.start[v], point.start[v + 1]):
                    gain -= (inside[point.head[arc]] == i) * inward[i] * point.x[arc] / 2
                if inside[v] == i and gain > most:
                    best, most = v, gain
            inside[best] = -1
        for entry in entries:
            if inside[sets.item[entry]] == i:
                item[size], size = sets.item[entry], size + 1
        start[i + 1] = size
    return Lists(start, item[:size])
