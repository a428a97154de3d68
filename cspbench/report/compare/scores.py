"""How one method did on one instance, over its seeds, for comparing it with another."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean

from cspbench.report.model.cases import Case
from cspbench.report.model.columns import Column
from cspbench.report.model.grid import Grid
from cspbench.report.model.rows import shown_gap
from cspbench.result import Result

SHIFT = 1  # seconds


@dataclass(frozen=True, kw_only=True)
class Score:
    """Means over the seeds. `proved` needs every seed, and so does each bound."""

    proved: bool
    seconds: float
    gap: float | None
    lb: float | None = None
    ub: float | None = None
    failed: bool = False
    limit: float = math.inf  # the shortest that the seeds stand for


def scores(grid: Grid, column: Column) -> dict[str, Score]:
    """Return a column's scores by fingerprint. An interrupted run counts as not yet made."""
    found = {}
    for case in grid.cases:
        if results := [r for r in column.results(case) if r.status != "interrupted"]:
            found[case.fingerprint] = _score(case, results, min(map(column.limit_of, results)))
    return found


def shifted_geometric_mean(figures: Iterable[float], shift: float = SHIFT) -> float:
    return math.exp(fmean(math.log(figure + shift) for figure in figures)) - shift


def _score(case: Case, results: Sequence[Result], limit: float) -> Score:
    bounds = [None if result.status == "error" else result.lb for result in results]
    return Score(
        proved=all(result.status == "optimal" for result in results),
        seconds=fmean(map(_charged_seconds, results)),
        gap=_mean([None if r.status == "error" else shown_gap(r, case.best_ub) for r in results]),
        lb=_mean(bounds),
        ub=_mean([result.ub for result in results]),
        failed=any(result.status == "error" for result in results),
        limit=limit,
    )


def _charged_seconds(result: Result) -> float:
    """Charge a run that broke off with its whole limit, so that a crash does not look fast."""
    if result.status in ("error", "memory_limit"):
        return max(result.seconds, result.time_limit or 0)
    return result.seconds


def _mean(figures: Sequence[float | None]) -> float | None:
    values = [figure for figure in figures if figure is not None]
    if len(values) < len(figures):
        return None
    return values[0] if len(set(values)) == 1 else fmean(values)
