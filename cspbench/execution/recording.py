"""From what a run's process said to a checked record."""

from dataclasses import replace

from cspbench.errors import CheckError
from cspbench.execution.drawing import make_drawing
from cspbench.execution.provenance import anonymous
from cspbench.experiment.job import Job
from cspbench.methods.result_check import checked_tour
from cspbench.records.record import Provenance, Record, seal_of, seal_of_bound
from cspbench.result import Result


def make_record(job: Job, result: Result, provenance: Provenance, error: str | None) -> Record:
    """Check the result apart from the process that made it. One that fails becomes an error."""
    try:
        tour = checked_tour(job.instance, result)
    except CheckError as fault:
        tour, error = None, str(fault)
        result = replace(job.empty_result("error"), seconds=result.seconds)
    is_random = job.origin is not None and job.origin.family is not None  # There are hundreds.
    return Record(
        identity=job.identity,
        experiment=job.experiment,
        fingerprint=job.instance.fingerprint,
        parameters=job.stored_parameters,
        method_version=job.method.version,
        origin=job.origin,
        seal=seal_of(job.instance.fingerprint, result),
        lb_seal=seal_of_bound(job.instance.fingerprint, result) if result.certificate else None,
        result=replace(result, seconds=round(result.seconds, 6)),
        provenance=provenance,
        drawing=None if tour is None or is_random else make_drawing(job.instance, tour),
        error=None if error is None else anonymous(error),
        memory_limit_mb=job.memory_limit_mb,
    )
