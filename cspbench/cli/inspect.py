"""`cspbench inspect`."""

from typing import Any

import click

from cspbench.cli.options import GroupedCommand, instance_options, load_instance
from cspbench.printable import printable
from cspbench.reading.options import COVER_RULES, NO_COVER


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@instance_options
def inspect(source: str, **options: Any) -> None:
    """Say how an instance is read, without solving it.

    It shows the format, the columns, the distances, the first vertices, how other files were
    matched, the cover sets, the sites and the stops that cannot be used. The
    cover sets are left out if no option says what they are.

    \b
    Examples:
      cspbench inspect kroA200 -k 7
      cspbench inspect towns.csv --radius 2.5
    """
    from cspbench.reading.description import describe

    if all(options[rule] is None for rule in COVER_RULES):
        options["cover"] = NO_COVER
    for subject, text in describe(load_instance(source, options)):
        click.echo(printable(f"{subject:<12} {text}"))
