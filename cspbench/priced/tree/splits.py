"""The ways to split a node."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools
from cspbench.graphs.support import Edges


class Split(NamedTuple):
    """The tour avoids or uses an edge, or it enters a region at most `times` times or more often.

    Banning one vertex seldom moves the bound, because its neighbour covers nearly the same.
    """

    is_edge: bool
    vertices: tuple[int, ...]
    times: int = 0

    def avoided(self, edges: Edges, n: int) -> Bools:
        """Mark the edges that a tour cannot use on the side that avoids."""
        inside = np.zeros(n, bool)
        inside[list(self.vertices)] = True
        first, second = inside[edges[:, 0]], inside[edges[:, 1]]
        return first & second if self.is_edge else first | second


Yields = dict[Split, float]  # what probes have gained, for each unit that they moved the point
