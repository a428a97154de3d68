"""What is stored of one run."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cspbench.methods.result import Result

FORMAT_VERSION = 1


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where a record came from. It holds no host name, user name or path."""

    cspbench_version: str
    solver_version: str
    cpu: str
    date: str
    peak_memory_mb: float | None


@dataclass(frozen=True, kw_only=True)
class Drawing:
    """Enough of the instance to draw the tour without it."""

    points: list[tuple[float, float]]
    tour: list[int]  # indices into `points`
    radii: list[float]  # from each vertex of the tour to the farthest one that it covers


@dataclass(frozen=True, kw_only=True)
class Record:
    """One run: its identity, its result and its provenance."""

    identity: str
    experiment: str
    fingerprint: str
    parameters: Mapping[str, Any]
    result: Result
    provenance: Provenance
    drawing: Drawing | None = None
    error: str | None = None
