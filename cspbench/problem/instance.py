"""An instance of the covering salesman problem."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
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


def _unset() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """A complete graph with costs and cover sets, on the vertices 0 to n − 1.

    Make one with `load` or a `from_` method, which check their input and raise `InputError`. They
    share the arguments `k`, `radius`, `cover` and `decimals`, which `load` explains. The arrays
    are read-only.

    The first `stops` vertices can be visited. The rest are homes, which can only be covered. In a
    plain instance every vertex is a stop.

    Attributes:
        costs: Between the stops. Symmetric non-negative integers with a zero diagonal, in units of
            10^−decimals.
        covers: `covers[i, v]` says that stop i covers vertex v. Row i is the paper's D(i), and
            column v its C(v). Every stop covers itself.
        labels: What the user calls each vertex.
        k: How many nearest neighbours each vertex covers, if the cover was made that way.
        coordinates: Points in the plane to draw the vertices at, if there are any.
        required: The stops that every tour visits.
        demands: For each vertex, how many visited stops must cover it. By default 1.
        visit_costs: For each stop, what a visit costs, in the units of `costs`. By default 0.
        exactly_once: The cover sets are disjoint clusters, and a tour visits one stop of each.
    """

    name: str
    costs: Ints
    covers: Bools
    labels: tuple[Label, ...]
    k: int | None = None
    decimals: int = 0
    coordinates: Floats | None = None
    required: tuple[int, ...] = ()
    demands: Ints = field(default_factory=_unset)
    visit_costs: Ints = field(default_factory=_unset)
    exactly_once: bool = False

    def __post_init__(self) -> None:
        if not len(self.demands):
            object.__setattr__(self, "demands", np.ones(self.n, np.int64))
        if not len(self.visit_costs):
            object.__setattr__(self, "visit_costs", np.zeros(self.stops, np.int64))
        # A change to an array would go unseen by the cached fingerprint.
        for name in ("costs", "covers", "coordinates", "demands", "visit_costs"):
            if (array := getattr(self, name)) is not None:
                view = array.view()
                view.flags.writeable = False
                object.__setattr__(self, name, view)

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

    @property
    def stops(self) -> int:
        return len(self.costs)

    @cached_property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem: with every site at its default."""
        is_general = self.stops < self.n or self.required or self.exactly_once
        return not (is_general or (self.demands != 1).any() or self.visit_costs.any())

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of all that decides the optimum. docs/certificates.md defines it."""
        digest = hashlib.sha256(f"{self.n} {self.decimals}\n".encode())
        digest.update(np.ascontiguousarray(self.costs, dtype="<i8").data)
        digest.update(np.packbits(self.covers.ravel()).data)
        if not self.is_plain:
            digest.update(f"sites {self.stops} {int(self.exactly_once)}\n".encode())
            for numbers in (self.demands, self.visit_costs, sorted(self.required)):
                digest.update(np.ascontiguousarray(numbers, dtype="<i8").data)
        return digest.hexdigest()

    def in_user_units(self, length: float) -> float:
        """Convert a sum of `costs` to the units of the input. Integers stay so if they can."""
        return length if self.decimals == 0 else float(length / 10**self.decimals)
