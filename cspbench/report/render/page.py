"""One self-contained HTML page of experiments."""

import base64
import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from jinja2 import Environment, PackageLoader, StrictUndefined

from cspbench.errors import InputError
from cspbench.report.compare.against_paper import compare_with_paper
from cspbench.report.model.details import cut_statistics, failures, provenance
from cspbench.report.model.grid import VOID, Grid
from cspbench.report.model.listing import Listing
from cspbench.report.model.rows import contradictions
from cspbench.report.model.table import Table, build_table
from cspbench.report.render.canvas import Painter, render
from cspbench.report.render.figures import draw_bounds, draw_tour
from cspbench.report.render.profiles import draw_profile, draw_proved


@dataclass(frozen=True)
class _Section:
    table: Table
    runs: int
    proved: int
    failed: int
    comparison: Sequence[Listing]
    figures: Sequence[tuple[str, str]]  # a description, and an SVG in base 64
    details: Sequence[Listing]


def report_page(grids: Sequence[Grid]) -> str:
    environment = Environment(
        loader=PackageLoader("cspbench.report.render"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    return environment.get_template("page.html").render(
        sections=[_section(grid) for grid in grids],
        contradictions=contradictions(record for grid in grids for record in grid.records),
    )


def _section(grid: Grid) -> _Section:
    figures = []
    for description, paint in _painters(grid):
        with contextlib.suppress(InputError):  # the records hold nothing for this figure
            figures.append((description, base64.b64encode(render(paint, "svg")).decode()))
    return _Section(
        table=build_table(grid),
        runs=len(grid.standing),
        proved=sum(record.result.status == "optimal" for record in grid.standing),
        failed=sum(not record.is_finished for record in grid.standing),
        comparison=compare_with_paper(grid),
        figures=figures,
        details=[cut_statistics(grid), failures(grid), provenance(grid)],
    )


def _painters(grid: Grid) -> Iterator[tuple[str, Painter]]:
    if len(grid.columns) > 1:
        yield "Dolan–Moré performance profile", partial(draw_profile, grid=grid)
    yield "Instances proved against time", partial(draw_proved, grid=grid)
    sound = [record for record in grid.standing if record.result.status not in VOID]
    if drawn := [record for record in sound if record.drawing]:
        best = max(drawn, key=lambda r: (r.result.status == "optimal", r.result.n))
        paint = partial(draw_tour, result=best.result, drawing=best.drawing)
        yield "A tour of the largest instance, among the proved ones if there are any", paint
    if traced := [record.result for record in sound if record.result.history]:
        longest = max(traced, key=lambda result: (result.status == "optimal", result.seconds))
        paint = partial(draw_bounds, result=longest)
        yield "The bounds of the longest run, among the proved ones if there are any", paint
