"""What a method is given, and what it gives back.

Here vertices are the indices 0 to n − 1, and bounds are in the whole units of the problem's
objective. Tours of one or two vertices are found for every method, and ours need only bound the
longer ones. Several rounds are given as one tour, in which each begins with the depot.
"""

import math
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Protocol

from cspbench.problem.model import Problem


class Reporter(Protocol):
    def __call__(
        self,
        *,
        lb: float | None = None,
        tour: Sequence[int] | None = None,
        nodes: int | None = None,
    ) -> None: ...


def report_nothing(**progress: object) -> None:
    return None


Prover = Callable[[], bytes]


def _no_use(prover: Prover) -> None:
    return None


@dataclass(frozen=True, kw_only=True)
class Context:
    """The conditions of one run.

    Attributes:
        deadline: When to have returned, on the clock of `time.monotonic`.
        time_limit: The seconds from the start to the deadline.
        solver: "scip" or "gurobi", for a method that is built on a MIP solver.
        certify: Whether a certificate is wanted.
        report: Takes any of `lb`, `tour` and `nodes` as they improve. They are what a run keeps
            if it is killed.
        parameters: The values that a config gives the method under `with`.
        threads: How many cores the method may use.
        short_tour: The best tour of one or two vertices, if there is one. It is already reported.
        keep_prover: Takes a function that certifies the bounds reached whenever it is called. It
            is called if the method ends in an exception, such as an interrupt.
    """

    deadline: float
    time_limit: float = math.inf
    seed: int
    solver: str
    certify: bool
    report: Reporter
    parameters: Mapping[str, Any] = field(default_factory=dict)
    threads: int = 1
    short_tour: Sequence[int] | None = None
    keep_prover: Callable[[Prover], None] = _no_use

    def seconds_left(self) -> float:
        return max(0.0, self.deadline - time.monotonic())


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """What a method found. The run is optimal if the bound reaches the checked tour's length.

    Attributes:
        lb: A proved lower bound. A float is rounded up after a tolerance; an int is taken as is.
            Infinity says that no tour exists.
        root_lb: The bound before any branching.
        root_lp: The LP's value when separation at the root ends, before strong branching.
        statistics: Anything else to keep in the record, as JSON values.
    """

    tour: Sequence[int] | None = None
    lb: float | None = None
    nodes: int | None = None
    root_lb: float | None = None
    root_lp: float | None = None
    statistics: Mapping[str, Any] = field(default_factory=dict)
    certificate: bytes | None = None


@dataclass(frozen=True, kw_only=True)
class Inequality:
    """A user's cut: `at_least` ≤ Σ x[i, j] x_ij + Σ y[i] y_i ≤ `at_most`, for every tour.

    Attributes:
        x: The coefficient of each edge, by its two ends in either order.
        y: The coefficient of each vertex's visit.
        name: What it is counted under. By default the name of the function that found it.
    """

    x: Mapping[tuple[int, int], float] = field(default_factory=dict)
    y: Mapping[int, float] = field(default_factory=dict)
    at_least: float = -math.inf
    at_most: float = math.inf
    name: str = ""


def _now() -> float:
    return time.monotonic()


def _nothing_to_warm(solver: str, problem: Problem) -> None:
    return None


def _no_drafts(problem: Problem) -> Iterator[Sequence[int]]:
    return iter(())


@dataclass(frozen=True, kw_only=True)
class Method:
    """A named way to solve a problem.

    Attributes:
        parameters: All that shapes the search, as JSON values. Part of a run's identity.
        engine: The fixed name of what it solves with, or None if it takes a MIP solver.
        variables: For a method that takes a MIP solver, its model's size on n vertices.
        solves: The variants that it takes beyond the plain problem, as `methods.variants` has them.
        is_ours: If not, its lower bounds must hold for tours of one or two vertices too.
        parallel: Whether it can use more than one thread. If not, `Context.threads` is 1.
        clock: When what it says was said. For a program that is when the line arrived.
        warm_up: Loads or compiles its code for a solver and a problem, off the clock.
        drafts: Yields tours that need no warm-up, for who waits for that. Not all need be valid.
    """

    name: str
    run: Callable[[Problem, Context], Outcome]
    parameters: Mapping[str, Any] = field(default_factory=dict)
    engine: str | None = None
    variables: Callable[[int], int] | None = None
    certifies: bool = False
    solves: frozenset[str] = frozenset()
    is_ours: bool = True
    parallel: bool = False
    clock: Callable[[], float] = _now
    warm_up: Callable[[str, Problem], None] = _nothing_to_warm
    drafts: Callable[[Problem], Iterator[Sequence[int]]] = _no_drafts
