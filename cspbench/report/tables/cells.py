"""The figures of one method on one line: over its seeds, and then over a family's members."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from statistics import fmean, stdev

from cspbench.records.record import NO_TOUR
from cspbench.report.model import wording
from cspbench.report.model.cases import Case
from cspbench.report.model.columns import VOID, Column
from cspbench.report.model.published import PublishedRun
from cspbench.report.model.quotes import Quote
from cspbench.report.tables.figures import BOUND, EXCESS, GAP, LB, TIME, Amount, Figure, Kind
from cspbench.report.tables.lines import Line
from cspbench.report.tables.table import Entry
from cspbench.result import Result

CONFIDENCE = 0.95
MARKS = {
    "x": "contradicts a known bound",
    "e": "a run ended in an error, and its figures are left out",
    "i": "a run was interrupted: its figures show only if no seed finished, and never count",
    "m": "a run was stopped by the memory limit",
    "s": "a run was stopped by a shorter time limit than the table's longest",
    "l": "a run gave a better tour after its time limit, which is not counted",
    "p": "some of the column's seeds have not been run",
    "f": "a figure is over only those instances of the family that have it, and does not count",
}

Cell = Mapping[Figure, Entry]


def measured_cell(
    line: Line, column: Column, figures: Sequence[Figure], longest_limit: float | None
) -> Cell:
    """The marks stand after the time, or else after the last figure."""
    runs = [(case, column.results(case)) for case in line.cases]
    counted = [(case, [r for r in results if r.status not in VOID]) for case, results in runs]
    counts = any(results for _, results in counted)
    interrupted = [(c, [r for r in results if r.status == "interrupted"]) for c, results in runs]
    shown = [(case, results) for case, results in (counted if counts else interrupted) if results]
    marks = {m for case, results in runs for m in _marks(results, case, column, longest_limit)}
    cell = {}
    for figure in figures:
        amounts = [figure.of_runs(results, case) for case, results in shown if figure.suits(case)]
        cell[figure] = entry_of(figure, amounts, line)
        if cell[figure].value is None and cell[figure].text != wording.MISSING:
            marks.add("f")
    if not counts or "x" in marks:
        cell = {figure: replace(entry, value=None) for figure, entry in cell.items()}
    last = TIME if TIME in cell else figures[-1]
    if not shown and (failed := [result for _, results in runs for result in results]):
        has_none = all(NO_TOUR in result.statistics for result in failed)
        cell[last] = Entry("no tour" if has_none else "error")
        marks.discard("e")
    cell[last] = replace(cell[last], marks="".join(mark for mark in MARKS if mark in marks))
    return cell


def entry_of(figure: Figure, amounts: Sequence[Amount | None], line: Line) -> Entry:
    """Write a case's figure, or a family's mean with its confidence interval."""
    found = [amount for amount in amounts if amount is not None]
    if not found:
        return Entry()
    if not line.is_family:
        ((value, deviation),) = found
        is_rounded = deviation is not None or not (figure.kind is Kind.VALUE or value % 1 == 0)
        text = figure.write(value, mean=value if is_rounded else None)
        is_spread = deviation is not None and figure.shows_spread
        return Entry(text, value, figure.write(deviation or 0, mean=value) if is_spread else "")
    values = [amount.value for amount in found]
    value = math.fsum(values) if figure.kind is Kind.COUNT else fmean(values)
    entry = Entry(figure.write(value, mean=value), value if len(found) == len(line.cases) else None)
    if len(set(values)) > 1 and (figure.kind is Kind.VALUE or figure is EXCESS):
        return replace(entry, spread=figure.write(_reach(values), mean=value), is_interval=True)
    return entry


def published_cell(run: PublishedRun | None, figures: Sequence[Figure]) -> Cell:
    cell = {}
    if run is not None:
        cell[LB] = Entry(wording.exact(run.lb), run.lb)
        cell[GAP] = Entry() if run.gap is None else Entry(GAP.write(run.gap), run.gap)
        cell[TIME] = Entry(str(run.seconds), run.seconds)
    return {figure: cell.get(figure, Entry()) for figure in figures}


def quoted_cell(line: Line, method: str, figures: Sequence[Figure]) -> Cell:
    """A family's figures are quoted as a whole, or else member by member."""
    if whole := _by(method, line.quotes):
        # They are of other draws than ours, so that BestUB says nothing about them.
        unranked = replace(line.cases[0], best_ub=None)
        line, quotes = replace(line, cases=[replace(unranked, family=None)]), [(unranked, whole)]
    else:
        quotes = [(case, quote) for case in line.cases if (quote := _by(method, case.quotes))]
    cell = {}
    for figure in figures:
        values = [figure.of_quote(quote, case) for case, quote in quotes if figure.suits(case)]
        entry = entry_of(figure, [None if v is None else Amount(v) for v in values], line)
        if entry.value is None and entry.text != wording.MISSING:
            entry = replace(entry, marks="f")
        elif figure is TIME and not line.is_family:
            entry = replace(entry, text=wording.exact(entry.value))
        cell[figure] = entry
    return cell


def highlight(cells: Sequence[Cell]) -> list[Cell]:
    """Make a line's best bound and least excess bold, and a zero gap also underlined."""
    marked = [dict(cell) for cell in cells]
    for figure, choose in ((LB, max), (BOUND, min), (EXCESS, min), (GAP, None)):
        rivals = [cell for cell in marked if figure in cell and cell[figure].value is not None]
        best = choose([cell[figure].value or 0 for cell in rivals]) if choose and rivals else 0
        for cell in rivals:
            if cell[figure].value == best:
                cell[figure] = replace(cell[figure], bold=True, underlined=figure is GAP)
    return list(marked)


def average(figure: Figure, entries: Sequence[Entry]) -> Entry:
    values = [entry.value for entry in entries if entry.value is not None]
    if not values:
        return Entry()
    mean = fmean(values)
    # A gap is never rounded to zero, but a time is, as in its rows.
    text = f"{mean:.2f}" if figure.kind is Kind.SECONDS else wording.rounded(mean)
    return Entry(text, mean, bold=True)


def _by(method: str, quotes: Sequence[Quote]) -> Quote | None:
    return next((quote for quote in quotes if quote.method == method), None)


def _reach(values: Sequence[float]) -> float:
    """Return half the width of Student's interval for the mean."""
    from scipy.special import stdtrit  # Most tables have no family, and are spared the import.

    quantile = float(stdtrit(len(values) - 1, (1 + CONFIDENCE) / 2))
    return quantile * stdev(values) / math.sqrt(len(values))


def _marks(
    results: Sequence[Result], case: Case, column: Column, longest_limit: float | None
) -> Iterator[str]:
    least = max((q.lb - q.lb_rounding for q in case.quotes if q.lb is not None), default=0)
    rounding = max((q.ub_rounding for q in case.quotes if q.ub == case.best_ub), default=0)
    if results and len(results) < len(column.seeds):
        yield "p"
    for result in results:
        if case.best_ub is not None and (result.lb or 0) > case.best_ub + rounding:
            yield "x"
        if result.ub is not None and result.ub < least:
            yield "x"
        if result.status == "time_limit" and result.time_limit != longest_limit:
            yield "s"
        if result.late_ub is not None:
            yield "l"
        yield {"error": "e", "interrupted": "i", "memory_limit": "m"}.get(result.status, "")
