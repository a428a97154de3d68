"""What is stored of one run."""

import hashlib
import json
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cspbench.result import Result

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
    """Enough of the instance to draw the tour without it.

    Attributes:
        tour: Indices into `points`.
        radii: From each vertex of the tour to the farthest one that it covers, in units of y.
        on_globe: The points are longitudes and latitudes.
        stops: How many of the points, the first ones, can be visited. None in a plain instance.
            The others are homes: all of them, or a sample.
        depot: An index into `points`.
    """

    points: list[tuple[float, float]]
    tour: list[int]
    radii: list[float]
    on_globe: bool = False
    stops: int | None = None
    depot: int | None = None

    def flat_points(self) -> list[tuple[float, float]]:
        """Return the points with x in the units of y, so that a map of them is not stretched."""
        if not self.on_globe:
            return self.points
        latitudes = [y for _, y in self.points]
        stretch = degree_of_longitude(min(latitudes, default=0), max(latitudes, default=0))
        return [(x * stretch, y) for x, y in self.points]


def degree_of_longitude(south: float, north: float) -> float:
    """Return its length in degrees of latitude, half-way between these two."""
    return max(math.cos(math.radians((south + north) / 2)), 0.01)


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
    memory_limit_mb: float | None = None

    @property
    def is_finished(self) -> bool:
        """Whether the run came to its own end, or to its time limit."""
        return self.result.status in ("optimal", "feasible", "time_limit")


def run_identity(
    *,
    fingerprint: str,
    method: str,
    parameters: Mapping[str, Any],
    solver: str,
    seed: int,
    time_limit: float | None,
) -> str:
    """Digest all that decides a run. Stored file names depend on it, so it must never change."""
    limit = None if time_limit is None else float(time_limit)
    content = json.dumps(
        [fingerprint, method, dict(parameters), solver, seed, limit], sort_keys=True
    )
    return hashlib.sha256(content.encode()).hexdigest()[:16]
