"""A problem: the costs, who covers whom, the sites, and the limits on a tour."""

import hashlib
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.budget import UnservedWeight
from cspbench.problem.objective import Cost, Objective, shifted
from cspbench.problem.walking import CostAndWalks, WalkLists

NO_ROAD = -1
"""Stands in `Problem.costs` where no road leads from one stop to another."""


def _unset() -> Ints:
    return np.zeros(0, np.int64)


@dataclass(frozen=True, eq=False, kw_only=True, repr=False)
class Problem:
    """Costs and cover sets on the vertices 0 to n − 1. The arrays are read-only.

    The first `stops` vertices can be visited. The rest are homes, which can only be covered.

    Attributes:
        costs: From the stop of a row to that of a column, in units of 10^−decimals. They are whole
            and not negative, or else `NO_ROAD`. The diagonal is zero.
        covers: `covers[i, v]` says that stop i covers vertex v. Row i is the paper's D(i), and
            column v its C(v). Every stop covers itself.
        required: The stops that every tour visits, with the depot and the end among them.
        demands: For each vertex, how many visited stops must cover it. By default 1.
        visit_costs: For each stop, what a visit costs, in the units of `costs`. By default 0.
        exactly_once: The cover sets are disjoint clusters, and a tour visits one stop of each.
        depot: The stop that tours start from, if one was named.
        end: Another stop than the depot, at which a tour or each round ends with no leg back.
        open: A tour ends at any stop, with no leg back to the depot.
        budget: The most that a tour may cost. It then need not meet the demands, and its objective
            is the weight of the vertices whose demand it does not meet.
        weights: What it is worth to serve each vertex, in units of 10^−weight_decimals. By
            default 1.
        max_stops, max_cost: Limits on a round: on its stops besides the depot, and on its cost.
            With either, or a capacity, the answer is several rounds from the depot.
        vehicles: How many rounds there may be, if not any number.
        capacity: The most that a round may carry, in the units of `weights`. A vertex with a demand
            is a load of its weight, unless the place where the rounds end covers it.
        walks: With these the objective weighs the drive, and adds each vertex's walk to the tour.
    """

    costs: Ints
    covers: Bools
    decimals: int = 0
    required: tuple[int, ...] = ()
    demands: Ints = field(default_factory=_unset)
    visit_costs: Ints = field(default_factory=_unset)
    exactly_once: bool = False
    depot: int | None = None
    end: int | None = None
    open: bool = False
    budget: int | None = None
    weights: Ints = field(default_factory=_unset)
    weight_decimals: int = 0
    max_stops: int | None = None
    max_cost: int | None = None
    vehicles: int | None = None
    capacity: int | None = None
    walks: WalkLists | None = None

    def __post_init__(self) -> None:
        defaults = {"demands": (self.n, 1), "visit_costs": (self.stops, 0), "weights": (self.n, 1)}
        for name, (size, value) in defaults.items():
            if not len(getattr(self, name)):
                object.__setattr__(self, name, np.full(size, value, np.int64))
        # A change to an array would go unseen by the cached fingerprint.
        for name, array in list(vars(self).items()):
            if isinstance(array, np.ndarray):
                view = array.view()
                view.flags.writeable = False
                object.__setattr__(self, name, view)

    def __getstate__(self) -> dict[str, Any]:
        # With many homes the cover sets are nearly all that travels to a run.
        return {**self.__dict__, "covers": np.packbits(self.covers, axis=1)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        covers = np.unpackbits(state["covers"], axis=1, count=len(state["demands"])).view(bool)
        self.__dict__.update(state, covers=covers)
        # Pickling and copying make arrays writeable again.
        self.__post_init__()

    @property
    def n(self) -> int:
        return int(self.covers.shape[1])

    @property
    def stops(self) -> int:
        return len(self.costs)

    @cached_property
    def has_sites(self) -> bool:
        is_general = self.stops < self.n or self.required or self.exactly_once
        return bool(is_general or (self.demands != 1).any() or self.visit_costs.any())

    @cached_property
    def has_roads(self) -> bool:
        """Whether a tour has a direction: a cost differs by it or is missing, or it is a path."""
        if self.is_path or self.costs.min() < 0:
            return True
        tops = range(0, self.stops, 64)  # A whole transpose would not stay in the cache.
        return any((self.costs[t : t + 64, t:] != self.costs[t:, t : t + 64].T).any() for t in tops)

    @property
    def is_path(self) -> bool:
        return self.open or self.end is not None

    @property
    def has_rounds(self) -> bool:
        return (self.max_stops, self.max_cost, self.capacity) != (None, None, None)

    @property
    def is_plain(self) -> bool:
        """Whether this is the paper's problem."""
        is_general = self.has_sites or self.has_roads or self.has_rounds
        return not is_general and isinstance(self.objective, Cost)

    @property
    def objective(self) -> Objective:
        if self.walks is not None:
            return CostAndWalks(self, self.walks)
        return Cost(self) if self.budget is None else UnservedWeight(self, self.budget)

    @property
    def total_weight(self) -> int:
        """The weight of the vertices that have a demand."""
        return int(self.weights[self.demands > 0].sum())

    @cached_property
    def fingerprint(self) -> str:
        """A SHA-256 digest of all that decides the optimum, as in docs/certificate-format.md."""
        digest = hashlib.sha256()

        def add(line: str, *arrays: Any) -> None:
            digest.update(f"{line}\n".encode())
            for numbers in arrays:
                digest.update(np.ascontiguousarray(numbers, dtype="<i8").data)

        add(f"{self.n} {self.decimals}", self.costs)
        digest.update(np.packbits(self.covers.ravel()).data)
        if self.has_sites:
            sites = self.demands, self.visit_costs, sorted(self.required)
            add(f"sites {self.stops} {int(self.exactly_once)}", *sites)
        if self.is_path:
            add(f"path {self.depot} {'open' if self.open else self.end}")
        for part in self.objective.digests():
            add(*part)
        if self.has_rounds:
            add(f"rounds {self.depot} {self.max_stops} {self.max_cost} {self.vehicles}")
        if self.capacity is not None:
            add(f"seats {self.capacity} {self.weight_decimals}", self.weights)
        return digest.hexdigest()

    def called(self, vertex: int) -> str:
        """Return what a message calls the vertex."""
        return str(vertex)

    def in_user_units(self, length: float) -> float:
        """Convert a sum of `costs` to the units of the input. Integers stay so if they can."""
        return shifted(length, self.decimals)

    def weight_in_user_units(self, weight: float) -> float:
        return shifted(weight, self.weight_decimals)
