"""results.csv and table.csv."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from cspbench.printable import printable, without_formulas
from cspbench.records.record import Record
from cspbench.report.model.cells import MARKS
from cspbench.report.model.grid import Grid
from cspbench.report.model.rows import result_row
from cspbench.report.model.table import Table

_ABOUT_THE_ROW = ["Experiment", "Conditions", "Notes"]


def as_text(text: str) -> str:
    return without_formulas(printable(text))


def results_csv(grid: Grid) -> str:
    """Return a row for each record, unrounded."""
    best = {case.fingerprint: case.best_ub for case in grid.cases}
    standing = {id(record) for record in grid.standing}
    rows = [_row(r, best[r.fingerprint], in_table=id(r) in standing) for r in grid.records]
    # As objects, integers stay integers in a column that has missing values.
    return _csv(pd.DataFrame(rows, dtype=object))


def tables_csv(tables: Sequence[Table]) -> str:
    """Return tables under one header, with empty cells where one lacks another's method."""
    frame = pd.concat([_frame(table) for table in tables])
    figures = frame.drop(columns=_ABOUT_THE_ROW)
    return _csv(frame[[*figures.columns, *_ABOUT_THE_ROW]])


def _row(record: Record, best_ub: float | None, *, in_table: bool) -> dict[str, Any]:
    row = result_row(record.result, record.fingerprint, best_ub) | {
        "peak_memory_mb": record.provenance.peak_memory_mb,
        "in_table": in_table,
        "fingerprint": record.fingerprint,
        "identity": record.identity,
        "error": record.error,
        "served": record.result.served,
        "served_bound": record.result.served_bound,
        "rounds": None if record.result.rounds is None else len(record.result.rounds),
    }
    return {key: as_text(value) if isinstance(value, str) else value for key, value in row.items()}


def _frame(table: Table) -> pd.DataFrame:
    columns = {
        series.heading: [entry.text for entry in series.entries]
        for series in (*table.stub.series, *table.known.series)
    }
    columns["Instance"] = [as_text(name) for name in table.names]
    notes: list[list[str]] = [[] for _ in table.names]
    for group in table.methods:
        for series in group.series:
            heading = as_text(f"{group.title} {series.heading}")
            columns[heading] = [entry.text for entry in series.entries]
            if any(entry.spread for entry in series.entries):
                columns[f"{heading} SD"] = [entry.spread for entry in series.entries]
            for row, entry in zip(notes, series.entries, strict=True):
                row.extend(f"{group.title}: {MARKS[mark]}." for mark in entry.marks)
    return pd.DataFrame(columns, dtype=object).assign(
        Experiment=as_text(table.label),
        Conditions=as_text(table.conditions),
        Notes=[as_text(" ".join(row)) for row in notes],
    )


def _csv(frame: pd.DataFrame) -> str:
    return str(frame.to_csv(index=False, lineterminator="\n"))
