"""From what a run's process said to a checked record."""

from dataclasses import replace

import numpy as np

from cspbench.errors import CheckError
from cspbench.execution.provenance import anonymous
from cspbench.experiment.job import Job
from cspbench.methods.result_check import checked_tour
from cspbench.problem.instance import Instance
from cspbench.records.record import Drawing, Provenance, Record
from cspbench.result import Result

_DRAWING_DIGITS = 6


def make_record(job: Job, result: Result, provenance: Provenance, error: str | None) -> Record:
    """Check the result apart from the process that made it. One that fails becomes an error."""
    try:
        tour = checked_tour(job.instance, result)
    except CheckError as fault:
        tour, error = None, str(fault)
        result = replace(job.empty_result("error"), seconds=result.seconds)
    return Record(
        identity=job.identity,
        experiment=job.experiment,
        fingerprint=job.instance.fingerprint,
        parameters=job.stored_parameters,
        result=replace(result, seconds=round(result.seconds, 6)),
        provenance=provenance,
        drawing=None if tour is None else _draw(job.instance, tour),
        error=None if error is None else anonymous(error),
        memory_limit_mb=job.memory_limit_mb,
    )


def _draw(instance: Instance, tour: list[int]) -> Drawing | None:
    if instance.coordinates is None:
        return None
    points = instance.coordinates[:, :2]
    radii = [np.linalg.norm(points[instance.covers[v]] - points[v], axis=1).max() for v in tour]
    extent = float(np.ptp(points, axis=0).max()) or 1.0
    decimals = max(0, _DRAWING_DIGITS - 1 - int(np.floor(np.log10(extent))))

    def short(value: float) -> float:
        rounded = round(float(value), decimals)
        return int(rounded) if rounded.is_integer() else rounded

    return Drawing(
        points=[(short(x), short(y)) for x, y in points.tolist()],
        tour=tour,
        radii=[short(radius) for radius in radii],
    )
