"""An instance of the covering salesman problem."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Bools, Floats, Ints
from cspbench.problem.build import instance_fields
from cspbench.problem.distances.blocks import Distances
from cspbench.problem.graph import Reading
from cspbench.problem.labels import Label
from cspbench.problem.objects import graph_of_matrix, graph_of_network, graph_of_points
from cspbench.problem.options import Cover, Options, SiteOptions

__all__ = ["Instance", "Label"]


def _unset() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Instance:
    """A complete graph with costs and cover sets, on the vertices 0 to n − 1.

    Make one with `load` or a `from_` method, which check their input and raise `InputError`. They
    share the arguments `k`, `radius`, `cover`, `decimals` and those of sites, which `load`
    explains. The arrays are read-only.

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
        depot: The required stop that tours are written from, if one was named.
        on_globe: `coordinates` are longitudes and latitudes, and distances are in kilometres.
        file_order: The vertices in the order of the input, if homes made it differ from this one.
        one_way: If the costs were made symmetric, those between the stops before that, from row
            to column, unrounded and in the units of the input.
        reading: How the input was understood, and the unit of its distances.
        unrounded: What `distances` computes from, where `costs` would not do.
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
    depot: int | None = None
    on_globe: bool = False
    file_order: Ints | None = None
    one_way: Floats | None = None
    reading: Reading = field(default_factory=Reading)
    unrounded: Distances | None = None

    def __post_init__(self) -> None:
        if not len(self.demands):
            object.__setattr__(self, "demands", np.ones(self.n, np.int64))
        if not len(self.visit_costs):
            object.__setattr__(self, "visit_costs", np.zeros(self.stops, np.int64))
        # A change to an array would go unseen by the cached fingerprint.
        for name in ("costs", "covers", "coordinates", "demands", "visit_costs", "one_way"):
            if (array := getattr(self, name)) is not None:
                view = array.view()
                view.flags.writeable = False
                object.__setattr__(self, name, view)

    def __getstate__(self) -> dict[str, Any]:
        # With many homes the cover sets are nearly all that travels to a run.
        return {**self.__dict__, "covers": np.packbits(self.covers, axis=1)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        covers = np.unpackbits(state["covers"], axis=1, count=len(state["labels"])).view(bool)
        self.__dict__.update(state, covers=covers)
        # Pickling and copying make arrays writeable again.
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

    def distances(self, stops: ArrayLike, vertices: ArrayLike) -> Floats:
        """Return the distances that `k` and `radius` go by, with a row for each of these stops.

        They are in the units of the input. For a matrix without homes they are the rounded costs.
        """
        rows, columns = np.asarray(stops, np.int64), np.asarray(vertices, np.int64)
        if self.unrounded is None:
            return np.asarray(self.costs[np.ix_(rows, columns)] / 10**self.decimals)
        return self.unrounded.between(rows, columns)

    def in_user_units(self, length: float) -> float:
        """Convert a sum of `costs` to the units of the input. Integers stay so if they can."""
        return length if self.decimals == 0 else float(length / 10**self.decimals)
