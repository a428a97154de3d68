"""An experiment beside the paper's runs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from cspbench.report.compare.scores import SHIFT, Score, scores, shifted_geometric_mean
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.grid import Grid, arrange
from cspbench.report.model.listing import Listing
from cspbench.report.model.published import PAPER_LIMIT, PAPER_SETTING, paper_methods
from cspbench.report.model.rows import contradictions

# It proves 46 of the 48 instances, more than any other in the paper.
PAPER_BEST = "CSP-I&Fh-X"
MEASURES = (
    "Gap is the average of 100 (BestUB - LB) / LB. Time is the geometric mean of the seconds, "
    f"shifted by {SHIFT} s. Proved needs every seed. An error or a memory limit counts as unproved "
    "at the time limit, and an interrupted run as not made."
)

_BUDGET_GAP = "Under a budget, a gap is 100 (Bound - Served) / Bound."

_OURS, _IN_OUR_LIMIT, _IN_AN_HOUR = (
    f"Proved, {side}" for side in ("ours", "paper in our limit", "paper in 1 h")
)

Pair = tuple[Score, Score]


@dataclass(frozen=True)
class Tally:
    """A column's scores, each beside the paper's for that method or for a stand-in."""

    title: str
    pairs: Sequence[Pair]
    is_stand_in: bool


def compare_with_paper(grid: Grid) -> list[Listing]:
    """Heuristics prove nothing, and are left out."""
    if not (exact := [column for column in grid.columns if not column.is_heuristic]):
        return []
    grid, listings = grid.only(exact), []
    if any(case.published for case in grid.cases):
        closed = Listing(title=f"{grid.label}: newly closed", notes=newly_closed(grid) or ["None."])
        listings += [beside_the_paper(grid), closed]
    if not all(case.published for case in grid.cases):
        listings.append(_beyond_the_paper(grid))
    return listings


def side_by_side(pairs: Sequence[Pair]) -> list[str]:
    """Return the instances, then both sides' proofs, gaps and times on those same instances."""
    gaps = [(a.gap, b.gap) for a, b in pairs if a.gap is not None and b.gap is not None]
    over = f" (of {len(gaps)})" if 0 < len(gaps) < len(pairs) else ""
    sides = (0, 1)
    return [
        str(len(pairs)),
        *(str(sum(pair[side].proved for pair in pairs)) for side in sides),
        *(wording.rounded(fmean(g[side] for g in gaps) if gaps else None) + over for side in sides),
        *(wording.duration(shifted_geometric_mean(p[s].seconds for p in pairs)) for s in sides),
    ]


def paired_headings(first: str, second: str) -> list[str]:
    pairs = (f"{what}, {side}" for what in ("Proved", "Gap", "Time") for side in (first, second))
    return ["Method", "Instances", *pairs]


def tallies(grid: Grid) -> list[Tally]:
    """Return a tally for each exact method that has run any of the paper's instances."""
    published = {case.fingerprint: case.published for case in grid.cases if case.published}
    found = []
    for column in grid.columns:
        method = column.setup.method if column.setup.method in paper_methods() else PAPER_BEST
        pairs = []
        for key, score in scores(grid, column).items():
            if key in published:
                run = published[key].runs[method]
                pairs.append((score, Score(proved=run.proved, seconds=run.seconds, gap=run.gap)))
        if pairs and not column.is_heuristic:
            found.append(Tally(column.title, pairs, is_stand_in=method != column.setup.method))
    return found


def proof_counts(found: Sequence[Tally]) -> dict[str, list[str]]:
    """Return columns by their headings. The one for our limits is there only if they matter."""
    counts = {
        _OURS: [sum(ours.proved for ours, _ in tally.pairs) for tally in found],
        _IN_OUR_LIMIT: [
            sum(paper.proved and paper.seconds <= ours.limit for ours, paper in tally.pairs)
            for tally in found
        ],
        _IN_AN_HOUR: [sum(paper.proved for _, paper in tally.pairs) for tally in found],
    }
    if counts[_IN_OUR_LIMIT] == counts[_IN_AN_HOUR]:
        del counts[_IN_OUR_LIMIT]
    return {heading: list(map(str, column)) for heading, column in counts.items()}


def our_setting(grid: Grid) -> str:
    """Name the processors, limits and solvers of the runs on the paper's instances alone."""
    published = {case.fingerprint for case in grid.cases if case.published}
    part = arrange(grid.label, (r for r in grid.standing if r.fingerprint in published))
    return f"{'; '.join(part.cpus)}; {part.conditions}"


def newly_closed(grid: Grid) -> list[str]:
    return [line for case in grid.cases for line in _progress_on(case, grid)]


def beside_the_paper(grid: Grid) -> Listing:
    found = tallies(grid)
    rows, counts = [], proof_counts(found)
    for tally, *proofs in zip(found, *counts.values(), strict=True):
        count, _, _, *gaps_and_times = side_by_side(tally.pairs)
        rows.append([tally.title, count, *proofs, *gaps_and_times])
    notes = [
        f"The machines and solvers differ, so times compare only roughly. Ours: "
        f"{our_setting(grid)}. "
        f"The paper's: {PAPER_SETTING}; time limit {PAPER_LIMIT} s.",
        MEASURES,
    ]
    if _IN_OUR_LIMIT in counts:
        notes.append(
            "Paper in our limit counts the proofs whose published time is within the limit of our "
            "run on that instance, or all if our method left none open. The paper's gaps and times "
            "are those of its hour."
        )
    if others := [tally.title for tally in found if tally.is_stand_in]:
        notes.append(f"Beside {wording.listed(others)} stands the paper's best, {PAPER_BEST}.")
    return Listing(
        title=f"{grid.label}: beside the paper, on the same instances",
        headings=["Method", "Instances", *counts, *paired_headings("ours", "paper")[4:]],
        rows=rows,
        notes=notes,
    )


def _progress_on(case: Case, grid: Grid) -> Iterator[str]:
    """Say what became of an instance that the paper left open, unless its runs disagree."""
    paper = case.published
    if paper is None or paper.best_lb == paper.best_ub:
        return
    if contradictions(record for record in grid.records if record.fingerprint == case.fingerprint):
        return
    bounds = {c.title: max((r.lb or 0 for r in c.counted(case)), default=0) for c in grid.columns}
    best = max(bounds.values())
    if best > paper.best_lb:
        outcome = "closed at" if best == case.best_ub else "still open, with the lower bound"
        yield (
            f"{case.title}, open in the paper from {paper.best_lb} to {paper.best_ub}: {outcome} "
            f"{wording.exact(best)} by {wording.listed(t for t in bounds if bounds[t] == best)}."
        )


def _beyond_the_paper(grid: Grid) -> Listing:
    published = {case.fingerprint for case in grid.cases if case.published}
    rows = []
    for column in grid.columns:
        if own := [score for key, score in scores(grid, column).items() if key not in published]:
            count, *figures = side_by_side([(score, score) for score in own])
            rows.append([column.title, count, *figures[::2]])
    return Listing(
        title=f"{grid.label}: instances that are not in the paper's tables; {grid.conditions}",
        headings=["Method", "Instances", "Proved", "Gap", "Time"],
        rows=rows,
        notes=[MEASURES] * (not published) + [_BUDGET_GAP] * any(c.has_budget for c in grid.cases),
    )
