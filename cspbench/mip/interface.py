"""What a MIP solver is given, and what it gives back."""

import math
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Protocol, TypeVar

from cspbench.arrays import Bools, Floats, Ints

_Item = TypeVar("_Item")

_LARGE_COST = 1e5

# Gives the values of some columns at the solver's current point. Valid only during a callback.
Values = Callable[[Ints], Floats]


@dataclass(frozen=True)
class Row:
    """The constraint lower ≤ Σ coefficient · column ≤ upper. No column is repeated."""

    columns: Ints
    coefficients: Floats
    lower: float = -math.inf
    upper: float = math.inf


@dataclass(frozen=True, kw_only=True)
class Program:
    """A feasible minimisation over non-negative columns, which are binary or continuous.

    `rows` is read once, and only while there is time. `branch_first` is a hint: the columns
    that decide the most.
    """

    costs: Floats
    binary: Bools
    rows: Iterable[Row]
    branch_first: Ints

    def has_large_costs(self) -> bool:
        """Say whether a solver's tolerances, times a cost, could come near one unit.

        Its own cuts and presolve round to those tolerances, so they are then left off.
        """
        return bool(self.costs.max() > _LARGE_COST)


class Separation(Protocol):
    """The rows that a program leaves out."""

    @property
    def cuts_fractional_points(self) -> bool:
        """Whether `cutting_planes` is to be called."""

    def lazy_rows(self, values: Values) -> Sequence[Row]:
        """Return rows that an integer point violates: none just if it is feasible."""

    def cutting_planes(self, values: Values, at_root: bool) -> Sequence[Row]:
        """Return rows that an LP solution violates. The root asks until there are none."""


@dataclass(frozen=True, kw_only=True)
class Search:
    """The conditions of one solve, on one thread.

    Attributes:
        deadline: When to stop, on the clock of `time.monotonic`.
        on_solution: Is shown each new best solution.
        on_progress: Is told the lower bound, which may be −∞, and the number of nodes.
    """

    deadline: float
    seed: int
    on_solution: Callable[[Values], None]
    on_progress: Callable[[float, int], None]
    separation: Separation | None = None

    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())

    def in_time(self, items: Iterable[_Item]) -> Iterator[_Item]:
        """Yield the items, but raise `TimeoutError` at the deadline."""
        for item in items:
            if time.monotonic() >= self.deadline:
                raise TimeoutError
            yield item


@dataclass(frozen=True, kw_only=True)
class MipVerdict:
    """How a solve ended: at the optimum or at the deadline. An unknown bound is −∞.

    Attributes:
        root_bound: The bound before the first branching, with all that the solver added.
        root_lp: The LP's value when the separation first had no cutting plane for the root, before
            the solver added anything. None without a separation, or if the deadline came first.
    """

    optimal: bool = False
    bound: float = -math.inf
    root_bound: float = -math.inf
    root_lp: float | None = None
    nodes: int = 0


class SolverError(RuntimeError):
    """The solver stopped for a reason of its own, so that its bound is not to be trusted."""


class Solver(Protocol):
    """What the module of each solver provides."""

    def version(self) -> str: ...

    def refusal(self, variables: int) -> str | None:
        """Say why a model of this size cannot be solved here, if it cannot."""

    def users_parameters(self) -> str:
        """List the parameters that a file of the user's sets and that may shape a search."""

    def solve(self, program: Program, search: Search) -> MipVerdict:
        """Solve in silence. Ctrl-C, lack of memory and a callback's error are raised as such."""
