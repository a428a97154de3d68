"""results.csv, and tables and listings as CSV."""

import json
import re
from collections.abc import Sequence
from typing import Any

import pandas as pd

from cspbench.printable import printable, without_formulas
from cspbench.records.record import Record
from cspbench.report.model.cases import Case
from cspbench.report.model.grid import Grid
from cspbench.report.model.listing import Listing
from cspbench.report.model.quality import primal_integral, seconds_to_best, within_limit
from cspbench.report.model.rows import result_row
from cspbench.report.tables.cells import MARKS
from cspbench.report.tables.table import Table

_ABOUT_THE_ROW = ["Experiment", "Conditions", "Notes"]


def as_text(text: str) -> str:
    return without_formulas(printable(text))


def results_csv(grid: Grid) -> str:
    """Return a row for each record, unrounded."""
    cases = {case.fingerprint: case for case in grid.cases}
    standing = {id(record) for record in grid.standing}
    rows = [_row(r, cases[r.fingerprint], in_table=id(r) in standing) for r in grid.records]
    # As objects, integers stay integers in a column that has missing values.
    return _csv(pd.DataFrame(rows, dtype=object))


def tables_csv(tables: Sequence[Table]) -> str:
    """Return tables under one header, with empty cells where one lacks another's method."""
    frame = pd.concat([_frame(table) for table in tables])
    figures = frame.drop(columns=_ABOUT_THE_ROW)
    return _csv(frame[[*figures.columns, *_ABOUT_THE_ROW]])


def listings_csv(listings: Sequence[Listing]) -> str:
    """Return listings under one header. Each row names its own, and the first has the notes."""
    frames = []
    for listing in listings:
        rows = [[_cell(text) for text in row] for row in listing.rows]
        frame = pd.DataFrame(rows, columns=list(listing.headings)) if rows else pd.DataFrame([{}])
        frame.insert(0, "Table", as_text(listing.title))
        frames.append(frame.assign(Notes=pd.Series([as_text(" ".join(listing.notes))])))
    frame = pd.concat(frames) if frames else pd.DataFrame(columns=["Table", "Notes"])
    return _csv(frame[[*frame.columns.drop("Notes"), "Notes"]])


def _cell(text: str) -> str:
    """A figure that starts with a minus needs no apostrophe."""
    return text if re.fullmatch(r"-[\d.]*%?", text) else as_text(text)


def _row(record: Record, case: Case, *, in_table: bool) -> dict[str, Any]:
    row = result_row(record.result, record.fingerprint, case.best_ub) | {
        "peak_memory_mb": record.provenance.peak_memory_mb,
        "in_table": in_table,
        "fingerprint": record.fingerprint,
        "identity": record.identity,
        "error": record.error,
        "served": record.result.served,
        "served_bound": record.result.served_bound,
        "rounds": None if record.result.rounds is None else len(record.result.rounds),
        "excess": case.excess(record.result.ub),
        "seconds_to_best": seconds_to_best(record.result),
        "primal_integral": primal_integral(record.result, case.best_ub),
        # With no semicolon in it, nothing in the JSON can be taken for a formula.
        "parameters": json.dumps(dict(record.parameters), sort_keys=True).replace(";", r"\u003b"),
        "method_version": record.method_version,
        "family": case.family,
        "late_ub": within_limit(record.result).late_ub,
    }
    return {key: as_text(value) if isinstance(value, str) else value for key, value in row.items()}


def _frame(table: Table) -> pd.DataFrame:
    columns: dict[str, list[str]] = {}
    notes: list[list[str]] = [[] for _ in table.names]
    for group in table.groups:
        for series in group.series:
            is_titled = group is not table.stub and group is not table.known
            heading = as_text(f"{group.title} {series.heading}" if is_titled else series.heading)
            columns[heading] = [e.text if series.numeric else _cell(e.text) for e in series.entries]
            for suffix, is_interval in (("SD", False), ("CI", True)):
                spreads = [e.spread * (e.is_interval == is_interval) for e in series.entries]
                if any(spreads):
                    columns[f"{heading} {suffix}"] = spreads
            for row, entry in zip(notes, series.entries, strict=True):
                row.extend(f"{group.title}: {MARKS[mark]}." for mark in entry.marks)
    return pd.DataFrame(columns, dtype=object).assign(
        Experiment=as_text(table.label),
        Conditions=as_text(table.conditions),
        Notes=[as_text(" ".join(row)) for row in notes],
    )


def _csv(frame: pd.DataFrame) -> str:
    return str(frame.to_csv(index=False, lineterminator="\n"))
