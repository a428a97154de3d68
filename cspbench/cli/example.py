"""`cspbench example`."""

import contextlib
import itertools
import os
import shlex
from pathlib import Path

import click

from cspbench.bundled import INSTANCES
from cspbench.cli.messages import say
from cspbench.cli.solve import solve

_LAYERS = "stops.csv", "homes.csv", "pupils.csv", "driving.csv", "walking.csv"
_IN_ONE_FILE = "made-up-town.csv"
_ARGUMENTS = [
    *("stops.csv", "--homes", "homes.csv", "--travel", "driving.csv", "--reach", "walking.csv"),
    *("--radius", "600", "--depot", "Clinic", "--skip-unreachable"),
]
_OUTPUTS = {"--tour": "tour{}.csv", "--assignment": "served{}.csv", "--plot": "map{}.png"}


@click.command(short_help="Plan a mobile clinic's round in a made-up town.")
@click.argument(
    "folder", metavar="[DIR]", type=click.Path(file_okay=False, path_type=Path), default="town"
)
@click.pass_context
def example(context: click.Context, folder: Path) -> None:
    """Plan the round of a mobile clinic in a made-up town with one-way streets.

    It puts the town's stops, homes, driving times and walking distances in DIR, which is 'town' by
    default, and runs the solve command that it shows. That writes the tour, who is served where,
    and a map. No file that is already there is replaced, so you can edit one and try again: the
    second tour is then tour-2.csv.

    \b
    Examples:
      cspbench example
      cspbench example my-town
    """
    from cspbench.writing.files import write_output

    for file in (*(INSTANCES / "town" / name for name in _LAYERS), INSTANCES / _IN_ONE_FILE):
        if not (folder / file.name).exists():
            write_output(folder / file.name, file.read_bytes())
    arguments = [*_ARGUMENTS, *_new_outputs(folder)]
    say(f"in {folder}: {shlex.join(['cspbench', 'solve', *arguments])}")
    with contextlib.chdir(folder), solve.make_context("solve", arguments, context) as solving:
        solve.invoke(solving)


def _new_outputs(folder: Path) -> list[str]:
    """Return the options for outputs whose names are all still free."""
    marks = (f"-{number}" if number > 1 else "" for number in itertools.count(1))
    free = next(
        mark
        for mark in marks
        if not any(os.path.lexists(folder / name.format(mark)) for name in _OUTPUTS.values())
    )
    return [word for option, name in _OUTPUTS.items() for word in (option, name.format(free))]
