"""What --exactly-once asks of the cover sets."""

from collections.abc import Sequence

import numpy as np

from cspbench.errors import InputError, NoTourError
from cspbench.label import Label
from cspbench.problem.model import Problem
from cspbench.reading.source import Source, quote


def check_clusters(source: Source, labels: Sequence[Label], problem: Problem) -> None:
    """Check that the cover sets are disjoint clusters, each of which one visit can serve."""
    covers, demands = problem.covers, problem.demands

    def told(fault: str, *vertices: int) -> str:
        named = (quote(labels[vertex]) for vertex in vertices)
        return source.message(f"with --exactly-once, {fault.format(*named)}")

    for odd in np.flatnonzero(demands != 1).tolist():
        raise InputError(told(f"every demand must be 1, but that of {{}} is {demands[odd]}", odd))
    # A cluster goes by the first of its stops.
    cluster = np.full(len(labels), -1)
    for stop in range(len(covers) - 1, -1, -1):
        cluster[covers[stop]] = stop
    for stop, row in enumerate(covers):
        if (row != (cluster == cluster[stop])).any():
            fault = "the cover sets must be disjoint clusters, but that of {} is none"
            raise InputError(told(fault, stop))
    for lost in np.flatnonzero(cluster < 0).tolist():
        raise NoTourError(told("no tour exists: the cluster of {} has no vertex to visit", lost))
    taken: dict[int, int] = {}
    for stop in problem.required:
        if (other := taken.setdefault(int(cluster[stop]), stop)) != stop:
            fault = "no tour exists: {} and {} are both required, and share a cluster"
            raise NoTourError(told(fault, other, stop))
