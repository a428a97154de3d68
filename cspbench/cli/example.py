"""`cspbench example`."""

import contextlib
import shlex
from pathlib import Path

import click

from cspbench.atomic import write_atomically
from cspbench.bundled import INSTANCES
from cspbench.cli.messages import say
from cspbench.cli.solve import solve

_LAYERS = "stops.csv", "homes.csv", "driving.csv", "walking.csv"
_IN_ONE_FILE = "made-up-town.csv"
_ARGUMENTS = [
    *("stops.csv", "--homes", "homes.csv", "--travel", "driving.csv", "--reach", "walking.csv"),
    *("--radius", "600", "--depot", "Clinic", "--skip-unreachable"),
    *("--tour", "tour.csv", "--assignment", "served.csv", "--plot", "map.png"),
]


@click.command()
@click.argument(
    "folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default="town"
)
@click.pass_context
def example(context: click.Context, folder: Path) -> None:
    """Plan the round of a mobile clinic in a made-up town with one-way streets.

    It puts the town's stops, homes, driving times and walking distances in DIR, which is 'town' by
    default, and runs the solve command that it shows. That writes the tour, who is served where,
    and a map. A spreadsheet that is already there is kept, so you can edit it and try again.

    \b
    Examples:
      cspbench example
      cspbench example my-town
    """
    for file in (*(INSTANCES / "town" / name for name in _LAYERS), INSTANCES / _IN_ONE_FILE):
        if not (folder / file.name).exists():
            write_atomically(folder / file.name, file.read_bytes())
    say(f"in {folder}: {shlex.join(['cspbench', 'solve', *_ARGUMENTS])}")
    with contextlib.chdir(folder), solve.make_context("solve", [*_ARGUMENTS], context) as solving:
        solve.invoke(solving)
