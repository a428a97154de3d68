"""Which stored record, if any, makes a job needless."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cspbench.errors import CheckError
from cspbench.experiment.job import Job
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
    """An experiment's records, by all that a job must share with one that stands for it."""

    def __init__(self, files: Iterable[tuple[Path, Record]]) -> None:
        self.solvers: set[str] = set()
        self._stored: dict[tuple[object, ...], list[Stored]] = {}
        for path, record in files:
            result = record.result
            key = _key(record.fingerprint, result, record.method_version, record.parameters)
            self._stored.setdefault(key, []).append(Stored(path, record))
            if record.is_finished:
                self.solvers.add(result.solver)

    def find(self, job: Job, *, any_solver: bool) -> Stored | None:
        """Return a record that stands for the job, if possible one under the job's own name."""
        wanted = job.empty_result("interrupted")
        key = _key(job.instance.fingerprint, wanted, job.method.version, job.stored_parameters)
        standing = [
            stored
            for stored in self._stored.get(key, ())
            if (any_solver or stored.record.result.solver == job.settings.solver)
            and _fits_limits(stored.record, job)
            and _has_what_is_wanted(stored, job)
        ]
        return max(standing, key=lambda s: (s.is_named_as(job), s.record.is_finished), default=None)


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


def _has_what_is_wanted(stored: Stored, job: Job) -> bool:
    if job.settings.certify and not stored.path.with_suffix(".cert").is_file():
        return False
    try:
        checked_tour(job.instance, stored.record.result)
    except CheckError:  # The vertices have other labels now, or the record was altered.
        return False
    return True
