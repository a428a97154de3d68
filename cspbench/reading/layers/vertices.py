"""The vertices in the order of an instance, and the layers in which a table may list them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.reading.distances.points import Points
from cspbench.reading.graph import Graph
from cspbench.reading.labels import Label, VertexFinder, spelling

UNKNOWN = -1


@dataclass(frozen=True, eq=False)
class Layer:
    """Some vertices in the order of their file. `noun` is what a message calls them.

    Attributes:
        words: The labels and names that have letters, each with its vertex.
    """

    noun: str
    vertices: Ints
    finder: VertexFinder
    words: Sequence[tuple[str, int]]

    def __len__(self) -> int:
        return len(self.vertices)

    def find(self, labels: Sequence[str]) -> Ints:
        """Take each label as it is written, or else in the letter case that only one place has."""
        found = (
            self._in_any_case.get(spelling(label).casefold(), UNKNOWN)
            if (place := self.finder.get(label)) is None
            else self.vertices[place]
            for label in labels
        )
        return np.fromiter(found, np.int64, len(labels))

    @cached_property
    def _in_any_case(self) -> dict[str, int]:
        owners: dict[str, int] = {}
        for word, vertex in self.words:
            if owners.setdefault(key := spelling(word).casefold(), vertex) != vertex:
                owners[key] = UNKNOWN
        return owners


class Vertices:
    """The stops come first and the homes after them, each in the order of the input.

    Attributes:
        order: The place in the input of each vertex.
        at: The vertex at each place in the input.
    """

    def __init__(self, graph: Graph, is_home: Bools) -> None:
        self._graph = graph
        self.order: Ints = np.argsort(is_home, kind="stable")
        self.at: Ints = np.argsort(self.order)
        self.n, self.stops = len(is_home), int((~is_home).sum())
        self.labels: tuple[Label, ...] = tuple(graph.labels[place] for place in self.order.tolist())
        self.names = tuple(graph.names[p] for p in self.order.tolist()) if graph.names else ()
        drawing = graph.places.drawing if isinstance(graph.places, Points) else graph.drawing
        self.coordinates: Floats | None = None
        if drawing is not None:
            self.coordinates = np.ascontiguousarray(drawing[self.order])
        self.on_globe = isinstance(graph.places, Points) and graph.places.metric.on_globe

    @cached_property
    def stop_layer(self) -> Layer:
        """Beside a file of homes, the stops that --sites bars keep their place in a table."""
        has_homes = self._graph.homes is not None
        return self._layer(
            "stops", self.at[: self._graph.own] if has_homes else np.arange(self.stops)
        )

    @cached_property
    def home_layer(self) -> Layer:
        return self._layer("homes", np.arange(len(self.stop_layer), self.n))

    @cached_property
    def whole_layer(self) -> Layer:
        return self._layer("places", self.at) if len(self.home_layer) else self.stop_layer

    def count_known(self, labels: Sequence[str]) -> int:
        found = np.maximum(self.stop_layer.find(labels), self.home_layer.find(labels))
        return int((found != UNKNOWN).sum())

    def first_of_both(self, labels: Sequence[str]) -> str | None:
        """Return a label that a stop and a home share."""
        found = np.minimum(self.stop_layer.find(labels), self.home_layer.find(labels))
        return next(compress(labels, found != UNKNOWN), None)

    def _layer(self, noun: str, vertices: Ints) -> Layer:
        labels = [self.labels[vertex] for vertex in vertices.tolist()]
        names = [self.names[vertex] for vertex in vertices.tolist()] if self.names else []
        called = (
            pair for some in (labels, names) for pair in zip(some, vertices.tolist(), strict=False)
        )
        words = [
            (word, v)
            for word, v in called
            if isinstance(word, str) and word.lower() != word.upper()
        ]
        return Layer(noun, vertices, VertexFinder(self._graph.source, labels, names), words)
