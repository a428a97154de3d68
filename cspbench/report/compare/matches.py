"""Two methods on the cases that both ran, put on an equal footing as far as their records allow."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cspbench.printable import printable
from cspbench.report.model import wording
from cspbench.report.model.grid import Column, Grid, length_of_limit
from cspbench.result import Result

Runs = Sequence[Result]  # of one method on one case, over its seeds


@dataclass(frozen=True)
class Side:
    """A column of an experiment. `remark` tells it from its namesake in another."""

    grid: Grid
    column: Column
    remark: str = ""

    @property
    def title(self) -> str:
        return self.column.title + self.remark

    @cached_property
    def runs(self) -> dict[str, list[Result]]:
        """By fingerprint, so that a renamed copy is no further sample. Without the interrupted."""
        found: dict[str, list[Result]] = {}
        for record in self.column.records:
            if record.result.status != "interrupted":
                found.setdefault(record.fingerprint, []).append(record.result)
        return found

    @cached_property
    def best_tours(self) -> dict[str, float]:
        return {c.fingerprint: c.best_ub for c in self.grid.cases if c.best_ub is not None}

    def cpus(self, fingerprints: set[str]) -> set[str]:
        return {r.provenance.cpu for r in self.column.records if r.fingerprint in fingerprints}


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One case: both sides' runs, as they stood at the shortest of their limits."""

    runs: tuple[Runs, Runs]
    limit: float
    best_ub: float | None


@dataclass(frozen=True, kw_only=True)
class Match:
    """`caveats` are the ways in which more than the method differs between the sides."""

    sides: tuple[Side, Side]
    samples: Sequence[Sample]
    caveats: Sequence[str]

    @property
    def proved(self) -> list[int]:
        return [sum(is_proved(sample.runs[side]) for sample in self.samples) for side in (0, 1)]

    def count(self, *statuses: str) -> list[int]:
        """Return how many runs of each side ended in these ways."""
        return [
            sum(run.status in statuses for sample in self.samples for run in sample.runs[side])
            for side in (0, 1)
        ]


def matches(pairs: Iterable[tuple[Side, Side]]) -> list[Match]:
    """Return a match for each pair that has a case in common."""
    found = []
    for a, b in pairs:
        if shared := [fingerprint for fingerprint in a.runs if fingerprint in b.runs]:
            samples = [_sample(a, b, fingerprint) for fingerprint in shared]
            found.append(Match(sides=(a, b), samples=samples, caveats=[*_caveats(a, b, shared)]))
    return found


def is_proved(runs: Runs) -> bool:
    return all(run.status == "optimal" for run in runs)


def _sample(a: Side, b: Side, fingerprint: str) -> Sample:
    limit = min(_limits(a, b, fingerprint))
    tours = (side.best_tours[fingerprint] for side in (a, b) if fingerprint in side.best_tours)
    best_ub = min(tours, default=None)
    first, second = ([_judged(r, limit, best_ub) for r in s.runs[fingerprint]] for s in (a, b))
    return Sample(runs=(first, second), limit=limit, best_ub=best_ub)


def _limits(a: Side, b: Side, fingerprint: str) -> set[float]:
    """Return the limits that the runs stand for, up to the longest that any of them had."""
    runs = [(side.column, run) for side in (a, b) for run in side.runs[fingerprint]]
    longest = max(length_of_limit(run.time_limit) for _, run in runs)
    return {min(column.limit_of(run), longest) for column, run in runs}


def _judged(run: Result, limit: float, best_ub: float | None) -> Result:
    """Take from a run a bound that a tour disproves, and all that it found after `limit`."""
    if (run.lb or 0) > (math.inf if best_ub is None else best_ub):
        return replace(run, status="error")
    if run.seconds > limit and run.time_limit != limit:
        in_time = [moment for moment in run.history if (moment[0] or 0) <= limit]
        _, lb, ub = in_time[-1] if in_time else (0, None, None)
        return replace(run, status="time_limit", lb=lb, ub=ub)
    return run


def _caveats(a: Side, b: Side, shared: Sequence[str]) -> Iterator[str]:
    if unequal := sum(len(_limits(a, b, fingerprint)) > 1 for fingerprint in shared):
        yield (
            f"The time limits differ on {wording.counted(unequal, 'case')}. There both sides are "
            "cut to the shortest, and a later proof counts as a time-out."
        )
    setups = a.column.setup, b.column.setup
    if len(solvers := sorted({wording.solver_name(setup.solver) for setup in setups})) > 1:
        yield f"The solvers differ: {wording.listed(solvers)}."
    if len(threads := sorted({setup.threads for setup in setups})) > 1:
        yield f"The thread counts differ: {wording.listed(map(str, threads))}."
    if len(cpus := sorted(a.cpus(set(shared)) | b.cpus(set(shared)))) > 1:
        yield f"The processors differ: {'; '.join(map(printable, cpus))}."
    if any(len(a.runs[fingerprint]) != len(b.runs[fingerprint]) for fingerprint in shared):
        yield "The numbers of seeds differ, and a case is proved only if every seed proves it."
