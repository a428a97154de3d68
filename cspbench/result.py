"""The checked result of one run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from msgspec import Meta

from cspbench.label import Label

Status = Literal["optimal", "feasible", "time_limit", "memory_limit", "interrupted", "error"]

# Stored records are held to these. A whole number stays whole, and NaN is neither.
Number = int | Annotated[float, Meta(gt=-1e300, lt=1e300)]
Amount = Annotated[int, Meta(ge=0)] | Annotated[float, Meta(ge=0, lt=1e300)]


@dataclass(frozen=True, kw_only=True)
class Result:
    """Bounds and a tour, in the instance's own units and vertex labels.

    Attributes:
        status: "optimal" only if proved. "feasible" is a heuristic that ended before its limit.
        objective: The name of what `lb` and `ub` measure: "cost", the travel and the visits, or
            under a budget "unserved", the weight that a tour leaves unserved, or "cost_and_walks".
        ub: The objective of `tour`, which was checked against the instance.
        late_ub: That of a better tour which came after the time limit, and so does not count.
        tour: It starts at the depot, if there is one. Several rounds are joined in it.
        rounds: With a limit on each round, their tours.
        loads: With a capacity, what each round carries.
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
    objective: str = "cost"
    lb: Amount | None
    ub: Amount | None
    late_ub: Amount | None = None
    tour: list[Label] | None
    seconds: Amount
    time_limit: Amount | None
    threads: Annotated[int, Meta(ge=1)] = 1
    nodes: int | None = None
    root_lb: Number | None = None
    root_lp: Number | None = None
    rounds: list[list[Label]] | None = None
    loads: list[Amount] | None = None
    served: Amount | None = None
    served_bound: Amount | None = None
    history: list[tuple[Amount, Number | None, Number | None]] = field(
        default_factory=list, repr=False
    )
    statistics: Mapping[str, Any] = field(default_factory=dict, repr=False)
    certificate: bytes | None = field(default=None, repr=False)
