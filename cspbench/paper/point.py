"""The point (x, y) that a separator is asked to cut off."""

from dataclasses import dataclass

import networkx as nx
import numpy as np

from cspbench.arrays import Bools, Floats, Ints

_INTEGRALITY_TOLERANCE = 1e-6


@dataclass(frozen=True, eq=False)
class Point:
    """A solution of (2) and (3), as the graph that it induces: the paper's G^I or G^F.

    `y` has a value for every vertex. Edge e joins `tails[e]` and `heads[e]`, and `x[e]` > 0.
    """

    y: Floats
    tails: Ints
    heads: Ints
    x: Floats

    def is_integer(self) -> bool:
        values = np.concatenate([self.x, self.y])
        return bool(np.all(np.abs(values - np.rint(values)) <= _INTEGRALITY_TOLERANCE))

    def rounded(self) -> "Point":
        """Return the integer point that this one is within a solver's tolerance of."""
        used = self.x > 0.5
        return Point(np.rint(self.y), self.tails[used], self.heads[used], np.rint(self.x[used]))

    def components(self) -> list[Bools]:
        """Return the connected components, as masks. Those of an integer point are its cycles."""
        masks = []
        for vertices in sorted(nx.connected_components(self._graph()), key=min):
            masks.append(np.zeros(len(self.y), dtype=np.bool_))
            masks[-1][list(vertices)] = True
        return masks

    def tour(self) -> list[int]:
        """Return the vertices of an integer point that is a single cycle, in visiting order."""
        return [tail for tail, _ in nx.eulerian_circuit(self._graph())]

    def heaviest(self, vertices: Bools) -> int:
        """Return the first of the vertices with the largest y."""
        return int(np.where(vertices, self.y, -1.0).argmax())

    def _graph(self) -> nx.Graph:
        graph = nx.Graph()
        graph.add_edges_from(zip(self.tails.tolist(), self.heads.tolist(), strict=True))
        return graph
