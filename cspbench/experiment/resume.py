"""Which stored record, if any, makes a job needless."""

import json
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cspbench.errors import CheckError
from cspbench.experiment.job import Job
from cspbench.instance.model import Instance
from cspbench.methods.result_check import checked_tour
from cspbench.records.record import Record
from cspbench.result import Result


@dataclass(frozen=True)
class Stored:
    path: Path
    record: Record

    def is_named_as(self, job: Job) -> bool:
        result = self.record.result
        return (result.instance, result.k) == (job.instance.name, job.instance.k)


class Shelf:
    """An experiment's records, by all that a job must share with one that stands for it.

    Attributes:
        versions: Those of each method that has records.
        cases: The fingerprint and the method of each record.
        earlier: For each name and k that an earlier release ran, the fingerprints of its records.
        false: For each job that was looked for, the records that failed their check.
    """

    def __init__(self, files: Sequence[tuple[Path, Record]]) -> None:
        self.versions: dict[str, set[str]] = {}
        self.cases: set[tuple[str, str]] = set()
        self.earlier: dict[tuple[str, int | None], set[str]] = {}
        self.false: dict[Job, list[Path]] = {}
        self.solvers: set[str] = set()
        self._stored: dict[tuple[object, ...], list[Stored]] = {}
        for path, record in files:
            result = record.result
            key = _key(record.fingerprint, result, record.method_version, record.parameters)
            self._stored.setdefault(key, []).append(Stored(path, record))
            self.cases.add((record.fingerprint, result.method))
            if record.is_finished:
                self.versions.setdefault(result.method, set()).add(record.method_version)
                self.solvers.add(result.solver)
            if record.seal is None:
                self.earlier[result.instance, result.k] = set()
        for _, record in files:
            self.earlier.get((record.result.instance, record.result.k), set()).add(
                record.fingerprint
            )

    def find(self, job: Job, *, any_solver: bool) -> Stored | None:
        """Return a record that stands for the job, if possible one under the job's own name."""
        wanted = job.empty_result("interrupted")
        key = _key(job.instance.fingerprint, wanted, job.method.version, job.stored_parameters)
        standing = [
            stored
            for stored in self._stored.get(key, ())
            if (any_solver or stored.record.result.solver == job.settings.solver)
            and _fits_limits(stored.record, job)
            and self._holds(stored, job)
            and (stored.path.with_suffix(".cert").is_file() or not job.settings.certify)
        ]
        return max(standing, key=lambda s: (s.is_named_as(job), s.record.is_finished), default=None)

    def _holds(self, stored: Stored, job: Job) -> bool:
        try:
            check_record(stored.record, job.instance)
        except CheckError as fault:  # The record was edited, or the vertices have other labels now.
            warnings.warn(f"{stored.path}: {fault}, so it does not stand for its run", stacklevel=2)
            self.false.setdefault(job, []).append(stored.path)
            return False
        return True


def _key(
    fingerprint: str, result: Result, version: str, parameters: Mapping[str, Any]
) -> tuple[object, ...]:
    text = json.dumps(dict(parameters), sort_keys=True)
    return fingerprint, result.method, version, text, result.seed, result.threads


def _fits_limits(record: Record, job: Job) -> bool:
    result, limit = record.result, job.settings.time_limit
    if result.status == "optimal" and (limit is None or result.seconds <= limit):
        return True
    if result.time_limit != limit:
        return False
    if result.status == "memory_limit" and job.memory_limit_mb and record.memory_limit_mb:
        return job.memory_limit_mb <= record.memory_limit_mb
    return record.is_finished


def check_record(record: Record, instance: Instance) -> None:
    """Raise `CheckError` unless a record says of its tour what is true, and what it first said."""
    checked_tour(instance, record.result)
    if record.is_altered:
        raise CheckError("its tour or its bounds were edited after the run")
