"""What a table leaves out: cut statistics, failures and provenance."""

from collections.abc import Iterable, Mapping
from statistics import fmean
from typing import Any

from cspbench.printable import printable
from cspbench.records.record import Record
from cspbench.report.model import wording
from cspbench.report.model.columns import VOID
from cspbench.report.model.grid import Grid
from cspbench.report.model.listing import Listing
from cspbench.result import Result


def cut_statistics(grid: Grid) -> Listing:
    runs = {
        column.title: [r.result for r in column.records if r.result.status not in VOID]
        for column in grid.columns
    }
    families = sorted(
        {family for results in runs.values() for result in results for family in _cuts(result)},
        key=wording.natural_order,
    )
    rows = []
    for title, results in runs.items():
        counts = [cuts for cuts in map(_cuts, results) if cuts]
        rows.append(
            [
                title,
                str(len(results)),
                _mean(result.nodes for result in results),
                _mean(result.statistics.get("separation_seconds") for result in results),
                *(_mean(cuts.get(family, 0) for cuts in counts) for family in families),
            ]
        )
    headings = [f"Cuts ({printable(family)})" for family in families]
    return Listing(
        title="Cuts",
        headings=["Method", "Runs", "Nodes", "Separation (s)", *headings],
        rows=rows,
        notes=[
            "Means over the runs that recorded the figure. "
            "A family of cuts has its inequality's number in the paper, if it is there."
        ],
    )


def failures(grid: Grid) -> Listing:
    standing = set(map(id, grid.standing))
    rows = [
        [
            wording.instance_name(record.result.instance, record.result.k),
            wording.run_name(record.result),
            record.result.status + ("" if id(record) in standing else "; another run stands"),
            printable(record.error or ""),
            wording.duration(record.result.seconds),
        ]
        for record in grid.records
        if not record.is_finished
    ]
    return Listing(
        title="Failures",
        headings=["Instance", "Run", "Status", "Message", "Time"],
        rows=rows,
        notes=[] if rows else ["None: no error, no interruption and no memory limit."],
        text_columns=4,
    )


def provenance(grid: Grid) -> Listing:
    groups: dict[tuple[str, ...], list[Record]] = {}
    for record in grid.records:
        made = record.provenance
        solver = f"{wording.solver_name(record.result.solver)} {made.solver_version}"
        groups.setdefault((made.cspbench_version, solver, made.cpu), []).append(record)
    rows = []
    for setting, records in sorted(groups.items()):
        days = sorted(wording.day(record.provenance.date) for record in records)
        peak = max(record.provenance.peak_memory_mb or 0 for record in records)
        texts = [*setting, " to ".join(sorted({days[0], days[-1]}))]
        rows.append([*map(printable, texts), str(len(records)), wording.rounded(peak or None, 0)])
    return Listing(
        title="Provenance",
        headings=["cspbench", "Solver", "Processor", "Dates", "Runs", "Peak memory (MB)"],
        rows=rows,
        text_columns=4,
    )


def _cuts(result: Result) -> Mapping[str, Any]:
    cuts = result.statistics.get("cuts")
    return cuts if isinstance(cuts, Mapping) else {}


def _mean(figures: Iterable[object]) -> str:
    """Average the numbers. A method of another package may have stored anything."""
    values = [figure for figure in figures if isinstance(figure, int | float)]
    return wording.rounded(fmean(values) if values else None, 1)
