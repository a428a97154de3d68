"""What is stored of one run."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from cspbench.records.drawing import Drawing
from cspbench.result import Result

FORMAT_VERSION = 2
NO_TOUR = "no_tour"  # a key of `Result.statistics`: the run has proved that there is none


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where a record came from. It holds no host name, user name or path."""

    cspbench_version: str
    solver_version: str
    cpu: str
    date: str
    peak_memory_mb: float | None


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

    @property
    def format_version(self) -> int:
        """The earliest that holds it. In version 1 bounds are lengths, and tours are cycles."""
        is_path = self.drawing is not None and self.drawing.is_path
        return 2 if is_path or has_budget(self.result) else 1


def has_budget(result: Result) -> bool:
    """Say whether a result's bounds are on the weight left unserved."""
    return result.served is not None or result.served_bound is not None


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
