"""One self-contained HTML page: a headline, the experiments, and their runs."""

import base64
import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from cspbench.errors import InputError
from cspbench.report.compare.against_paper import compare_with_paper
from cspbench.report.compare.headline import headline
from cspbench.report.compare.questions import across, within
from cspbench.report.model.details import cut_statistics, failures, provenance
from cspbench.report.model.grid import Grid, contradictions_in, pool
from cspbench.report.model.listing import Listing
from cspbench.report.model.wording import counted
from cspbench.report.render.anytime import draw_excess, draw_target
from cspbench.report.render.canvas import Painter, render
from cspbench.report.render.profiles import draw_profile, draw_proved
from cspbench.report.render.run_list import run_list
from cspbench.report.render.templating import templates_of
from cspbench.report.tables.layout import build_table
from cspbench.report.tables.table import Table

# Beyond these, a browser would slow down for what nobody reads there.
MOST_ROWS = 500
_MOST_ILLUSTRATED = 12


@dataclass(frozen=True, kw_only=True)
class _Section:
    table: Table
    runs: int
    heuristic_runs: int
    proved: int
    failed: int
    answers: Sequence[Listing]
    comparison: Sequence[Listing]
    figures: Sequence[tuple[str, str]]  # a description, and an SVG in base 64
    details: Sequence[Listing]


def report_page(grids: Sequence[Grid], *, with_homes: bool = False) -> str:
    environment = templates_of("cspbench.report.render")
    environment.globals.update(counted=counted, most_rows=MOST_ROWS)
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    pooled = pool(grids)
    write_run = vars(environment.get_template("run.html").module)["run"]
    return environment.get_template("page.html").render(
        lead=headline(grids, pooled),
        contradictions=contradictions_in(grids),
        sections=[_section(g, illustrated=i < _MOST_ILLUSTRATED) for i, g in enumerate(grids)],
        most_illustrated=_MOST_ILLUSTRATED,
        across=across(grids, pooled),
        runs=run_list(grids, pooled, write_run, with_homes=with_homes),
    )


def _section(grid: Grid, *, illustrated: bool) -> _Section:
    figures = []
    for description, paint in _painters(grid) if illustrated else ():
        with contextlib.suppress(InputError):  # the records hold nothing for this figure
            figures.append((description, base64.b64encode(render(paint, "svg")).decode()))
    exact = [run for column in grid.columns if not column.is_heuristic for run in column.records]
    return _Section(
        table=build_table(grid),
        runs=len(exact),
        heuristic_runs=len(grid.standing) - len(exact),
        proved=sum(record.result.status == "optimal" for record in exact),
        failed=sum(not record.is_finished for record in grid.standing),
        answers=within(grid),
        comparison=compare_with_paper(grid),
        figures=figures,
        details=[cut_statistics(grid), failures(grid), provenance(grid)],
    )


def _painters(grid: Grid) -> Iterator[tuple[str, Painter]]:
    exact = sum(not column.is_heuristic for column in grid.columns)
    if exact < len(grid.columns):
        yield "Excess against time", partial(draw_excess, grid=grid)
        yield "Time to the best known tour", partial(draw_target, grid=grid)
        yield "Time to within 1% of it", partial(draw_target, grid=grid, target=1)
    if exact > 1:
        yield "Dolan–Moré performance profile", partial(draw_profile, grid=grid)
    yield "Instances proved against time", partial(draw_proved, grid=grid)
