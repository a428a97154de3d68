"""`cspbench solve`."""

from pathlib import Path
from typing import Any

import click

from cspbench.cli.messages import say
from cspbench.cli.options import (
    instance_options,
    load_instance,
    memory_limit_option,
    solver_option,
    threads_option,
    time_limit_option,
)

_OUTPUT = click.Path(dir_okay=False, readable=False, path_type=Path)


@click.command()
@click.argument("source", metavar="INSTANCE")
@instance_options
@click.option(
    "--method",
    metavar="NAME",
    default="CSP-Priced",
    show_default=True,
    help="Or one of i, fvp, fh, fvp-x, fh-x and compact.",
)
@solver_option
@time_limit_option
@memory_limit_option
@threads_option
@click.option(
    "--seed", metavar="N", type=int, default=0, help="The same seed gives the same search."
)
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option(
    "--tour", type=_OUTPUT, help="Write the tour, as .csv, .geojson, or else in TSPLIB's format."
)
@click.option("--assignment", type=_OUTPUT, help="Write who is served by which stop, as CSV.")
@click.option("--certificate", type=_OUTPUT, help="Write a proof for 'cspbench verify'.")
@click.option("--plot", type=_OUTPUT, help="Draw the tour, as .pdf, .svg or .png.")
def solve(source: str, as_json: bool, **options: Any) -> None:
    """Solve one instance.

    INSTANCE is a table of points or costs (text or a workbook), a GeoJSON, TSPLIB or GTSPLIB file,
    or the name of a bundled graph. There is no time limit unless you give one. Ctrl-C ends the
    search and prints the bounds that it reached.

    \b
    Examples:
      cspbench solve kroA200 -k 7
      cspbench solve eil51 -k 9 --method fh-x --time-limit 1m --json --tour eil51.tour
    """
    from cspbench.cli.single_run.answer import solve_and_report
    from cspbench.cli.single_run.outputs import Outputs
    from cspbench.experiment.job import Job, MethodChoice
    from cspbench.methods.registry import find_method
    from cspbench.methods.solve import settings_for
    from cspbench.reading.description import gist
    from cspbench.reading.load import is_bundled

    instance = load_instance(source, options)
    outputs = Outputs(
        options["tour"], options["certificate"], options["plot"], options["assignment"]
    )
    outputs.check(instance, inputs=[source, options["cover"], options["sites"]])
    method = find_method(options["method"])
    job = Job(
        experiment="",
        instance=instance,
        method=MethodChoice(name=method.name),
        parameters=dict(method.parameters),
        settings=settings_for(
            instance,
            method,
            time_limit=options["time_limit"],
            solver=options["solver"] or "auto",
            seed=options["seed"],
            certify=outputs.certificate is not None,
            threads=1 if options["threads"] is None else options["threads"],
        ),
        memory_limit_mb=options["memory_limit"],
    )
    if not is_bundled(source):
        say(f"read {source}: {gist(instance)}")
    solve_and_report(job, outputs, as_json=as_json, is_directed=options["symmetric"] is not None)
