"""A node of the search tree."""

from dataclasses import dataclass, field

from cspbench.priced.cuts.anchors import Fact
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.lp.relaxation import Snapshot, Step
from cspbench.priced.tree.splits import Split, Yields


@dataclass(eq=False)
class Node:
    bound: int  # on its tours that are better than the best one known
    estimate: float = 0.0
    depth: int = 0
    facts: frozenset[Fact] = frozenset()
    decisions: tuple[Cut, ...] = ()  # the cuts that state the facts
    # How to set it up: from its probe or its parent, perhaps without the edges that a split avoids.
    start: Snapshot | None = None
    avoids: Split | None = None
    close_calls: int = 0  # the nodes in a row, down to it, left open within the LP's precision
    yields: Yields = field(default_factory=dict)  # the best that were found on the way to it
    # The proof, kept only if a certificate is wanted. The root always keeps its `bounding`.
    eliminations: list[Step] = field(default_factory=list)
    bounding: Step | None = None
    branches: "tuple[Split, Node, Node] | None" = None

    @property
    def children(self) -> tuple["Node", ...]:
        return () if self.branches is None else self.branches[1:]
