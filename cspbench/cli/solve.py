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
    SOLVING, "--seed", metavar="N", type=int, default=0, help="The same seed gives the same search."
)


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@instance_options
@grouped(
    SOLVING,
    "--method",
    metavar="NAME",
    help="Default: CSP-Priced, or for several rounds CSP-Fleet. "
    "Or one of i, fvp, fh, fvp-x, fh-x and compact.",
)
@solver_option
@time_limit_option
@memory_limit_option
@threads_option
@seed_option
@grouped(WRITING, "--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@output_option(
    "--tour", "The tour or the rounds, as .csv, .xlsx, .geojson, .gpx or TSPLIB's .tour."
)
@output_option("--assignment", "Who is served by which stop, and who by none, as .csv or .xlsx.")
@output_option("--plot", "A map as .pdf, .svg or .png, or a page for the driver as .html.")
@grouped(
    WRITING,
    "--start",
    metavar="08:00",
    type=click.DateTime(["%H:%M", "%H:%M:%S", "%I:%M%p", "%I:%M %p"]),
    help="When each round begins. The tour's files then give the times of arrival.",
)
@output_option("--certificate", "A proof for 'cspbench verify'.")
def solve(source: str, **options: Any) -> None:
    """Solve one instance.

    INSTANCE is a table of points or costs (text or a workbook), a map's or a transit feed's file,
    a TSPLIB file, or the name of a bundled graph. There is no time limit unless you give one.
    Ctrl-C ends the search and prints the bounds that it reached.

    \b
    Examples:
      cspbench solve kroA200 -k 7
      cspbench solve eil51 -k 9 --method fh-x --time-limit 1m --json --tour eil51.tour
      cspbench solve stops.csv --homes homes.csv --radius 0.5 --depot Clinic --plot map.pdf
    """
    from cspbench.cli.single_run.answer import solve_and_report

    solve_and_report(source, options)
