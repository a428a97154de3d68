"""The files that stand beside an experiment's records, and follow from them alone."""

from dataclasses import replace
from pathlib import Path

from cspbench.atomic import write_atomically
from cspbench.printable import printable
from cspbench.report.model.experiments import read_experiment
from cspbench.report.model.grid import Grid
from cspbench.report.model.rows import contradictions
from cspbench.report.model.table import Table, build_table
from cspbench.report.render.latex import latex_document, table_latex
from cspbench.report.render.spreadsheet import results_csv, tables_csv


def write_outputs(folder: Path) -> list[str]:
    """Rebuild an experiment's files. Return a line for each contradiction in its records."""
    grid = read_experiment(folder)
    if grid is None:
        return []
    write_tables(folder, grid, build_table(grid))
    return contradictions(grid.records)


def write_tables(folder: Path, grid: Grid, table: Table) -> None:
    # Labelled by the folder alone, the files are the same from wherever it was reached.
    table = replace(table, label=printable(folder.resolve().name))
    fragment = table_latex(table)
    write_if_changed(folder / "results.csv", results_csv(grid))
    write_if_changed(folder / "table.csv", tables_csv([table]))
    write_if_changed(folder / "table.tex", fragment + "\n")
    write_if_changed(folder / "table-standalone.tex", latex_document([fragment]) + "\n")


def write_if_changed(path: Path, text: str) -> None:
    data = text.encode()
    if not path.is_file() or path.read_bytes() != data:
        write_atomically(path, data)
