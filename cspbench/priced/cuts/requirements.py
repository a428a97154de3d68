"""The sets of vertices that the tour must visit, in one node of the tree."""

from dataclasses import dataclass
from operator import attrgetter

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, extend_lists
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import SET, Anchor, Anchors, Fact
from cspbench.priced.cuts.inequalities import Cut


@dataclass(frozen=True)
class Requirements:
    n: int
    facts: frozenset[Fact]
    sets: Lists  # those of the network, then the regions among the facts
    demands: Ints
    anchors: list[Anchor]  # of the vertices, then of `sets`
    missable: int

    @classmethod
    def under(cls, facts: frozenset[Fact], anchors: Anchors) -> "Requirements":
        network = anchors.network
        visited = sorted((f for f in facts if isinstance(f, Anchor)), key=attrgetter("number"))
        sets = extend_lists(network.sets, [np.array(anchors.members(a)) for a in visited])
        demands = np.concatenate((network.demands, np.ones(len(visited), np.int64)))
        listed = anchors.lasting + visited
        return cls(len(network.costs), facts, sets, demands, listed, network.missable)

    def anchor(self, index: int) -> Anchor:
        """Return that of one of `sets`."""
        return self.anchors[self.n + index]

    def place(self, anchor: Anchor) -> int:
        """Return where a stop or a set of the network stands in `anchors`."""
        return anchor.number + self.n * (anchor.kind is SET)

    def members(self, index: int) -> Ints:
        return self.sets.item[self.sets.start[index] : self.sets.start[index + 1]]

    def cover_cut(self, index: int) -> Cut:
        members, demand = self.members(index).tolist(), int(self.demands[index])
        return inequalities.cover(self.anchor(index), members, demand)

    def entry_cut(self, index: int) -> Cut:
        """Return a cut that makes the tour visit one of `sets` often enough."""
        if self.demands[index] > 1:
            return self.cover_cut(index)
        return self.cut_to_visit(self.anchor(index), self.members(index))

    def cut_to_visit(self, anchor: Anchor, members: Ints) -> Cut:
        """If some required set lies apart, the tour must even leave the members again."""
        outside = np.ones(self.n, bool)
        outside[members] = False
        if (apart := self.first_within(outside)) < 0 or len(members) == 1:
            return inequalities.cover(anchor, members.tolist())
        return inequalities.connect(members, anchor, self.anchor(apart))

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
