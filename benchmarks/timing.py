"""Timed runs, one to a core, in fresh processes for each series.

Those may import an earlier cspbench, so this module does not import it at the top.
"""

import io
import resource
import subprocess
import sys
import tarfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import Any

OURS = "CSP-Priced"
CP_SAT = "CP-SAT"
ROOT = Path(__file__).resolve().parent.parent

Case = Callable[[], Any]  # makes an instance, in the process that solves it


@dataclass(frozen=True)
class Timing:
    case: str
    is_proved: bool
    lb: float | None
    ub: float | None
    seconds: float
    nodes: int | None
    check_seconds: float | None
    peak_mb: float = 0.0  # of its process so far
    is_served: bool = False  # the bounds are on the weight served, so `lb` is the tour's

    @property
    def gap(self) -> float:
        return 100 * (self.ub - self.lb) / self.lb if self.lb and self.ub else float("inf")


def measure(
    cases: Sequence[Case],
    limit: float,
    method: str = OURS,
    commit: str | None = None,
    jobs: int = 1,
    **options: Any,
) -> list[Timing]:
    """Solve with a commit's code, or with this checkout's, and then check any certificates."""
    from cspbench.execution.local.memory import peak_mb

    print(f"{method} of {commit or 'this checkout'} on {len(cases)} instances", file=sys.stderr)
    source, timings = source_of(commit), []
    # Apart also because OR-Tools bundles libraries that clash with other solvers' copies.
    with ProcessPoolExecutor(jobs, get_context("spawn"), _import_from, (source,)) as processes:
        run = partial(_time, method=method, limit=limit, options=options, check=commit is None)
        for timing, usage in processes.map(run, cases):
            timings.append(replace(timing, peak_mb=peak_mb(usage)))
            print(timings[-1], file=sys.stderr)
    return timings


def load(*arguments: Any, **options: Any) -> Any:
    """Call `cspbench.load` by its public name, which a pickle of the function would not keep."""
    import cspbench

    return cspbench.load(*arguments, **options)


def source_of(commit: str | None) -> Path:
    if commit is None:
        return ROOT
    folder = ROOT / "build" / "commits" / commit
    if not folder.exists():
        paths = ["cspbench", "configs", "instances"]
        archive = subprocess.check_output(["git", "archive", commit, *paths], cwd=ROOT)
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
    return folder


def _import_from(source: Path) -> None:
    sys.path.insert(0, str(source))
    import cspbench

    assert Path(cspbench.__file__).parent.parent == source


def _time(
    case: Case, method: str, limit: float, options: dict[str, Any], check: bool
) -> tuple[Timing, resource.struct_rusage]:
    import cspbench

    instance, nodes, check_seconds = case(), None, None
    if method == CP_SAT:
        from benchmarks import cpsat

        is_proved, lb, ub, seconds = cpsat.solve(instance, limit)
    else:
        result = cspbench.solve(instance, method, time_limit=limit, solver="scip", **options)
        is_proved, lb, ub = result.status == "optimal", result.lb, result.ub
        seconds, nodes = result.seconds, result.nodes
        if check and result.certificate:
            started = time.monotonic()
            lb = cspbench.verify(instance, result.certificate).lb
            check_seconds, is_proved = time.monotonic() - started, is_proved and lb == ub
    if is_served := getattr(instance, "budget", None) is not None:
        total = instance.weight_in_user_units(instance.total_weight)
        lb, ub = None if ub is None else total - ub, total - (lb or 0)
    name = instance.name if instance.k is None else f"{instance.name}, k = {instance.k}"
    timing = Timing(name, is_proved, lb, ub, seconds, nodes, check_seconds, is_served=is_served)
    return timing, resource.getrusage(resource.RUSAGE_SELF)
