"""`cspbench inspect`."""

import warnings
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import click

from cspbench.cli.options import GroupedCommand, instance_options, load_instance
from cspbench.errors import InputError
from cspbench.instance.options import COVER_RULES, NO_COVER
from cspbench.printable import printable

if TYPE_CHECKING:
    from cspbench.instance.model import Instance


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@instance_options
def inspect(source: str, **options: Any) -> None:
    """Say how an instance is read, without solving it.

    It shows the format, the columns, the distances, the first vertices, how other files were
    matched, the cover sets, the sites and the stops that cannot be used. The cover sets are left
    out if no option says what they are.

    \b
    Examples:
      cspbench inspect kroA200 -k 7
      cspbench inspect towns.csv --radius 2.5
    """
    if all(options[rule] is None for rule in (*COVER_RULES, "walk_cost")):
        options["cover"] = NO_COVER
    try:
        instance = load_instance(source, options)
    except InputError:
        # That no tour exists is a common sign of a misread file, so show what can be shown.
        for less in ({"skip_unreachable": True}, dict.fromkeys(COVER_RULES) | {"cover": NO_COVER}):
            with suppress(InputError), warnings.catch_warnings(action="ignore"):
                _show(load_instance(source, options | less))
                break
        raise
    _show(instance)


def _show(instance: "Instance") -> None:
    from cspbench.cli.description import describe

    for subject, text in describe(instance):
        click.echo(printable(f"{subject:<12} {text}"))
