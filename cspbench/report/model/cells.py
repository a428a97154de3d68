"""The LB, Gap and Time of one method on one instance, over its seeds."""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import fmean

from cspbench.records.record import NO_TOUR
from cspbench.report.model import wording
from cspbench.report.model.grid import Case, Column
from cspbench.report.model.published import PublishedRun
from cspbench.report.model.rows import shown_gap
from cspbench.result import Result

MARKS = {
    "x": "contradicts a known bound",
    "e": "a run ended in an error, and its figures are left out",
    "i": "a run was interrupted: its figures show only if no seed finished, and never count",
    "m": "a run was stopped by the memory limit",
    "s": "a run was stopped by a shorter time limit than the table's longest",
    "p": "some of the column's seeds have not been run",
}


@dataclass(frozen=True)
class Entry:
    """One figure. Only a `value` competes for bold and counts in the average."""

    text: str = wording.MISSING
    value: float | None = None
    spread: str = ""
    marks: str = ""
    bold: bool = False
    underlined: bool = False


Cell = Mapping[str, Entry]  # by heading


def measured_cell(case: Case, column: Column, longest_limit: float | None) -> Cell:
    results, counted = column.results(case), column.counted(case)
    shown = counted or [result for result in results if result.status == "interrupted"]
    cell = _entries(shown, case.best_ub)
    marks = _marks(results, case, longest_limit)
    if results and len(results) < len(column.seeds):
        marks += "p"
    if not counted or "x" in marks:
        cell = {heading: replace(entry, value=None) for heading, entry in cell.items()}
    if results and not shown:
        has_none = all(NO_TOUR in result.statistics for result in results)
        cell["Time"], marks = Entry("no tour" if has_none else "error"), marks.replace("e", "")
    if marks:
        cell["Time"] = replace(cell["Time"], marks=marks)
    return cell


def quoted_cell(run: PublishedRun | None) -> Cell:
    if run is None:
        return {"LB": Entry(), "Gap": Entry(), "Time": Entry()}
    return {
        "LB": Entry(wording.exact(run.lb), run.lb),
        "Gap": Entry(_write_gap(run.gap), run.gap),
        "Time": Entry(str(run.seconds), run.seconds),
    }


def highlight(cells: Sequence[Cell]) -> list[Cell]:
    """Make a row's best LB bold, and each zero gap bold and underlined, as the paper does."""
    bounds = [cell["LB"].value for cell in cells]
    best = max((bound for bound in bounds if bound is not None), default=None)
    marked = [dict(cell) for cell in cells]
    for cell in marked:
        if best is not None and cell["LB"].value == best:
            cell["LB"] = replace(cell["LB"], bold=True)
        if cell["Gap"].value == 0:
            cell["Gap"] = replace(cell["Gap"], bold=True, underlined=True)
    return list(marked)


def average(entries: Sequence[Entry]) -> Entry:
    values = [entry.value for entry in entries if entry.value is not None]
    if not values:
        return Entry()
    return Entry(wording.rounded(fmean(values)), fmean(values), bold=True)


def _entries(results: Sequence[Result], best_ub: float | None) -> dict[str, Entry]:
    def amounts(figures: Sequence[float | None]) -> Entry:
        return _over_seeds(figures, wording.exact, wording.rounded)

    return {
        "LB": amounts([result.lb for result in results]),
        "Gap": _over_seeds([shown_gap(r, best_ub) for r in results], _write_gap, _write_gap),
        "Time": _over_seeds([r.seconds for r in results], wording.duration, wording.duration),
        "UB": amounts([result.ub for result in results]),
        "Served": amounts([result.served for result in results]),
        "Bound": amounts([result.served_bound for result in results]),
        "Rounds": amounts([len(result.rounds) if result.rounds else None for result in results]),
    }


def _over_seeds(
    figures: Sequence[float | None],
    write_one: Callable[[float], str],
    write_mean: Callable[[float], str],
) -> Entry:
    """Give the mean and the sample standard deviation, if every seed has the figure.

    A mean over only the seeds that have a bound could pass for a proof by all of them.
    """
    values = [figure for figure in figures if figure is not None]
    if not values or len(values) < len(figures):
        return Entry()
    if len(set(values)) == 1:
        return Entry(write_one(values[0]), values[0])
    mean = fmean(values)
    deviation = math.sqrt(math.fsum((value - mean) ** 2 for value in values) / (len(values) - 1))
    return Entry(write_mean(mean), mean, spread=write_mean(deviation))


def _write_gap(value: float | None) -> str:
    return "0" if value == 0 else wording.rounded(value)


def _marks(results: Sequence[Result], case: Case, longest_limit: float | None) -> str:
    found = set()
    for result in results:
        if result.lb is not None and case.best_ub is not None and result.lb > case.best_ub:
            found.add("x")
        if case.published and result.ub is not None and result.ub < case.published.best_lb:
            found.add("x")
        if result.status == "time_limit" and result.time_limit != longest_limit:
            found.add("s")
        found.add({"error": "e", "interrupted": "i", "memory_limit": "m"}.get(result.status, ""))
    return "".join(mark for mark in MARKS if mark in found)
