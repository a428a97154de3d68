"""The cover sets, and the paper's two tests on a set of vertices."""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import lists_of_columns, minimal_sets
from cspbench.jit.decorators import compiled


class Covers:
    """The sets C(v) of an instance. Like every set of vertices here, they are masks.

    Attributes:
        sets: Row v is C(v).
        minimal: The v whose C(v) contains no other cover set; of equal ones, the first.
    """

    def __init__(self, covers: Bools) -> None:
        self.n = len(covers)
        self.sets: Bools = covers.T.copy()
        self._starts, self._members = lists = lists_of_columns(covers)
        self.minimal = minimal_sets(lists, np.ones(self.n, np.int64), self.n)

    def in_gamma(self, vertices: Bools) -> bool:
        """Say whether S ∈ γ(V): S contains some C(v), so every tour visits S."""
        return _has_set_within(self._starts, self._members, vertices, True)

    def cover_all(self, vertices: Bools) -> bool:
        """Say whether D(S) = V. If not, some C(v) lies outside S, so every tour leaves S."""
        return not _has_set_within(self._starts, self._members, vertices, False)


@compiled
def _has_set_within(starts: Ints, members: Ints, vertices: Bools, side: bool) -> bool:
    for v in range(len(vertices)):
        at = starts[v]
        while at < starts[v + 1] and vertices[members[at]] == side:
            at += 1
        if at == starts[v + 1]:
            return True
    return False
