"""The vertices in the order of an instance, and the layers in which a table may list them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import TypeVar

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.distances.systems import in_degrees
from cspbench.instance.layers.places import Places
from cspbench.label import Label
from cspbench.reading.labels import VertexFinder
from cspbench.reading.links import Known
from cspbench.reading.source import Source

UNKNOWN = -1

_T = TypeVar("_T")


@dataclass(frozen=True, eq=False)
class Layer:
    """Some vertices in the order of their file. `noun` is what a message calls them.

    Attributes:
        is_numbered: Their file has no labels, so theirs only count its rows.
    """

    noun: str
    vertices: Ints
    finder: VertexFinder
    is_numbered: bool

    def __len__(self) -> int:
        return len(self.vertices)

    def get(self, label: object) -> int | None:
        return None if (place := self.finder.get(label)) is None else int(self.vertices[place])

    def find(self, labels: Sequence[str]) -> Ints:
        found = (UNKNOWN if vertex is None else vertex for vertex in map(self.get, labels))
        return np.fromiter(found, np.int64, len(labels))


class StopsFirst(VertexFinder):
    """Finds the place in the input of one of the instance's own, or else of one of --homes."""

    def __init__(self, source: Source, places: Places) -> None:
        self._own = own = places.first_home
        labels, names, codes = places.labels, places.names, places.codes
        super().__init__(source, labels[:own], names[:own], codes[:own])
        self._homes = VertexFinder(source, labels[own:], names[own:], codes[own:])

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

    def __init__(self, places: Places, is_home: Bools) -> None:
        self.places = places
        self.order: Ints = np.argsort(is_home, kind="stable")
        self.at: Ints = np.argsort(self.order)
        self.n, self.stops = len(is_home), int((~is_home).sum())
        self.labels: tuple[Label, ...] = _at(places.labels, self.order)
        self.names, self.codes = _at(places.names, self.order), _at(places.codes, self.order)
        self.coordinates: Floats | None = None
        if places.drawing is not None:
            self.coordinates = np.ascontiguousarray(places.drawing[self.order])
        self.on_globe = places.points is not None and places.points.metric.on_globe
        self.system = places.points.system if places.points else None

    @cached_property
    def degrees(self) -> Floats | None:
        return in_degrees(self.coordinates, self.system, on_globe=self.on_globe)

    @cached_property
    def twins(self) -> dict[int, int]:
        """For each home with the name and the place of an earlier one, that one."""
        if not self.names or self.coordinates is None:
            return {}
        firsts: dict[object, int] = {}
        keys = ((v, (self.names[v], *self.coordinates[v])) for v in range(self.stops, self.n))
        found = ((v, firsts.setdefault(key, v)) for v, key in keys if key[0])
        return {vertex: first for vertex, first in found if vertex != first}

    @cached_property
    def stop_layer(self) -> Layer:
        """Beside a file of homes, the stops that --sites bars keep their place in a table."""
        own = self.at[: self.places.first_home] if self.places.homes else np.arange(self.stops)
        return self._layer("stops", own)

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

    @cached_property
    def known(self) -> Known:
        def get(label: object) -> int | None:
            stop = self.stop_layer.get(label)
            return self.home_layer.get(label) if stop is None else stop

        return Known(get, {len(self.stop_layer), len(self.home_layer), self.n} - {0})

    def first_of_both(self, labels: Sequence[str]) -> str | None:
        """Return a label that a stop and a home share."""
        found = np.minimum(self.stop_layer.find(labels), self.home_layer.find(labels))
        return next(compress(labels, found != UNKNOWN), None)

    def _layer(self, noun: str, vertices: Ints) -> Layer:
        # The name of several households at one address finds the first, and counts for all.
        names = ["" if v in self.twins else self.names[v] for v in vertices.tolist() if self.names]
        labels, codes = _at(self.labels, vertices), _at(self.codes, vertices)
        graph = (noun == "homes" and self.places.homes) or self.places.own
        finder = VertexFinder(self.places.source, labels, names, codes)
        return Layer(noun, vertices, finder, graph.is_numbered)


def _at(values: Sequence[_T], places: Ints) -> tuple[_T, ...]:
    return tuple(values[place] for place in places.tolist()) if values else ()
