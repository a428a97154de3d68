"""The cover sets that a file fills in."""

from collections.abc import Sequence

import numpy as np

from cspbench.label import Label
from cspbench.reading.labels import VertexFinder
from cspbench.reading.source import Source


class CoverSets:
    """Every stop covers itself. What a home would cover does not count.

    Attributes:
        namings: The other names of the vertices, as a `VertexFinder` takes them.
        file_order: The vertices in the order of the instance's file.
    """

    def __init__(
        self,
        labels: Sequence[Label],
        namings: Sequence[Sequence[str]],
        stops: int,
        file_order: Sequence[int],
    ) -> None:
        self.labels, self.namings, self.stops, self.file_order = labels, namings, stops, file_order
        self.covers = np.eye(stops, len(labels), dtype=bool)

    def finder(self, source: Source) -> VertexFinder:
        return VertexFinder(source, self.labels, *self.namings)

    def add(self, vertex: int, others: Sequence[int], *, is_covered: bool) -> None:
        """Let the vertex cover the others, or be covered by them."""
        if is_covered:
            self.covers[[other for other in others if other < self.stops], vertex] = True
        elif vertex < self.stops:
            self.covers[vertex, others] = True
