"""`cspbench table`."""

import os
from pathlib import Path

import click

from cspbench.cli.messages import say
from cspbench.cli.reports.printing import fail_on_contradictions, output_width, show


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--format",
    "form",
    type=click.Choice(["text", "markdown", "csv", "latex"], case_sensitive=False),
    default="text",
    show_default=True,
    help="What to print.",
)
def table(folder: Path, form: str) -> None:
    """Print the table of each experiment in DIR.

    It also rebuilds results.csv, table.csv, table.tex and table-standalone.tex from the records.

    \b
    Example:
      cspbench table results/ --format markdown
    """
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.model.table import build_table
    from cspbench.report.outputs import write_tables
    from cspbench.report.render.latex import table_latex
    from cspbench.report.render.markdown import table_markdown
    from cspbench.report.render.spreadsheet import tables_csv
    from cspbench.report.render.text import table_text

    grids = read_experiments(folder)
    tables = [build_table(grid) for grid in grids.values()]
    for (experiment, grid), built in zip(grids.items(), tables, strict=True):
        try:
            write_tables(experiment, grid, built)
        except OSError as error:
            say(f"warning: {experiment}: its table files are not up to date: {error.strerror}")
    if form == "csv":
        show(tables_csv(tables).removesuffix("\n"))
    elif form == "text":
        styled = not os.environ.get("NO_COLOR")  # click drops the styles from a pipe by itself
        show("\n\n\n".join(table_text(t, output_width(), styled=styled) for t in tables))
    else:
        show("\n\n".join(map(table_latex if form == "latex" else table_markdown, tables)))
    fail_on_contradictions(grids.values())
