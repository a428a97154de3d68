"""CSP-Fleet's benchmark: `python -m benchmarks.fleet --reference FOLDER [GROUP]...`.

Each run is added to a file under build/fleet/ as it ends. The file is named for the solver's
source, and the runs that it already has are not made again.
"""

import hashlib
import json
import math
import resource
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import asdict, dataclass, replace
from itertools import groupby
from multiprocessing import get_context
from pathlib import Path
from statistics import mean, median

import click

import cspbench
from benchmarks.fleet_cases import GROUPS, FleetCase, fleet_cases
from benchmarks.tables import show
from benchmarks.timing import ROOT
from cspbench.execution.local.memory import peak_mb

_EARLY = 10  # seconds, after which the plans are compared with the published ones
_HEADINGS = {"small": "Up to 50 stops", "large": "100 stops"}


@dataclass(frozen=True)
class Measured:
    case: str
    limit: float
    is_proved: bool
    lb: float | None
    ub: float | None
    rounds: int
    seconds: float
    first_plan_seconds: float | None
    early_ub: float | None
    peak_mb: float  # of its process so far
    check_seconds: float  # for its certificate

    @property
    def gap(self) -> float:
        return 100 * (self.ub - self.lb) / self.lb if self.lb and self.ub else math.inf


def report(folder: Path, at_most: float, jobs: int, groups: Sequence[str] = GROUPS) -> None:
    """Make the missing runs, and print the tables."""
    cases = [replace(c, limit=min(c.limit, at_most)) for c in fleet_cases(folder)]
    cases = [case for case in cases if case.group in groups]
    runs = list(zip(cases, resume(cases, jobs), strict=True))
    if published := [(case, run) for case, run in runs if case.published]:
        _against_published(published)
    if others := [run for case, run in runs if not case.published]:
        each(others)


def resume(cases: Sequence[FleetCase], jobs: int) -> list[Measured]:
    files = [p for part in ("fleet", "proof") for p in (ROOT / "cspbench" / part).rglob("*.py")]
    source = b"".join(p.read_bytes() for p in sorted(files))
    path = ROOT / "build" / "fleet" / f"{hashlib.sha256(source).hexdigest()[:12]}.jsonl"
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("a+", encoding="utf-8", buffering=1) as file:
        file.seek(0)
        stored = [Measured(**json.loads(line)) for line in file]
        done = {(run.case, run.limit): run for run in stored}
        for run in _measure([c for c in cases if (c.name, c.limit) not in done], jobs):
            done[run.case, run.limit] = run
            file.write(json.dumps(asdict(run)) + "\n")
            click.echo(f"{run.case}: {run.lb} to {run.ub} in {run.seconds:.1f} s", err=True)
    return [done[case.name, case.limit] for case in cases]


def _measure(cases: Sequence[FleetCase], jobs: int) -> Iterator[Measured]:
    with ProcessPoolExecutor(jobs, get_context("spawn")) as processes:
        yield from processes.map(_solve, cases)


def _solve(case: FleetCase) -> Measured:
    instance = case.make()
    result = cspbench.solve(instance, time_limit=case.limit, seed=case.seed, certify=True)
    peak, started = peak_mb(resource.getrusage(resource.RUSAGE_SELF)), time.monotonic()
    if (proved := cspbench.verify(instance, result.certificate or b"").lb) != result.lb:
        raise click.ClickException(f"{case.name}: it reports {result.lb}, but proves {proved}")
    plans = [(seconds, ub) for seconds, _, ub in result.history if ub is not None]
    return Measured(
        case=case.name,
        limit=case.limit,
        is_proved=result.status == "optimal",
        lb=result.lb,
        ub=result.ub,
        rounds=len(result.rounds or ()),
        seconds=result.seconds,
        first_plan_seconds=plans[0][0] if plans else None,
        early_ub=min((ub for seconds, ub in plans if seconds <= _EARLY), default=None),
        peak_mb=peak,
        check_seconds=time.monotonic() - started,
    )


def _against_published(runs: Sequence[tuple[FleetCase, Measured]]) -> None:
    rows = []
    for group, pairs in groupby(
        sorted(runs, key=lambda p: GROUPS.index(p[0].group)), lambda p: p[0].group
    ):
        cases, found = zip(*pairs, strict=True)
        excess = [
            100 * ((run.early_ub or math.inf) / case.published[1] - 1)
            for case, run in zip(cases, found, strict=True)
        ]
        seconds = [run.seconds for run in found]
        counts = len(found), f"{cases[0].limit:g}", sum(run.is_proved for run in found)
        times = f"{median(seconds):.2f}", f"{max(seconds):.1f}", longest_check(found)
        early = sum(share <= 0 for share in excess), f"{max(excess):.2f}"
        rows.append(
            [_HEADINGS[group], *counts, f"{mean(r.gap for r in found):.2f}", *times, *early]
        )
    headers = ["", "Cases", "Limit", "Proved", "Mean gap in %", "Median seconds", "Longest"]
    headers.append("Longest check")
    show(rows, [*headers, f"At the published value in {_EARLY} s", "Most above it, in %"])
    differing = [(case, run) for case, run in runs if (run.lb, run.ub) != case.published]
    rows = [[case.name, run.lb, run.ub, *case.published] for case, run in differing]
    show(rows, ["Where the bounds differ", "LB", "UB", "Published LB", "Published UB"])
    for case, run in differing:
        if (run.lb or 0) > case.published[1] or (run.ub or math.inf) < case.published[0]:
            raise click.ClickException(f"the run contradicts a published bound on {case.name}")


def longest_check(runs: Sequence[Measured]) -> str:
    return f"{max(run.check_seconds for run in runs):.1f}"


def each(runs: Sequence[Measured]) -> None:
    rows = []
    for run in runs:
        first = "" if run.first_plan_seconds is None else f"{run.first_plan_seconds:.1f}"
        bounds = run.lb, run.ub, f"{run.gap:.2f}"
        times = first, f"{run.seconds:.1f}", f"{run.check_seconds:.1f}"
        rows.append([run.case, *bounds, run.rounds, *times, round(run.peak_mb)])
    headers = ["Instance", "LB", "UB", "Gap in %", "Rounds", "First plan", "Seconds", "Check"]
    show(rows, [*headers, "Peak MB"])


def command(run: Callable[..., None], every_group: Sequence[str]) -> click.Command:
    @click.command()
    @click.argument("groups", nargs=-1, type=click.Choice(every_group))
    @click.option("--reference", required=True, type=click.Path(exists=True, path_type=Path))
    @click.option("--at-most", default=600.0, metavar="SECONDS", help="Cut longer limits to this.")
    @click.option("--jobs", type=click.IntRange(1), default=1, help="Runs at once.")
    def main(groups: tuple[str, ...], reference: Path, at_most: float, jobs: int) -> None:
        """Run the named groups of cases, or all."""
        run(reference, at_most, jobs, groups or every_group)

    return main


if __name__ == "__main__":
    command(report, GROUPS)()
