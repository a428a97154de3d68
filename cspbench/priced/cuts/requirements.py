"""The sets of vertices that the tour must visit, in one node of the tree."""

import threading
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, extend_lists
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import FIRST_REGION, Cut, Fact
from cspbench.priced.network import Network


class Regions:
    """Gives each region that is branched on one anchor, so that subtrees can share its cuts."""

    def __init__(self) -> None:
        self.anchors: dict[tuple[int, ...], int] = {}
        self._members: list[tuple[int, ...]] = []
        self._lock = threading.Lock()

    def anchor(self, members: tuple[int, ...]) -> int:
        with self._lock:
            if members not in self.anchors:
                self._members.append(members)
                self.anchors[members] = FIRST_REGION + len(self._members) - 1
            return self.anchors[members]

    def members(self, anchor: int) -> tuple[int, ...]:
        return self._members[anchor - FIRST_REGION]


@dataclass(frozen=True)
class Requirements:
    n: int
    facts: frozenset[Fact]
    sets: Lists  # those of the network, then the regions among the facts
    demands: Ints
    anchors: list[int]  # of the vertices, then of `sets`
    missable: int  # under a budget, how many of the first sets may go unserved

    @classmethod
    def under(cls, facts: frozenset[Fact], network: Network, regions: Regions) -> "Requirements":
        n = len(network.costs)
        visited = sorted(fact for fact in facts if isinstance(fact, int))
        sets = extend_lists(network.sets, [np.array(regions.members(a)) for a in visited])
        demands = np.concatenate((network.demands, np.ones(len(visited), np.int64)))
        anchors = [*range(n + len(network.demands)), *visited]
        return cls(n, facts, sets, demands, anchors, len(network.weights))

    def members(self, index: int) -> Ints:
        return self.sets.item[self.sets.start[index] : self.sets.start[index + 1]]

    def cover_cut(self, index: int) -> Cut:
        members, demand = self.members(index).tolist(), int(self.demands[index])
        anchor = self.anchors[self.n + index]
        return inequalities.cover(anchor, members, demand, may_miss=index < self.missable)

    def entry_cut(self, index: int) -> Cut:
        """Return a cut that makes the tour visit one of `sets` often enough."""
        if self.demands[index] > 1:
            return self.cover_cut(index)
        return self.cut_to_visit(self.anchors[self.n + index], self.members(index))

    def cut_to_visit(self, anchor: int, members: Ints) -> Cut:
        """If some required set lies apart, the tour must even leave the members again."""
        outside = np.ones(self.n, bool)
        outside[members] = False
        apart, may_miss = self.first_within(outside), anchor < self.n + self.missable
        if apart < 0 or len(members) == 1:
            return inequalities.cover(anchor, members.tolist(), may_miss=may_miss)
        outer = self.anchors[self.n + apart]
        return inequalities.connect(self.n, members, anchor, outer, self.missable)

    def first_within(self, vertices: Bools) -> int:
        return _first_within(self.sets, self.demands, self.missable, vertices)


@inner
def first_on_side(sets: Lists, demands: Ints, missable: int, shore: Bools, side: bool) -> int:
    """Return the first sure set whose demand cannot be met without a visit to that side, or −1."""
    for i in range(missable, len(demands)):
        entry, spare = sets.start[i], demands[i] - 1
        while spare >= 0 and entry < sets.start[i + 1]:
            entry, spare = entry + 1, spare - (shore[sets.item[entry]] != side)
        if spare >= 0:
            return i
    return -1


@compiled
def _first_within(sets: Lists, demands: Ints, missable: int, vertices: Bools) -> int:
    return first_on_side(sets, demands, missable, vertices, True)
