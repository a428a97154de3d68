"""An instance: a problem, with the labels, the map and the reading that people know it by."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Floats, Ints
from cspbench.instance.building.fields import build
from cspbench.instance.distances.blocks import Distances
from cspbench.instance.distances.detours import Detours
from cspbench.instance.distances.systems import in_degrees
from cspbench.instance.keywords import checked_source, options_of, takes_options
from cspbench.instance.objects import graph_of_matrix, graph_of_network, graph_of_points
from cspbench.label import Label
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.reading.graph import Reading

__all__ = ["Instance", "Label"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance(Problem):
    """A `Problem`, which explains the costs, the cover sets and the sites, and how to present it.

    Make one with `load` or a `from_` method, which check their input and raise `InputError`. They
    share their options, which `load` explains.

    Attributes:
        labels: What the user calls each vertex. A home from a file of its own may share a stop's.
        names: A second way to call each vertex, for people, if the input has both ids and names.
            It is empty for a vertex that has none, and several may share one.
        k: How many nearest neighbours each vertex covers, if the cover was made that way.
        coordinates: Points in the plane to draw the vertices at, if there are any.
        on_globe: `coordinates` are longitudes and latitudes.
        file_order: The vertices in the order of the input, if homes made it differ from this one.
        unreachable: The vertices that no usable stop can serve. Their demand was set to 0, unless
            there is a budget.
        one_way: If the costs were made symmetric, those between the stops before that, from row
            to column, unrounded and in the units of the input. They are infinite without a road.
        detours: What `via` goes by.
        roads: The extract that the costs were routed on, if they were.
        left_out: For each stop that is off its roads, where it is.
        system: That of `coordinates`, as PROJ reads it, if it is known.
        reading: How the input was understood, and the unit of its distances.
        unrounded: What `distances` computes from, where `costs` would not do.
    """

    name: str
    labels: tuple[Label, ...]
    names: tuple[str, ...] = ()
    k: int | None = None
    coordinates: Floats | None = None
    on_globe: bool = False
    file_order: Ints | None = None
    unreachable: tuple[int, ...] = ()
    one_way: Floats | None = None
    detours: Detours | None = None
    roads: Path | None = None
    left_out: Mapping[int, str] = field(default_factory=dict)
    system: str | None = None
    reading: Reading = field(default_factory=Reading)
    unrounded: Distances | None = None

    def __repr__(self) -> str:
        cover = "" if self.k is None else f", k={self.k}"
        return f"Instance({self.name!r}, n={self.n}{cover})"

    @classmethod
    @takes_options
    def from_coordinates(
        cls,
        points: ArrayLike,
        k: int | None = None,
        *,
        labels: Iterable[Any] | None = None,
        name: str = "points",
        **options: Any,
    ) -> Self:
        """Use points in 2 or 3 dimensions, labelled from 0. By default distances are Euclidean."""
        chosen = options_of(k, options)
        graph = graph_of_points(checked_source(name, chosen), points, labels)
        return build(cls, str(name), graph, chosen)

    @classmethod
    @takes_options
    def from_matrix(
        cls,
        costs: ArrayLike,
        k: int | None = None,
        *,
        labels: Iterable[Any] | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "matrix",
        **options: Any,
    ) -> Self:
        """Use a square matrix of the costs from row to column, without its diagonal.

        None, NaN and infinity mean that there is no road, so that a leg goes by way of other stops.
        `coordinates` are only for drawing.
        """
        chosen = options_of(k, options)
        graph = graph_of_matrix(checked_source(name, chosen), costs, labels, coordinates)
        return build(cls, str(name), graph, chosen)

    @classmethod
    @takes_options
    def from_graph(
        cls,
        graph: Any,
        k: int | None = None,
        *,
        weight: str | None = "weight",
        name: str = "graph",
        **options: Any,
    ) -> Self:
        """Use a networkx graph, directed or not, whose nodes are the labels.

        An edge costs its `weight` attribute, or 1 if `weight` is None. A missing edge costs the
        shortest path between its ends, if there is one; the nodes on it do not count as visited.
        The nodes' own weights go in `sites`.
        """
        chosen = options_of(k, options)
        edges = graph_of_network(checked_source(name, chosen), graph, weight)
        return build(cls, str(name), edges, chosen)

    def called(self, vertex: int) -> str:
        return str(self.labels[vertex])

    def via(self, start: int, end: int) -> list[int]:
        """Return the vertices that a leg passes, in order, because no road joins its ends."""
        return [] if self.detours is None else self.detours.via(start, end)

    @property
    def degrees(self) -> Floats | None:
        """The longitude and latitude of each vertex in WGS 84, if they are known."""
        return in_degrees(self.coordinates, self.system, on_globe=self.on_globe)

    def distances(self, stops: ArrayLike, vertices: ArrayLike) -> Floats:
        """Return the distances that `k` and `radius` go by, with a row for each of these stops.

        They are in the units of the input, and infinite where a vertex is out of a stop's reach.
        For a matrix without homes they are the rounded costs.
        """
        rows, columns = np.asarray(stops, np.int64), np.asarray(vertices, np.int64)
        if self.unrounded is None:
            costs = self.costs[np.ix_(rows, columns)]
            return np.where(costs == NO_ROAD, np.inf, costs / 10**self.decimals)
        return self.unrounded.between(rows, columns)
