"""The table of an experiment, laid out like the paper's and free of any format."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from cspbench.records.record import has_budget
from cspbench.report.model import wording
from cspbench.report.model.cells import (
    MARKS,
    Cell,
    Entry,
    average,
    highlight,
    measured_cell,
    quoted_cell,
)
from cspbench.report.model.grid import Case, Column, Grid
from cspbench.report.model.published import PAPER, PAPER_LIMIT, QUOTED_METHOD, is_named_in_paper

_UNITS = "Gap = 100 (BestUB - LB) / LB, as in the tables of Maziero et al. Times are in seconds."
_BUDGET_NOTE = (
    "Under a budget, LB and BestUB are the weight left unserved. Served is the weight that the "
    "tour serves, no tour serves more than Bound, and Gap is in per cent of Bound."
)
_HEADINGS = ("LB", "Gap", "Time")
_OWN_TOUR = "ours"


@dataclass(frozen=True)
class Series:
    """One printed column: an entry for each instance, and then the Avg row's."""

    heading: str
    entries: Sequence[Entry]
    numeric: bool = True


@dataclass(frozen=True)
class Group:
    """Printed columns under one title."""

    title: str
    series: Sequence[Series]


@dataclass(frozen=True, kw_only=True)
class Table:
    """`stub` is Instance and NC. `known` is BestUB. `methods` has a group for each method."""

    label: str
    conditions: str
    stub: Group
    known: Group
    methods: Sequence[Group]
    notes: Sequence[str]

    @property
    def caption(self) -> str:
        return f"Experiment {self.label}: {self.conditions}. {_UNITS}"

    @property
    def groups(self) -> list[Group]:
        return [self.stub, self.known, *self.methods]

    @property
    def names(self) -> list[str]:
        """The first entry of each row."""
        return [entry.text for entry in self.stub.series[0].entries]


def build_table(grid: Grid) -> Table:
    cases = grid.cases
    titles = [column.title for column in grid.columns]
    headings = [_headings(column) for column in grid.columns]
    rows = [[measured_cell(case, c, grid.limits[-1]) for c in grid.columns] for case in cases]
    quotes = [case.published.runs.get(QUOTED_METHOD) if case.published else None for case in cases]
    if any(quotes):
        titles.insert(0, f"{QUOTED_METHOD} (quoted)")
        headings.insert(0, _HEADINGS)
        rows = [[quoted_cell(quote), *row] for quote, row in zip(quotes, rows, strict=True)]
    columns = zip(*map(highlight, rows), strict=True)
    methods = [_method(*parts) for parts in zip(titles, headings, columns, strict=True)]
    notes = [*_legend(grid, methods, quoted=any(quotes)), *_caveats(grid), *_references(cases)]
    return Table(
        label=grid.label,
        conditions=grid.conditions,
        stub=_stub(cases),
        known=_known(cases),
        methods=methods,
        notes=notes,
    )


def _headings(column: Column) -> tuple[str, ...]:
    """Add what the paper's columns cannot show: a heuristic's tours, a budget's yield, rounds."""
    results = [record.result for record in column.records]
    is_budgeted = any(map(has_budget, results))
    further = {
        "UB": column.is_heuristic,
        "Served": is_budgeted,
        "Bound": is_budgeted and not column.is_heuristic,
        "Rounds": any(result.rounds for result in results),
    }
    return (*_HEADINGS, *filter(further.get, further))


def _method(title: str, headings: Sequence[str], cells: Sequence[Cell]) -> Group:
    entries = {heading: [cell[heading] for cell in cells] for heading in headings}
    return Group(title, [Series(h, [*column, average(column)]) for h, column in entries.items()])


def _stub(cases: Sequence[Case]) -> Group:
    names = [Entry(case.name) for case in cases]
    sizes = [Entry(wording.exact(case.k), case.k) for case in cases]
    instance = Series("Instance", [*names, Entry("Avg", bold=True)], numeric=False)
    return Group("", [instance, Series("NC", [*sizes, Entry("")])])


def _known(cases: Sequence[Case]) -> Group:
    lengths = [Entry(wording.exact(case.best_ub), case.best_ub) for case in cases]
    sources = [Entry(_source(case)) for case in cases]
    references = Series("References", [*sources, Entry("")], numeric=False)
    return Group("BestUB", [Series("UB", [*lengths, Entry("")]), references])


def _source(case: Case) -> str:
    if case.published and case.published.best_ub == case.best_ub:
        return ",".join(work.letter for work in case.published.references)
    return wording.MISSING if case.best_ub is None else _OWN_TOUR


def _legend(grid: Grid, methods: Sequence[Group], *, quoted: bool) -> Iterator[str]:
    yield (
        "NC is k, the number of neighbours that a vertex covers. BestUB is the best tour in the "
        "paper's tables or in these runs. Avg is over the values that exist."
    )
    if any(has_budget(record.result) for record in grid.standing):
        yield _BUDGET_NOTE
    if quoted:
        yield (
            f"{QUOTED_METHOD} was not run here. Its figures are quoted from {PAPER}, "
            f"with a limit of {PAPER_LIMIT} s on other hardware."
        )
    if seeds := sorted({len(column.seeds) for column in grid.columns} - {1}):
        single = [column.title for column in grid.columns if len(column.seeds) == 1]
        exception = f"; one seed for {wording.listed(single)}" if single else ""
        yield (
            f"Figures are means over {' or '.join(map(str, seeds))} seeds, ± their standard "
            f"deviation where they differ{exception}."
        )
    used = {m for group in methods for s in group.series for e in s.entries for m in e.marks}
    yield from (f"({mark}) {meaning}." for mark, meaning in MARKS.items() if mark in used)


def _caveats(grid: Grid) -> Iterator[str]:
    """Say whatever the table mixes or leaves out."""
    if len(grid.limits) > 1:
        runs = Counter(record.result.time_limit for record in grid.standing)
        parts = (f"{wording.limit(at)} in {wording.counted(runs[at], 'run')}" for at in grid.limits)
        yield f"The time limits differ: {wording.listed(parts)}."
    if len(grid.cpus) > 1:
        yield f"The processors differ: {'; '.join(grid.cpus)}."
    if any(case.has_namesake for case in grid.cases):
        yield "Different instances bear one name: # starts each one's fingerprint."
    if unlike := [c.title for c in grid.cases if not c.published and is_named_in_paper(*c.key[1:])]:
        yield (
            "Named as in the paper, but with other costs, cover sets or sites, and so without its "
            f"figures: {'; '.join(unlike)}."
        )
    versions = {(column.setup.method, column.setup.parameters) for column in grid.columns}
    for column in grid.columns:
        if sum(method == column.setup.method for method, _ in versions) > 1:
            yield f"{column.title} has the parameters {column.setup.parameters}."
    standing = {id(record) for record in grid.standing}
    if hidden := Counter(r.result.status for r in grid.records if id(r) not in standing):
        parts = (f"{count} {status}" for status, count in sorted(hidden.items()))
        yield f"Only in results.csv, as another run stands for them: {wording.listed(parts)}."


def _references(cases: Sequence[Case]) -> Iterator[str]:
    works = {work for case in cases if case.published for work in case.published.references}
    yield from sorted(f"{work.letter}: {work.citation}." for work in works)
    if any(_source(case) == _OWN_TOUR for case in cases):
        yield f"{_OWN_TOUR}: a checked tour from these runs."
