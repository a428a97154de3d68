"""`cspbench example`."""

import contextlib
import shlex
from pathlib import Path

import click

from cspbench.atomic import write_atomically
from cspbench.bundled import INSTANCES
from cspbench.cli.messages import say
from cspbench.cli.solve import solve

_TOWN = "made-up-town.csv"
_ARGUMENTS = [
    *(_TOWN, "--sites", _TOWN, "--depot", "Clinic", "--radius", "0.6"),
    *("--tour", "tour.csv", "--assignment", "served.csv", "--plot", "map.png"),
]


@click.command()
@click.argument(
    "folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default="town"
)
@click.pass_context
def example(context: click.Context, folder: Path) -> None:
    """Plan the round of a mobile clinic in a made-up town.

    It puts the town's spreadsheet in DIR, which is 'town' by default, and runs the solve command
    that it shows. That writes the tour, who is served where, and a map. A spreadsheet that is
    already there is kept, so you can edit it and try again.

    \b
    Examples:
      cspbench example
      cspbench example my-town
    """
    if not (folder / _TOWN).exists():
        write_atomically(folder / _TOWN, (INSTANCES / _TOWN).read_bytes())
    say(f"in {folder}: {shlex.join(['cspbench', 'solve', *_ARGUMENTS])}")
    with contextlib.chdir(folder), solve.make_context("solve", [*_ARGUMENTS], context) as solving:
        solve.invoke(solving)
