"""`cspbench table`."""

import os
from pathlib import Path

import click

from cspbench.cli.messages import say
from cspbench.cli.reports.printing import fail_on_contradictions, format_option, output_width, show


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@format_option
@click.option(
    "--columns",
    metavar="NAMES",
    help="Each method's figures, of best, mean, worst, excess, hits, seconds_to_best, "
    "primal_integral, lb, ub, gap, seconds, proved and rounds.",
)
@click.option(
    "--method",
    "methods",
    metavar="NAME",
    multiple=True,
    help="Only this method, run or quoted. It can be repeated.",
)
def table(folder: Path, form: str, columns: str | None, methods: tuple[str, ...]) -> None:
    """Print the table of each experiment in DIR.

    It also rebuilds results.csv, table.csv, table.tex and table-standalone.tex from the records.
    Those always have every method, with its usual columns.

    \b
    Examples:
      cspbench table results/ --format markdown
      cspbench table results/ --columns best,mean,excess,hits --format latex
    """
    from cspbench.errors import InputError
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.outputs import write_tables
    from cspbench.report.render.latex import table_latex
    from cspbench.report.render.markdown import table_markdown
    from cspbench.report.render.spreadsheet import tables_csv
    from cspbench.report.render.text import table_text
    from cspbench.report.tables.choice import chosen_tables
    from cspbench.report.tables.figures import named_figures
    from cspbench.report.tables.layout import build_table

    figures = [] if columns is None else named_figures(columns)
    grids = read_experiments(folder)
    usual = [build_table(grid) for grid in grids.values()]
    tables = chosen_tables(list(grids.values()), figures, methods) if figures or methods else usual
    for (experiment, grid), built in zip(grids.items(), usual, strict=True):
        try:
            write_tables(experiment, grid, built)
        except (OSError, InputError) as error:
            cause = getattr(error, "strerror", error)
            say(f"warning: {experiment}: its table files are not up to date: {cause}")
    if form == "csv":
        show(tables_csv(tables).removesuffix("\n"))
    elif form == "text":
        styled = not os.environ.get("NO_COLOR")  # click drops the styles from a pipe by itself
        show("\n\n\n".join(table_text(t, output_width(), styled=styled) for t in tables))
    else:
        show("\n\n".join(map(table_latex if form == "latex" else table_markdown, tables)))
    fail_on_contradictions(grids.values())
