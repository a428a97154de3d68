"""Tables of only the methods and the figures that a user names."""

from collections.abc import Sequence

from cspbench.errors import InputError
from cspbench.report.model.grid import Grid
from cspbench.report.model.quotes import QUOTED
from cspbench.report.model.selection import method_names, names_of
from cspbench.report.tables.figures import Figure
from cspbench.report.tables.layout import build_table, quoted_methods
from cspbench.report.tables.table import Table


def chosen_tables(
    grids: Sequence[Grid], figures: Sequence[Figure], methods: Sequence[str]
) -> list[Table]:
    """Return the table of each experiment that has any of them, with its methods in this order."""
    stored = {name for grid in grids for column in grid.columns for name in names_of(column)}
    stored |= {
        m + ending for grid in grids for m in quoted_methods(grid) for ending in ("", QUOTED)
    }
    wanted = [method_names([method], stored) for method in methods]
    tables = [_table(grid, figures, wanted) for grid in grids]
    if not any(tables):
        raise InputError("--method: name a method that was run, beside those that are quoted")
    if not (filled := [table for table in tables if table and table.methods]):
        raise InputError("--columns: no method here has these figures; a heuristic has no bounds")
    return filled


def _table(grid: Grid, figures: Sequence[Figure], wanted: Sequence[set[str]]) -> Table | None:
    if not wanted:
        return build_table(grid, figures)
    columns = {c.setup: c for names in wanted for c in grid.columns if names & names_of(c)}
    quoted = {name.removesuffix(QUOTED) for names in wanted for name in names}
    return build_table(grid.only(list(columns.values())), figures, quoted) if columns else None
