"""Two methods on the cases that both ran, put on an equal footing as far as their records allow."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from cspbench.printable import printable
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.columns import Column, length_of_limit
from cspbench.report.model.grid import Grid
from cspbench.report.model.quality import as_of, within_limit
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
                found.setdefault(record.fingerprint, []).append(within_limit(record.result))
        return found

    @cached_property
    def cases(self) -> dict[str, Case]:
        return {case.fingerprint: case for case in self.grid.cases}

    def cpus(self, fingerprints: set[str]) -> set[str]:
        return {r.provenance.cpu for r in self.column.records if r.fingerprint in fingerprints}


@dataclass(frozen=True, kw_only=True)
class Sample:
    """One case: each side's runs, as they stood at the shortest of their limits."""

    runs: Sequence[Runs]
    limit: float
    best_ub: float | None
    total: float | None  # the weight that there is to serve under a budget


@dataclass(frozen=True, kw_only=True)
class Match:
    """`caveats` are the ways in which more than the method differs between the sides."""

    sides: tuple[Side, Side]
    samples: Sequence[Sample]
    caveats: Sequence[str]

    @property
    def has_heuristic(self) -> bool:
        return any(side.column.is_heuristic for side in self.sides)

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
            samples = [sample_of((a, b), fingerprint) for fingerprint in shared]
            found.append(Match(sides=(a, b), samples=samples, caveats=[*_caveats(a, b, shared)]))
    return found


def is_proved(runs: Runs) -> bool:
    return all(run.status == "optimal" for run in runs)


def sample_of(sides: Sequence[Side], fingerprint: str) -> Sample:
    limit = min(_limits(sides, fingerprint))
    cases = [side.cases[fingerprint] for side in sides]
    best_ub = min((case.best_ub for case in cases if case.best_ub is not None), default=None)
    return Sample(
        runs=[[_judged(run, limit, best_ub) for run in side.runs[fingerprint]] for side in sides],
        limit=limit,
        best_ub=best_ub,
        total=next((case.total for case in cases if case.total is not None), None),
    )


def _limits(sides: Sequence[Side], fingerprint: str) -> set[float]:
    """Return the limits that the runs stand for, up to the longest that any of them had."""
    runs = [(side.column, run) for side in sides for run in side.runs[fingerprint]]
    longest = max(length_of_limit(run.time_limit) for _, run in runs)
    return {min(column.limit_of(run), longest) for column, run in runs}


def _judged(run: Result, limit: float, best_ub: float | None) -> Result:
    """Take from a run a bound that a tour disproves, and all that it found after `limit`."""
    if (run.lb or 0) > (math.inf if best_ub is None else best_ub):
        return replace(run, status="error")
    if run.seconds > limit and run.time_limit != limit:
        return as_of(run, limit)
    return run


def _caveats(a: Side, b: Side, shared: Sequence[str]) -> Iterator[str]:
    if unequal := sum(len(_limits((a, b), fingerprint)) > 1 for fingerprint in shared):
        yield (
            f"The time limits differ on {wording.counted(unequal, 'case')}. There both sides are "
            "cut to the shortest, and a later tour or proof does not count."
        )
    setups = a.column.setup, b.column.setup
    are_exact = not (a.column.is_heuristic or b.column.is_heuristic)
    solvers = {wording.solver_name(s.solver) for s in setups if s.solver not in wording.NO_SOLVER}
    if are_exact and len(solvers) > 1:
        yield f"The solvers differ: {wording.listed(sorted(solvers))}."
    if len(threads := sorted({setup.threads for setup in setups})) > 1:
        yield f"The thread counts differ: {wording.listed(map(str, threads))}."
    if len(cpus := sorted(a.cpus(set(shared)) | b.cpus(set(shared)))) > 1:
        yield f"The processors differ: {'; '.join(map(printable, cpus))}."
    if are_exact and any(len(a.runs[case]) != len(b.runs[case]) for case in shared):
        yield "The numbers of seeds differ, and a case is proved only if every seed proves it."
