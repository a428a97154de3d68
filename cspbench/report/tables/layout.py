"""An experiment's table: exact methods as the paper has them, and heuristics by their tours."""

from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cspbench.report.model import wording
from cspbench.report.model.columns import Column
from cspbench.report.model.grid import Grid
from cspbench.report.model.published import QUOTED_METHOD
from cspbench.report.model.quotes import QUOTED
from cspbench.report.tables import figures as of
from cspbench.report.tables import notes
from cspbench.report.tables.cells import (
    Cell,
    average,
    entry_of,
    highlight,
    measured_cell,
    published_cell,
    quoted_cell,
)
from cspbench.report.tables.figures import Amount, Figure, Kind
from cspbench.report.tables.lines import Line, lines_of
from cspbench.report.tables.table import Entry, Group, Series, Table

_PAPERS = (of.LB, of.GAP, of.TIME)
_OF_BOUNDS = (of.LB, of.SERVED, of.BOUND, of.GAP, of.TIME)
_OF_ONE_SEED = (of.UB, of.SERVED, of.EXCESS, of.TO_BEST, of.TIME)
_OF_SEEDS = (of.BEST, of.MEAN, of.WORST, of.EXCESS, of.HITS, of.TO_BEST, of.TIME)
_OF_QUOTES = (of.BEST, of.MEAN, of.EXCESS, of.LB, of.BOUND, of.GAP, of.TIME)


class _Block(NamedTuple):
    """A method's cells, one for each line, all with the same figures."""

    title: str
    cells: Sequence[Cell]


def build_table(
    grid: Grid, figures: Sequence[Figure] = (), quoted: Collection[str] | None = None
) -> Table:
    """Lay out these figures, or else each method's usual ones, and these quoted methods or all."""
    lines = lines_of(grid)
    blocks = [*_quoted(grid, lines, figures, quoted), *_measured(grid, lines, figures)]
    shown = {figure for block in blocks for figure in block.cells[0]}
    # The paper averages its bounds. Elsewhere they may be in different units.
    is_the_papers = shown == set(_PAPERS) and all(case.published for case in grid.cases)
    marked = zip(*map(highlight, zip(*(b.cells for b in blocks), strict=True)), strict=True)
    methods = [
        _method(block.title, cells, averages_values=is_the_papers)
        for block, cells in zip(blocks, marked, strict=True)
    ]
    return Table(
        label=grid.label,
        conditions=grid.conditions,
        formulas=notes.formulas(grid, shown),
        emphasis=notes.emphasis(shown),
        stub=_stub(lines),
        known=_known(lines),
        methods=methods,
        notes=notes.notes(grid, lines, methods, shown),
    )


def quoted_methods(grid: Grid) -> list[str]:
    """Return the methods that can have a quoted column."""
    has_srs = any(case.published and QUOTED_METHOD in case.published.runs for case in grid.cases)
    named = {quote.method for quotes in grid.known.values() for quote in quotes} - {""}
    return sorted(named | ({QUOTED_METHOD} if has_srs else set()), key=wording.natural_order)


def _measured(grid: Grid, lines: Sequence[Line], asked: Sequence[Figure]) -> Iterator[_Block]:
    for column in grid.columns:
        cases = [case for case in grid.cases if case.key in column.cells]
        figures = [
            figure
            for figure in asked or _usual_figures(column, lines)
            if any(map(figure.suits, cases)) and not (figure.needs_bound and column.is_heuristic)
        ]
        if figures:
            cells = [measured_cell(line, column, figures, grid.limits[-1]) for line in lines]
            yield _Block(column.title, cells)


def _usual_figures(column: Column, lines: Sequence[Line]) -> Iterator[Figure]:
    if not column.is_heuristic:
        yield from _OF_BOUNDS
    else:
        yield from _OF_SEEDS if len(column.seeds) > 1 else _OF_ONE_SEED
    if any(record.result.rounds for record in column.records):
        yield of.ROUNDS
    if any(line.is_family for line in lines):
        yield of.PROVED


def _quoted(
    grid: Grid, lines: Sequence[Line], asked: Sequence[Figure], wanted: Collection[str] | None
) -> Iterator[_Block]:
    """SRS has only bounds, so by itself it joins no table of heuristics."""
    has_bounds = not all(column.is_heuristic for column in grid.columns)
    for method in quoted_methods(grid):
        if wanted is not None and method not in wanted:
            continue
        if any(quote.method == method for quotes in grid.known.values() for quote in quotes):
            cells = [quoted_cell(line, method, asked or _OF_QUOTES) for line in lines]
        elif has_bounds or wanted:
            papers = (line.cases[0].published for line in lines)
            runs = [paper.runs.get(method) if paper else None for paper in papers]
            cells = [published_cell(run, asked or _PAPERS) for run in runs]
        else:
            continue
        filled = [figure for figure in cells[0] if any(cell[figure] != Entry() for cell in cells)]
        if method == QUOTED_METHOD and filled and not asked and set(filled) <= set(_PAPERS):
            filled = list(_PAPERS)
        if filled:
            yield _Block(method + QUOTED, [{f: cell[f] for f in filled} for cell in cells])


def _method(title: str, cells: Sequence[Cell], *, averages_values: bool) -> Group:
    series = []
    for figure in cells[0]:
        entries = [cell[figure] for cell in cells]
        has_average = averages_values or figure.kind is not Kind.VALUE
        series.append(
            Series(
                figure.heading, [*entries, average(figure, entries) if has_average else Entry("")]
            )
        )
    return Group(title, series)


def _stub(lines: Sequence[Line]) -> Group:
    names = [Entry(line.name) for line in lines]
    sizes = [Entry(wording.exact(line.k), line.k) for line in lines]
    instance = Series("Instance", [*names, Entry("Avg", bold=True)], numeric=False)
    return Group("", [instance, Series("NC", [*sizes, Entry("")])])


def _known(lines: Sequence[Line]) -> Group:
    series = [
        Series(figure.heading, [*(_best(figure, line) for line in lines), Entry("")])
        for figure in (of.UB, of.SERVED)
        if any(figure.suits(line.cases[0]) for line in lines)
    ]
    title = "BestUB" if series[0].heading == of.UB.heading else "Best known"
    sources = [Entry(", ".join(dict.fromkeys(c.source for c in line.cases))) for line in lines]
    return Group(title, [*series, Series("References", [*sources, Entry("")], numeric=False)])


def _best(figure: Figure, line: Line) -> Entry:
    values = [case.shown(case.best_ub) if figure.suits(case) else None for case in line.cases]
    entry = entry_of(figure, [None if value is None else Amount(value) for value in values], line)
    return Entry() if entry.value is None else entry
