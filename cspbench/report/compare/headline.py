"""What a reader asks first: what is proved, what is open, what failed, and what the paper had."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from cspbench.records.record import NO_TOUR
from cspbench.report.compare.against_paper import (
    PAPER_BEST,
    newly_closed,
    our_setting,
    proof_counts,
    tallies,
)
from cspbench.report.compare.matches import Side
from cspbench.report.compare.scores import scores
from cspbench.report.compare.tours import summary
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.details import failures
from cspbench.report.model.grid import Grid
from cspbench.report.model.listing import Listing
from cspbench.report.model.published import PAPER_SETTING
from cspbench.report.model.rows import by_instance, gap, result_contradictions
from cspbench.result import Result


@dataclass(frozen=True, kw_only=True)
class Standing:
    """Of the paper's cases here, how many any method proves: ours, and the paper's."""

    cases: int
    ours: int
    paper_in_our_limit: int
    paper: int
    by_method: Listing
    newly_closed: Sequence[str]


@dataclass(frozen=True, kw_only=True)
class Headline:
    """A case is an instance with its cover. One whose bounds contradict is `disputed`.

    Attributes:
        reached: On how many cases a run has the best known tour.
        tours: If there is a heuristic, how good each method's are.
    """

    cases: int
    proved: int
    disputed: int
    reached: int
    has_exact_method: bool
    tours: Listing | None
    open: Listing
    failed: Sequence[tuple[str, int]]  # standing runs, by how they ended
    failures: Listing
    paper: Standing | None


def headline(grids: Sequence[Grid], grid: Grid) -> Headline:
    """Sum up the experiments, which `grid` pools."""
    cases = {case.fingerprint: case for case in grid.cases}
    proved, disputed, reached, still_open = set(), 0, 0, []
    for fingerprint, records in by_instance(grid.records).items():
        results = [record.result for record in records]
        reached += any(cases[fingerprint].excess(result.ub) == 0 for result in results)
        if result_contradictions(results, fingerprint, grid.known.get(fingerprint, ())):
            disputed += 1
        elif any(result.status == "optimal" for result in results):
            proved.add(fingerprint)
        elif not any(NO_TOUR in result.statistics for result in results):
            still_open.append(_open_row(cases[fingerprint], results))
    failed = Counter(r.result.status for g in grids for r in g.standing if not r.is_finished)
    is_budgeted = any(case.has_budget for case in grid.cases)
    but = ", or under a budget in per cent of the most that can be served" if is_budgeted else ""
    sides = [Side(grid, column) for column in grid.columns]
    are_heuristic = [column.is_heuristic for column in grid.columns]
    return Headline(
        cases=len(cases),
        proved=len(proved),
        disputed=disputed,
        reached=reached,
        has_exact_method=not all(are_heuristic),
        tours=summary(grid.label, sides) if any(are_heuristic) else None,
        open=Listing(
            title="Open cases",
            headings=["Instance", "Best LB", "BestUB", "Gap (%)"],
            rows=still_open,
            notes=[f"No run here proves these. Gap is 100 (BestUB - LB) / LB{but}."],
        ),
        failed=[(wording.OUTCOMES[status], count) for status, count in sorted(failed.items())],
        failures=failures(grid),
        paper=_standing(grid, proved),
    )


def _open_row(case: Case, results: Sequence[Result]) -> list[str]:
    bounded = [result for result in results if result.lb is not None and result.status != "error"]
    lb = max((result.lb or 0 for result in bounded), default=None)
    if case.has_budget:
        bound, served = case.shown(lb), case.shown(case.best_ub)
        percent = 100 * (bound - served) / bound if bound and served is not None else None
        most = wording.MISSING if bound is None else f"serves at most {wording.exact(bound)}"
        return [case.title, most, f"serves {wording.exact(served)}", wording.rounded(percent)]
    figures = wording.exact(lb), wording.exact(case.best_ub), wording.rounded(gap(lb, case.best_ub))
    return [case.title, *figures]


def _standing(grid: Grid, proved: set[str]) -> Standing | None:
    if not (found := tallies(grid)):
        return None
    published = {case.fingerprint: case.published for case in grid.cases if case.published}
    limits: dict[str, float] = {}
    for column in grid.columns:
        for key, score in scores(grid, column).items():
            limits[key] = max(score.limit, limits.get(key, 0))
    times = {
        key: [run.seconds for run in published[key].runs.values() if run.proved]
        for key in published.keys() & limits.keys()
    }
    notes = [
        f"The hardware differs, so equal limits are only roughly equal. Ours: "
        f"{our_setting(grid)}. The paper's: {PAPER_SETTING}."
    ]
    if any(tally.is_stand_in for tally in found):
        notes.append(f"* Not in the paper. Beside it stands the paper's best, {PAPER_BEST}.")
    counts = proof_counts(found)
    return Standing(
        cases=len(times),
        ours=len(proved & times.keys()),
        paper_in_our_limit=sum(any(t <= limits[key] for t in times[key]) for key in times),
        paper=sum(map(bool, times.values())),
        by_method=Listing(
            title="Beside the paper",
            headings=["Method", "Cases", *counts],
            rows=[
                [tally.title + " *" * tally.is_stand_in, str(len(tally.pairs)), *proofs]
                for tally, *proofs in zip(found, *counts.values(), strict=True)
            ],
            notes=notes,
        ),
        newly_closed=newly_closed(grid),
    )
