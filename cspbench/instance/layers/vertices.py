"""The vertices in the order of an instance, and the layers in which a table may list them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TypeVar

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.distances.points import Points
from cspbench.instance.distances.systems import in_degrees
from cspbench.label import Label
from cspbench.reading.graph import Graph
from cspbench.reading.labels import VertexFinder, spelling
from cspbench.reading.source import Source

UNKNOWN = -1
_T = TypeVar("_T")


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


class StopsFirst(VertexFinder):
    """Finds the place in the input of one of the instance's own, or else of one of --homes."""

    def __init__(self, source: Source, graph: Graph) -> None:
        self._own = own = graph.own
        super().__init__(source, graph.labels[:own], graph.names[:own], graph.codes[:own])
        self._homes = VertexFinder(source, graph.labels[own:], graph.names[own:], graph.codes[own:])

    def get(self, label: object) -> int | None:
        return self.home(label) if (stop := super().get(label)) is None else stop

    def home(self, label: object) -> int | None:
        return None if (home := self._homes.get(label)) is None else self._own + home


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
        self.labels: tuple[Label, ...] = _at(graph.labels, self.order)
        self.names, self.codes = _at(graph.names, self.order), _at(graph.codes, self.order)
        drawing = graph.places.drawing if isinstance(graph.places, Points) else graph.drawing
        self.coordinates: Floats | None = None
        if drawing is not None:
            self.coordinates = np.ascontiguousarray(drawing[self.order])
        self.on_globe = isinstance(graph.places, Points) and graph.places.metric.on_globe

    @cached_property
    def degrees(self) -> Floats | None:
        """The longitude and latitude of each, to hold a routing engine's locations against."""
        places = self._graph.places
        system = places.system if isinstance(places, Points) else None
        return in_degrees(self.coordinates, system, on_globe=self.on_globe)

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

    @cached_property
    def other_orders(self) -> list[Layer]:
        """What else a request to a routing engine may list. Only its coordinates can show that."""
        both = np.concatenate([self.home_layer.vertices, self.stop_layer.vertices])
        is_checkable = len(self.home_layer) and self.degrees is not None
        return [self._layer("places", both)] if is_checkable else []

    def count_known(self, labels: Sequence[str]) -> int:
        found = np.maximum(self.stop_layer.find(labels), self.home_layer.find(labels))
        return int((found != UNKNOWN).sum())

    def first_of_both(self, labels: Sequence[str]) -> str | None:
        """Return a label that a stop and a home share."""
        found = np.minimum(self.stop_layer.find(labels), self.home_layer.find(labels))
        return next(compress(labels, found != UNKNOWN), None)

    def _layer(self, noun: str, vertices: Ints) -> Layer:
        labels = _at(self.labels, vertices)
        namings = _at(self.names, vertices), _at(self.codes, vertices)
        called = (
            pair
            for some in (labels, *namings)
            for pair in zip(some, vertices.tolist(), strict=False)
        )
        words = [
            (word, v)
            for word, v in called
            if isinstance(word, str) and word.lower() != word.upper()
        ]
        return Layer(noun, vertices, VertexFinder(self._graph.source, labels, *namings), words)


def _at(values: Sequence[_T], places: Ints) -> tuple[_T, ...]:
    return tuple(values[place] for place in places.tolist()) if values else ()
