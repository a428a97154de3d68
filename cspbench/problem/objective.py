"""What a tour minimises. `Cost` is the plain objective, and each other has a file of its own."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from cspbench.arrays import Ints

if TYPE_CHECKING:
    from cspbench.problem.model import Problem

Ranked = tuple[int, int, int, list[int]]  # a tour's value, its cost, its size, and the tour
Partners = Callable[[int], tuple[Ints, Ints]]  # who can follow a stop, and the cost with each stop
Digest = tuple[str, *tuple[Ints, ...]]  # a line of the fingerprint, and the numbers after it


class Objective(ABC):
    """Its values are whole, in units of 10^−decimals.

    Attributes:
        name: As a record states it.
        noun: What a message calls a value.
        unit: "cost" if a value is in the unit of the costs, and "weight" if in that of the weights.
        serves_all: Whether a tour must meet every demand.
        rates: What a unit of travel and of visit costs counts, in the cost that a proof bounds.
    """

    name: ClassVar[str]
    noun: ClassVar[str]
    unit: ClassVar[str]
    serves_all: ClassVar[bool]
    rates = 1, 1

    def __init__(self, problem: "Problem") -> None:
        self._problem = problem

    @property
    @abstractmethod
    def decimals(self) -> int: ...

    @abstractmethod
    def value(self, tour: Sequence[int], cost: int) -> int:
        """Return that of a tour with this cost, or raise `CheckError` if it is not admitted."""

    @abstractmethod
    def worst(self, most_cost: int) -> int:
        """Return a value that no tour passes, given a cost at its `rates` that none does."""

    @abstractmethod
    def short_tours(self, starts: Sequence[int], partners: Partners) -> Iterator[Ranked]:
        """Yield tours of one or two stops, among them the best. Any `starts` are on every tour."""

    def digests(self) -> list[Digest]:
        """Return its parts of the problem's fingerprint."""
        return []

    def in_user_units(self, value: float) -> float:
        return shifted(value, self.decimals)


class Cost(Objective):
    """The legs and the visit costs of a tour that meets every demand."""

    name, noun, unit, serves_all = "cost", "length", "cost", True

    @property
    def decimals(self) -> int:
        return self._problem.decimals

    def value(self, tour: Sequence[int], cost: int) -> int:
        return cost

    def worst(self, most_cost: int) -> int:
        return most_cost

    def short_tours(self, starts: Sequence[int], partners: Partners) -> Iterator[Ranked]:
        for first, others, costs in serving_all(self._problem, starts, partners):
            other = int(others[costs.argmin()])
            tour = [first] if other == first else [first, other]
            yield int(costs.min()), int(costs.min()), len(tour), tour


def serving_all(
    problem: "Problem", starts: Sequence[int], partners: Partners
) -> Iterator[tuple[int, Ints, Ints]]:
    """Yield a stop, those with which it meets every demand, and the cost of each such tour.

    A stop that does so alone comes first with itself.
    """
    covers, wanted = problem.covers, problem.demands > 0
    # One of two stops that meet every demand covers at least half of the vertices that have one.
    reach = np.count_nonzero(covers if wanted.all() else covers[:, wanted], axis=1)
    for first in starts or np.flatnonzero(2 * reach >= wanted.sum()).tolist():
        lacking = problem.demands - covers[first]
        if lacking.max() < 1 and set(problem.required) <= {first}:
            yield first, np.array([first]), problem.visit_costs[[first]]
        if lacking.max() <= 1:
            others, costs = partners(first)
            for missed in np.flatnonzero(lacking > 0):
                if not len(others := others[covers[others, missed]]):
                    break
            if len(others):
                yield first, others, costs[others]


def shifted(value: float, decimals: int) -> float:
    """Convert from units of 10^−decimals. Integers stay so if they can."""
    return value * 10**-decimals if decimals <= 0 else float(value / 10**decimals)
