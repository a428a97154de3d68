"""Timed runs, one at a time, in a fresh process for each series."""

import resource
import sys
from collections.abc import Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from multiprocessing import get_context

import cspbench

CP_SAT = "CP-SAT"


@dataclass(frozen=True)
class Timing:
    case: str
    is_proved: bool
    lb: float | None
    ub: float | None
    seconds: float
    nodes: int | None
    peak_mb: float  # of the series so far


def measure(
    instances: Sequence[cspbench.Instance], method: str, limit: float, certify: bool = False
) -> list[Timing]:
    print(f"{method} on {len(instances)} instances", file=sys.stderr, flush=True)
    # Apart, because OR-Tools bundles libraries that clash with other solvers' copies.
    with ProcessPoolExecutor(1, mp_context=get_context("spawn")) as process:
        return [process.submit(_time, i, method, limit, certify).result() for i in instances]


def _time(instance: cspbench.Instance, method: str, limit: float, certify: bool) -> Timing:
    nodes = None
    if method == CP_SAT:
        from benchmarks import cpsat

        is_proved, lb, ub, seconds = cpsat.solve(instance, limit)
    else:
        result = cspbench.solve(instance, method, time_limit=limit, solver="scip", certify=certify)
        is_proved, lb, ub = result.status == "optimal", result.lb, result.ub
        seconds, nodes = result.seconds, result.nodes
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    peak_mb = peak / (2**20 if sys.platform == "darwin" else 2**10)
    return Timing(f"{instance.name}, k = {instance.k}", is_proved, lb, ub, seconds, nodes, peak_mb)
