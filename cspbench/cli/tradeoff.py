"""`cspbench tradeoff`."""

from dataclasses import replace
from typing import Any

import click

from cspbench.cli.options import (
    SOLVING,
    GroupedCommand,
    grouped,
    input_files,
    instance_options,
    load_instance,
    memory_limit_option,
    threads_option,
    time_limit_option,
)
from cspbench.cli.output_files import output_option
from cspbench.cli.solve import seed_option

_SECONDS_FOR_A_POINT = 60
_AMPLE_BUDGET = 1e15


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@instance_options
@grouped(
    SOLVING,
    "--points",
    metavar="N",
    type=click.IntRange(2, 1000),
    default=11,
    help="How many budgets to try, with both ends. Default: 11.",
)
@grouped(SOLVING, "--method", metavar="NAME", help="Default: CSP-Priced.")
@time_limit_option
@memory_limit_option
@threads_option
@seed_option
@output_option("--csv", "The table, unrounded and with each point's tour.")
@output_option("--plot", "The curve, as .pdf, .svg or .png.")
def tradeoff(source: str, **options: Any) -> None:
    """Show how much is served for each budget.

    The budgets run from the depot alone to the cost of serving all who are in reach, or to
    --budget. Each is a run of its own, with a time limit of 60 s unless you give another. Ctrl-C
    keeps the points so far.

    \b
    Examples:
      cspbench tradeoff eil51 -k 7 --depot 1
      cspbench tradeoff stops.csv --homes homes.csv --radius 0.5 --csv curve.csv --plot curve.pdf
    """
    from cspbench.cli.single_run.jobs import job_for, say_what_was_read
    from cspbench.cli.single_run.series import trade_and_report
    from cspbench.report.render.canvas import figure_format
    from cspbench.tradeoff.search import with_any_budget
    from cspbench.writing.destinations import check_outputs, format_of

    options["time_limit"] = options["time_limit"] or _SECONDS_FOR_A_POINT
    has_end = options["budget"] is not None
    loaded = load_instance(source, options if has_end else options | {"budget": _AMPLE_BUDGET})
    instance = with_any_budget(loaded)
    outputs = {"--csv": options["csv"], "--plot": options["plot"]}
    check_outputs(outputs, input_files(source, options))
    if options["csv"]:
        format_of(options["csv"], [".csv"], ".csv")
    if options["plot"]:
        figure_format(options["plot"])
    job_for(instance, options)  # A wrong choice is refused before any run.
    say_what_was_read(source, loaded if has_end else replace(loaded, budget=None))
    trade_and_report(instance, loaded.budget if has_end else None, options)
