"""An instance of the covering salesman problem."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Bools, Floats, Ints
from cspbench.problem.graph import Cover
from cspbench.problem.labels import Label
from cspbench.problem.objects import graph_of_matrix, graph_of_network, graph_of_points
from cspbench.problem.source import Source

__all__ = ["Instance", "Label"]


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """A complete graph with costs and cover sets, on the vertices 0 to n − 1.

    Make one with `load` or a `from_` method, which check their input and raise `InputError`. They
    share the arguments `k`, `radius`, `cover` and `decimals`, which `load` explains. The arrays
    are read-only.

    Attributes:
        costs: Symmetric non-negative integers with a zero diagonal, in units of 10^−decimals.
        covers: `covers[i, v]` says that i covers v. Row i is the paper's D(i), and column v its
            C(v). Every vertex covers itself.
        labels: What the user calls each vertex.
        k: How many nearest neighbours each vertex covers, if the cover was made that way.
        coordinates: Points in the plane to draw the vertices at, if there are any.
    """

    name: str
    costs: Ints
    covers: Bools
    labels: tuple[Label, ...]
    k: int | None = None
    decimals: int = 0
    coordinates: Floats | None = None

    def __post_init__(self) -> None:
        # A change to an array would go unseen by the cached fingerprint.
        for field in ("costs", "covers", "coordinates"):
            if (array := getattr(self, field)) is not None:
                view = array.view()
                view.flags.writeable = False
                object.__setattr__(self, field, view)

    def __setstate__(self, state: dict[str, Any]) -> None:
        # Pickling and copying make arrays writeable again.
        self.__dict__.update(state)
        self.__post_init__()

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
    ) -> Self:
        """Use the Euclidean distances between points in 2 or 3 dimensions, labelled from 0."""
        graph = graph_of_points(Source(name), points, labels)
        return cls(name=str(name), **graph.instance_fields(k, radius, cover, decimals))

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
    ) -> Self:
        """Use a symmetric matrix, without its diagonal. `coordinates` are only for drawing."""
        graph = graph_of_matrix(Source(name), costs, labels, coordinates)
        return cls(name=str(name), **graph.instance_fields(k, radius, cover, decimals))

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
    ) -> Self:
        """Use a connected, undirected networkx graph, whose nodes are the labels.

        An edge costs its `weight` attribute, or 1 if `weight` is None. A missing edge costs the
        shortest path between its ends; the nodes on that path do not count as visited.
        """
        complete = graph_of_network(Source(name), graph, weight)
        return cls(name=str(name), **complete.instance_fields(k, radius, cover, decimals))

    @property
    def n(self) -> int:
        return len(self.labels)

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of all that decides the optimum: the costs and the cover sets."""
        digest = hashlib.sha256(f"{self.n} {self.decimals}\n".encode())
        digest.update(np.ascontiguousarray(self.costs, dtype="<i8").data)
        digest.update(np.packbits(self.covers.ravel()).data)
        return digest.hexdigest()

    def in_user_units(self, length: float) -> float:
        """Convert a sum of `costs` to the units of the input. Integers stay so if they can."""
        return length if self.decimals == 0 else float(length / 10**self.decimals)
