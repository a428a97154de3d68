"""`cspbench solve`."""

from typing import Any

import click

from cspbench.cli.options import (
    SOLVING,
    GroupedCommand,
    grouped,
    instance_options,
    memory_limit_option,
    solver_option,
    threads_option,
    time_limit_option,
)
from cspbench.cli.output_files import WRITING, output_option

seed_option = grouped(
    SOLVING,
    "--seed",
    metavar="N",
    type=int,
    default=0,
    help="On one thread, a seed fixes the search.",
)


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@instance_options
@grouped(
    SOLVING,
    "--method",
    metavar="NAME",
    help="Default: priced, or for several rounds fleet. "
    "Others: compact, and the paper's i, fvp, fh, fvp-x and fh-x.",
)
@solver_option
@time_limit_option
@memory_limit_option
@threads_option
@seed_option
@grouped(WRITING, "--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@output_option("--tour", "The route, as .csv, .xlsx, .geojson, .gpx or .tour.")
@output_option("--assignment", "Who is served where, as .csv or .xlsx.")
@output_option("--plot", "A map as .pdf, .svg or .png, or a driver's .html page.")
@grouped(
    WRITING,
    "--start",
    metavar="08:00",
    type=click.DateTime(["%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M %p"]),
    help="When each round begins, for the times of arrival.",
)
@output_option("--certificate", "A proof of the bounds, for 'cspbench verify'.")
def solve(source: str, **options: Any) -> None:
    """Solve one instance.

    INSTANCE is a bundled graph's name, a table of points or costs, a map, a transit feed or a
    TSPLIB file. There is no time limit unless you give one. Ctrl-C keeps the best tour and bound
    so far.

    \b
    Examples:
      cspbench solve kroA200 -k 7
      cspbench solve eil51 -k 9 --method fh-x --time-limit 1m --json --tour eil51.tour
      cspbench solve stops.csv --homes homes.csv --radius 500m --depot Clinic --plot map.pdf
    """
    from cspbench.cli.single_run.answer import solve_and_report

    solve_and_report(source, options)
