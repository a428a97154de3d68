"""What is stored of one run."""

import hashlib
import json
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from cspbench.records.drawing import Drawing
from cspbench.result import Amount, Result

NO_TOUR = "no_tour"  # a key of `Result.statistics`: the run has proved that there is none


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """Where a record came from. It holds no host name, user name or path."""

    cspbench_version: str
    solver_version: str
    cpu: str
    date: str
    peak_memory_mb: Amount | None


@dataclass(frozen=True, kw_only=True)
class Origin:
    """How a config asked for an instance. The instance's own name is made from this.

    Attributes:
        name: That of the file or of the config's entry, or the kind of a random instance.
        options: The instance options besides k, as JSON values. A random instance has its `n`.
        family: For a random instance, the name of the row that it shares with the others.
    """

    name: str
    options: Mapping[str, Any] = field(default_factory=dict)
    family: str | None = None


@dataclass(frozen=True, kw_only=True)
class Record:
    """One run: its identity, its result and its provenance.

    Attributes:
        method_version: A digest of a user's files, or a plugin's version. Empty for our methods.
        origin: None before format 3.
        seal: What `seal_of` gave when the tour was checked. None before format 3.
        lb_seal: What `seal_of_bound` gave, if a certificate came with the run.
    """

    identity: str
    experiment: str
    fingerprint: str
    parameters: Mapping[str, Any]
    method_version: str = ""
    origin: Origin | None = None
    seal: str | None = None
    lb_seal: str | None = None
    error: str | None = None
    memory_limit_mb: Amount | None = None
    result: Result
    provenance: Provenance
    drawing: Drawing | None = None

    @property
    def is_finished(self) -> bool:
        """Whether the run came to its own end, or to its time limit."""
        return self.result.status in ("optimal", "feasible", "time_limit")

    @property
    def is_sealed(self) -> bool:
        """Whether its tour and `ub` are still those that were checked against its instance."""
        return self.seal == seal_of(self.fingerprint, self.result)

    @property
    def is_altered(self) -> bool:
        """Whether its tour, its `ub` or a certified `lb` is seen to have been edited."""
        if self.lb_seal and self.lb_seal != seal_of_bound(self.fingerprint, self.result):
            return True
        return self.seal is not None and not self.is_sealed


def has_budget(result: Result) -> bool:
    """Say whether a result's bounds are on the weight left unserved."""
    return result.objective == "unserved"


def seal_of(fingerprint: str, result: Result) -> str:
    """Digest what the check of a tour vouches for. It shows an edit, and is no signature."""
    values = _floats(result.ub, result.served)
    return _digest([fingerprint, result.objective, result.tour, result.rounds, *values])


def seal_of_bound(fingerprint: str, result: Result) -> str:
    return _digest([fingerprint, *_floats(result.lb, result.served_bound)])


def run_identity(
    *,
    fingerprint: str,
    method: str,
    parameters: Mapping[str, Any],
    solver: str,
    seed: int,
    time_limit: float | None,
    threads: int = 1,
    method_version: str = "",
) -> str:
    """Digest all that decides a run, so that a repeat of a stored run takes its file."""
    limit = None if time_limit is None else float(time_limit)
    shaping = dict(parameters) | ({} if threads == 1 else {"threads": threads})
    version = [method_version] if method_version else []
    return _digest([fingerprint, method, shaping, solver, seed, limit, *version])


def _floats(*values: float | None) -> list[float | None]:
    """A program that rewrites JSON may turn 5.0 into 5, and that is no edit."""
    return [None if value is None else float(value) for value in values]


def _digest(values: list[Any]) -> str:
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:16]
