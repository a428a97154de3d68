"""`cspbench verify`."""

from pathlib import Path
from typing import Any

import click

from cspbench.cli.options import instance_options, load_instance


@click.command()
@click.argument("source", metavar="INSTANCE")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@instance_options
def verify(source: str, file: Path, **options: Any) -> None:
    """Check a certificate or a tour, in exact arithmetic and without a solver.

    FILE is a certificate from 'solve --certificate' or 'run --certify', or a TSPLIB .tour file
    from any program. The exit status is 0 if it holds and 1 if it does not.

    \b
    Examples:
      cspbench verify kroA200 kroA200.cert -k 7
      cspbench verify eil51 eil51.tour -k 9
    """
    from cspbench.proof.files import verify_file

    click.echo(verify_file(load_instance(source, options), file))
