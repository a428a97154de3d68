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
from cspbench.errors import InputError

_SECONDS_FOR_A_POINT = 60
_AMPLE_BUDGET = 1e15


@click.command(cls=GroupedCommand, short_help="Show what a longer drive buys.")
@click.argument("source", metavar="INSTANCE")
@instance_options
@grouped(SOLVING, "--walking", is_flag=True, help="Trade the drive against the mean walk.")
@grouped(
    SOLVING,
    "--points",
    metavar="N",
    type=click.IntRange(2, 1000),
    default=11,
    help="How many points to find, with both ends. Default: 11.",
)
@grouped(SOLVING, "--method", metavar="NAME", help="Default: CSP-Priced.")
@time_limit_option
@memory_limit_option
@threads_option
@seed_option
@output_option("--csv", "The table, unrounded and with each point's tour.")
@output_option("--plot", "The curve, as .pdf, .svg or .png.")
def tradeoff(source: str, **options: Any) -> None:
    """Show how much is served for each budget, or how far people walk for each drive.

    The budgets run from the depot alone to the cost of serving all who are in reach, or to
    --budget. With --walking all are served, from the shortest drive to the shortest walks. Each
    point is a run of its own, with a time limit of 60 s unless you give another. Ctrl-C keeps the
    points so far.

    \b
    Examples:
      cspbench tradeoff eil51 -k 7 --depot 1
      cspbench tradeoff stops.csv --homes homes.csv --radius 500m --csv curve.csv --plot curve.pdf
      cspbench tradeoff stops.csv --homes homes.csv --depot Clinic --walking
    """
    from cspbench.report.render.canvas import figure_format
    from cspbench.writing.destinations import check_outputs, format_of

    if options["walk_cost"] is not None or options["travel_cost"] is not None:
        raise click.UsageError("A tradeoff takes no rates; with --walking it chooses its own.")
    outputs = {"--csv": options["csv"], "--plot": options["plot"]}
    check_outputs(outputs, input_files(source, options))
    if options["csv"]:
        format_of(options["csv"], [".csv"], ".csv")
    if options["plot"]:
        figure_format(options["plot"])
    options["time_limit"] = options["time_limit"] or _SECONDS_FOR_A_POINT
    (_for_walks if options["walking"] else _for_budgets)(source, options)


def _for_budgets(source: str, options: dict[str, Any]) -> None:
    from cspbench.cli.single_run.jobs import job_for, say_what_was_read
    from cspbench.cli.single_run.series import trade_budgets
    from cspbench.tradeoff.search import with_any_budget

    has_end = options["budget"] is not None
    loaded = load_instance(source, options if has_end else options | {"budget": _AMPLE_BUDGET})
    instance = with_any_budget(loaded)
    job_for(instance, options)  # A wrong choice is refused before any run.
    say_what_was_read(source, loaded if has_end else replace(loaded, budget=None))
    trade_budgets(instance, loaded.budget if has_end else None, options)


def _for_walks(source: str, options: dict[str, Any]) -> None:
    from cspbench.cli.single_run.jobs import job_for, say_what_was_read
    from cspbench.cli.single_run.series import trade_walks

    instance = load_instance(source, options | {"walk_cost": 1})
    if instance.walks is None or not len(instance.walks.walkers):
        raise InputError(f"{instance.name}: nobody walks, so there is nothing to trade")
    job_for(instance, options)
    say_what_was_read(source, replace(instance, walks=None))
    trade_walks(instance, options)
