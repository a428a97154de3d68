"""An instance: a problem, with the labels, the map and the reading that people know it by."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Floats, Ints
from cspbench.problem.model import Problem
from cspbench.reading.build import instance_fields
from cspbench.reading.distances.blocks import Distances
from cspbench.reading.graph import Reading
from cspbench.reading.labels import Label
from cspbench.reading.objects import graph_of_matrix, graph_of_network, graph_of_points
from cspbench.reading.options import Cover, Options, SiteOptions

__all__ = ["Instance", "Label"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance(Problem):
    """A `Problem`, which explains the costs, the cover sets and the sites, and how to present it.

    Make one with `load` or a `from_` method, which check their input and raise `InputError`. They
    share the arguments `k`, `radius`, `cover`, `decimals` and those of sites, which `load`
    explains.

    Attributes:
        labels: What the user calls each vertex. A home from a file of its own may share a stop's.
        names: A second way to call each vertex, for people, if the input has both ids and names.
        k: How many nearest neighbours each vertex covers, if the cover was made that way.
        coordinates: Points in the plane to draw the vertices at, if there are any.
        on_globe: `coordinates` are longitudes and latitudes, and distances are in kilometres.
        file_order: The vertices in the order of the input, if homes made it differ from this one.
        unreachable: The vertices that no usable stop can serve. Their demand was set to 0, unless
            there is a budget.
        one_way: If the costs were made symmetric, those between the stops before that, from row
            to column, unrounded and in the units of the input.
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
    reading: Reading = field(default_factory=Reading)
    unrounded: Distances | None = None

    def __repr__(self) -> str:
        cover = "" if self.k is None else f", k={self.k}"
        return f"Instance({self.name!r}, n={self.n}{cover})"

    @classmethod
    def from_coordinates(
        cls,
        points: ArrayLike,
        k: int | None = None,
        *,
        radius: float | None = None,
        cover: Cover | None = None,
        decimals: int | None = None,
        labels: Iterable[Any] | None = None,
        name: str = "points",
        distance: str | None = None,
        **sites: Unpack[SiteOptions],
    ) -> Self:
        """Use points in 2 or 3 dimensions, labelled from 0. By default distances are Euclidean."""
        options = Options(k, radius, cover, decimals, distance=distance, **sites)
        graph = graph_of_points(
            options.checked_for(name), points, labels, on_globe=distance == "great-circle"
        )
        return cls(name=str(name), **instance_fields(graph, options))

    @classmethod
    def from_matrix(
        cls,
        costs: ArrayLike,
        k: int | None = None,
        *,
        radius: float | None = None,
        cover: Cover | None = None,
        decimals: int | None = None,
        labels: Iterable[Any] | None = None,
        coordinates: ArrayLike | None = None,
        name: str = "matrix",
        symmetric: str | None = None,
        **sites: Unpack[SiteOptions],
    ) -> Self:
        """Use a square matrix, without its diagonal. `coordinates` are only for drawing."""
        options = Options(k, radius, cover, decimals, symmetric=symmetric, **sites)
        graph = graph_of_matrix(options.checked_for(name), costs, labels, coordinates)
        return cls(name=str(name), **instance_fields(graph, options))

    @classmethod
    def from_graph(
        cls,
        graph: Any,
        k: int | None = None,
        *,
        radius: float | None = None,
        cover: Cover | None = None,
        decimals: int | None = None,
        weight: str | None = "weight",
        name: str = "graph",
        symmetric: str | None = None,
        **sites: Unpack[SiteOptions],
    ) -> Self:
        """Use a connected networkx graph, whose nodes are the labels.

        An edge costs its `weight` attribute, or 1 if `weight` is None. A missing edge costs the
        shortest path between its ends; the nodes on that path do not count as visited.
        """
        options = Options(k, radius, cover, decimals, symmetric=symmetric, **sites)
        complete = graph_of_network(
            options.checked_for(name), graph, weight, may_be_directed=symmetric is not None
        )
        return cls(name=str(name), **instance_fields(complete, options))

    def called(self, vertex: int) -> str:
        return str(self.labels[vertex])

    def distances(self, stops: ArrayLike, vertices: ArrayLike) -> Floats:
        """Return the distances that `k` and `radius` go by, with a row for each of these stops.

        They are in the units of the input. For a matrix without homes they are the rounded costs.
        """
        rows, columns = np.asarray(stops, np.int64), np.asarray(vertices, np.int64)
        if self.unrounded is None:
            return np.asarray(self.costs[np.ix_(rows, columns)] / 10**self.decimals)
        return self.unrounded.between(rows, columns)
