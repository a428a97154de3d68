"""Choose the reader of a table of travel or reach, by its content."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from cspbench.instance.objects import table_of
from cspbench.instance.options import Numbers
from cspbench.reading.formats.costs.engines import read_reply
from cspbench.reading.formats.costs.grid import find_bare_grid, find_headed_grid, read_grid
from cspbench.reading.formats.costs.pairs import (
    find_bare_pairs,
    find_headed_pairs,
    read_pair_table,
)
from cspbench.reading.formats.costs.table import CostTable, Side, Wanted
from cspbench.reading.formats.geojson import is_json
from cspbench.reading.formats.shapes.matrix import read_entries, runs_to_its_rows
from cspbench.reading.formats.shapes.matrix_layout import MatrixLayout
from cspbench.reading.formats.shapes.matrix_search import find_matrix
from cspbench.reading.formats.tables.opening import Tables, choose_tables, refuse_sheet
from cspbench.reading.formats.tables.workbook import read_text_or_sheets
from cspbench.reading.graph import Reading
from cspbench.reading.source import Source


def read_cost_table(given: Numbers, instance: Source, wanted: Wanted) -> CostTable:
    """Read a file, or take rows of numbers."""
    if not isinstance(given, str | os.PathLike):
        source = Source(f"the {wanted.role} of {instance.name}", has_sites=True)
        return CostTable.of_matrix(source, Reading(), table_of(source, "it", given).astype(float))
    source, option = Source(given, has_sites=True, layer=wanted.role), f"--{wanted.role}-sheet"
    content = read_text_or_sheets(source, given)
    is_named_json = os.fspath(given).lower().removesuffix(".gz").endswith(".json")
    if isinstance(content, str) and (is_named_json or is_json(content)):
        refuse_sheet(source, wanted.sheet, option)
        return read_reply(source, content, wanted)
    find = partial(_find_reader, wanted=wanted)
    tables = choose_tables(source, content, sheet=wanted.sheet, option=option, fits=find)
    if reader := find(tables) or _find_bare(tables, wanted):
        return reader()
    ends = "from, to" if wanted.role == "travel" else "home, stop"
    raise tables[0].source.error(
        f"expected a matrix, or pairs under {ends} and a cost with the instance's labels, or a "
        "routing engine's table; --column names columns with other headings",
        next((line for line, _ in tables[0].head), None),
    )


def _find_reader(tables: Tables, wanted: Wanted) -> Callable[[], CostTable] | None:
    # Only the costs among the same places can be one half of a matrix.
    square = next(filter(None, map(find_matrix, tables)), None) if wanted.role == "travel" else None
    if square and square.is_named:
        return partial(_read_square, square)
    if (grid := find_headed_grid(tables, wanted)) and not square:
        return partial(read_grid, grid)
    if not grid and (pairs := find_headed_pairs(tables, wanted)):
        return partial(read_pair_table, pairs, wanted)
    return partial(_read_square, square) if square else None


def _find_bare(tables: Tables, wanted: Wanted) -> Callable[[], CostTable] | None:
    if pairs := find_bare_pairs(tables, wanted):
        return partial(read_pair_table, pairs, wanted)
    grid = find_bare_grid(tables)
    return partial(read_grid, grid) if grid else None


def _read_square(layout: MatrixLayout) -> CostTable:
    (entries, unit), side = read_entries(layout), Side(layout.n, layout.names)
    reading = Reading(f"a matrix in {layout.table.format}", unit=unit)
    lines = [row.line for row in layout.body]
    table = CostTable.of_matrix(layout.table.source, reading, entries, (side, side), lines)
    table = replace(table, starts=np.array(layout.rows)[table.starts])
    return table.turned() if runs_to_its_rows(layout, entries) else table
