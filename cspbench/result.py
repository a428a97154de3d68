"""The checked result of one run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from cspbench.label import Label

Status = Literal["optimal", "feasible", "time_limit", "memory_limit", "interrupted", "error"]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Bounds and a tour, in the instance's own units and vertex labels.

    Attributes:
        status: "optimal" only if proved. "feasible" is a heuristic that ended before its limit.
        ub: The length of `tour` plus any visit costs, which was checked against the instance.
            Under a budget it is the weight that `tour` leaves unserved, and `lb` bounds that.
        tour: It starts at the depot, if there is one. Several rounds are joined in it.
        rounds: With a limit on each round, their tours.
        served, served_bound: Under a budget, the weight that `tour` serves, and a bound on that.
        seconds: Wall time, with model building and without one-off compilation.
        threads: How many the method was given.
        root_lp: The LP's unrounded bound when separation at the root ended, if there is one.
        history: (seconds, lb, ub) as the bounds moved.
        statistics: `cuts` by family and `separation_seconds`, where the method has them.
    """

    instance: str
    n: int
    k: int | None
    method: str
    solver: str
    seed: int
    status: Status
    lb: float | None
    ub: float | None
    tour: list[Label] | None
    seconds: float
    time_limit: float | None
    threads: int = 1
    nodes: int | None = None
    root_lb: float | None = None
    root_lp: float | None = None
    rounds: list[list[Label]] | None = None
    served: float | None = None
    served_bound: float | None = None
    history: list[tuple[float, float | None, float | None]] = field(
        default_factory=list, repr=False
    )
    statistics: Mapping[str, Any] = field(default_factory=dict, repr=False)
    certificate: bytes | None = field(default=None, repr=False)
