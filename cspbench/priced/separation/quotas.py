"""Sets that demand several visits, as sources of flows.

Without any j of its vertices, a set that demands d visits still has a *quota* of d − j. For a quota
of 1, the rest is a plain source. For more, each of the rest can send only its share of the quota.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, lists_of_pairs, owners_of
from cspbench.graphs.support import Support, build_support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements

_BLUR = 0.2  # in y, so that rounds differ in which vertices they leave out
_QUOTAS = 2  # for each vertex, at most


class Quota(NamedTuple):
    of_set: int
    waived: list[int]
    rest: list[int]
    visits: int


class Quotas:
    """Leaves out the most visited vertices.

    Attributes:
        single: Of each set, the vertices that have a quota of 1.
        several: Some larger quotas.
    """

    def __init__(self, required: Requirements, point: Support, rng: np.random.Generator) -> None:
        self.required = required
        sets, demands = required.sets, required.demands
        self.single: Lists = sets
        self.several: list[Quota] = []
        if demands.max(initial=1) == 1:
            return
        owners, blurred = owners_of(sets), point.y[sets.item] + _BLUR * rng.random(len(sets.item))
        ranked = sets.item[np.lexsort((-blurred, owners))]
        keep = np.arange(len(owners)) - sets.start[owners] >= demands[owners] - 1
        self.single = lists_of_pairs(owners[keep], ranked[keep], len(demands))
        sure = required.missable + np.flatnonzero(demands[required.missable :] > 1)
        for index in rng.permutation(sure)[: _QUOTAS * required.n // 2].tolist():
            members, demand = ranked[sets.start[index] : sets.start[index + 1]], int(demands[index])
            whole, order = int((point.y[members] > 0.99).sum()), members.tolist()
            for left_out in range(whole, min(whole + _QUOTAS, demand - 1)):
                self.several.append(
                    Quota(index, order[:left_out], order[left_out:], demand - left_out)
                )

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
