"""The sets of vertices that the tour must meet, in one node of the tree."""

from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, extend_lists
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut, Fact
from cspbench.priced.network import Network


class Regions:
    """Gives each region that is branched on one anchor, so that subtrees can share its cuts."""

    def __init__(self, n: int) -> None:
        self.members: list[tuple[int, ...]] = []
        self._first = 2 * n
        self.anchors: dict[tuple[int, ...], int] = {}

    def anchor(self, members: tuple[int, ...]) -> int:
        if members not in self.anchors:
            self.anchors[members] = self._first + len(self.members)
            self.members.append(members)
        return self.anchors[members]


@dataclass(frozen=True)
class Requirements:
    n: int
    facts: frozenset[Fact]
    sets: Lists  # the minimal cover sets, then the regions among the facts
    anchors: list[int]  # of the vertices, then of `sets`

    @classmethod
    def under(cls, facts: frozenset[Fact], network: Network, regions: Regions) -> "Requirements":
        n = len(network.costs)
        visited = sorted(fact for fact in facts if isinstance(fact, int))
        members = [np.array(regions.members[anchor - 2 * n]) for anchor in visited]
        anchors = [*range(n), *(n + network.owners).tolist(), *visited]
        return cls(n, facts, extend_lists(network.sets, members), anchors)

    def entry_cut(self, index: int) -> Cut:
        """Return a cut that makes the tour visit one of `sets`."""
        members = self.sets.item[self.sets.start[index] : self.sets.start[index + 1]]
        return self.cut_to_visit(self.anchors[self.n + index], members)

    def cut_to_visit(self, anchor: int, members: Ints) -> Cut:
        """If some required set lies apart, the tour must even leave the members again."""
        inside = np.zeros(self.n, bool)
        inside[members] = True
        meets = np.logical_or.reduceat(inside[self.sets.item], self.sets.start[:-1])
        apart = int(meets.argmin())
        if meets[apart] or len(members) == 1:
            return inequalities.cover(self.n, anchor, members.tolist())
        return inequalities.connect(self.n, members, anchor, self.anchors[self.n + apart])
