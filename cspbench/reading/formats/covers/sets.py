"""The cover sets that a file fills in."""

from collections.abc import Sequence

import numpy as np

from cspbench.reading.labels import Label, VertexFinder
from cspbench.reading.source import Source


class CoverSets:
    """Every stop covers itself. What a home would cover does not count.

    Attributes:
        file_order: The vertices in the order of the instance's file.
    """

    def __init__(
        self, labels: Sequence[Label], names: Sequence[str], stops: int, file_order: Sequence[int]
    ) -> None:
        self.labels, self.names, self.stops, self.file_order = labels, names, stops, file_order
        self.covers = np.eye(stops, len(labels), dtype=bool)

    def finder(self, source: Source) -> VertexFinder:
        return VertexFinder(source, self.labels, self.names)

    def add(self, vertex: int, others: Sequence[int], *, is_covered: bool) -> None:
        """Let the vertex cover the others, or be covered by them."""
        if is_covered:
            self.covers[[other for other in others if other < self.stops], vertex] = True
        elif vertex < self.stops:
            self.covers[vertex, others] = True
