"""The files that stand beside an experiment's records, and follow from what its folder holds."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from cspbench.atomic import is_stream
from cspbench.printable import printable
from cspbench.report.model.experiments import read_experiment
from cspbench.report.model.grid import Grid, contradictions_in
from cspbench.report.render.latex import latex_document, table_latex
from cspbench.report.render.spreadsheet import results_csv, tables_csv
from cspbench.report.tables.layout import build_table
from cspbench.report.tables.table import Table
from cspbench.writing.files import Output, write_each


def write_outputs(folder: Path) -> list[str]:
    """Rebuild an experiment's files. Return a line for each contradiction in its records."""
    grid = read_experiment(folder)
    if grid is None:
        return []
    write_tables(folder, grid, build_table(grid))
    return contradictions_in([grid])


def write_tables(folder: Path, grid: Grid, table: Table) -> None:
    # Labelled by the folder alone, the files are the same from wherever it was reached.
    table = replace(table, label=printable(folder.resolve().name))
    fragment = table_latex(table)
    texts = {
        "results.csv": results_csv(grid),
        "table.csv": tables_csv([table]),
        "table.tex": fragment + "\n",
        "table-standalone.tex": latex_document([fragment]) + "\n",
    }
    write_changed({folder / name: text for name, text in texts.items()})


def write_changed(texts: Mapping[Path, str]) -> None:
    """Leave a file that is right untouched, so that `make` has nothing to do again."""
    write_each(
        Output(path, text.encode)
        for path, text in texts.items()
        if is_stream(path) or not path.is_file() or path.read_bytes() != text.encode()
    )
