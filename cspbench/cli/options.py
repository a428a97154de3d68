"""Options that several commands share."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cspbench.errors import InputError
from cspbench.experiment.quantities import parse_duration, parse_memory, parse_number

if TYPE_CHECKING:
    from cspbench.reading.instance import Instance

_Command = TypeVar("_Command", bound=Callable[..., None])


class _Quantity(click.ParamType[float]):
    def __init__(self, name: str, parse: Callable[[str], float]) -> None:
        self.name = name
        self._parse = parse

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> float:
        try:
            return self._parse(str(value))
        except InputError as error:
            self.fail(f"{error}.", param, ctx)


time_limit_option = click.option(
    "--time-limit",
    type=_Quantity("S", parse_duration),
    help="For a run: seconds, or a time such as 90s, 10m or 1h.",
)
memory_limit_option = click.option(
    "--memory-limit",
    type=_Quantity("SIZE", parse_memory),
    help="For a run: a size such as 500MB or 2GB.",
)
threads_option = click.option(
    "--threads", metavar="N", type=int, help="For a run: how many cores it may use. Default: 1."
)
solver_option = click.option(
    "--solver",
    metavar="auto|scip|gurobi",
    help="The MIP solver of the paper's methodologies and Compact.",
)


def _columns(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.partition("=") for text in given]
    if not all(role and heading for role, _, heading in pairs):
        raise click.BadParameter("write a role and a heading, as in x=East.")
    return {role.strip().casefold().replace("-", "_"): heading for role, _, heading in pairs}


_INSTANCE_OPTIONS = {
    "k": click.option(
        "-k", "--k", metavar="K", type=int, help="Each vertex covers its K nearest neighbours."
    ),
    "radius": click.option(
        "--radius", type=_Quantity("R", parse_number), help="Or all that are at most R away."
    ),
    "cover": click.option("--cover", metavar="FILE", help="Or those that this file lists for it."),
    "sites": click.option(
        "--sites", metavar="FILE", help="A table of labels with visit, demand or visit_cost."
    ),
    "depot": click.option(
        "--depot",
        metavar="LABEL",
        multiple=True,
        help="A vertex that the tour must visit. It is written from the first.",
    ),
    "demand": click.option(
        "--demand", metavar="D", type=int, help="How many visited stops must cover each vertex."
    ),
    "visit_cost": click.option(
        "--visit-cost", type=_Quantity("C", parse_number), help="What each visit costs."
    ),
    "exactly_once": click.option(
        "--exactly-once", is_flag=True, help="Visit each cluster once and no more."
    ),
    "distance": click.option(
        "--distance",
        type=click.Choice(["euclidean", "great-circle"], case_sensitive=False),
        help="In place of what the file suggests. On the globe, x is the longitude.",
    ),
    "symmetric": click.option(
        "--symmetric",
        type=click.Choice(["min", "mean", "max"], case_sensitive=False),
        help="Make one cost of the two directions.",
    ),
    "decimals": click.option(
        "--decimals", metavar="N", type=int, help="How many decimals of each distance to keep."
    ),
    "columns": click.option(
        "--column",
        "columns",
        metavar="ROLE=HEADING",
        multiple=True,
        callback=_columns,
        help="Name the column of id, x, y, z, lat, lon; from, to, cost; "
        "site, visit, demand, visit_cost; covers or covered_by.",
    ),
    "sheet": click.option("--sheet", metavar="NAME", help="The instance's sheet of a workbook."),
    "sites_sheet": click.option("--sites-sheet", metavar="NAME", help="That of --sites."),
    "cover_sheet": click.option("--cover-sheet", metavar="NAME", help="That of --cover."),
}


def instance_options(command: _Command) -> _Command:
    """Add the options that are the keyword arguments of `load`."""
    for option in reversed(_INSTANCE_OPTIONS.values()):
        command = option(command)
    return command


def load_instance(source: str, options: Mapping[str, Any]) -> "Instance":
    """Load an instance by those of a command's options that `instance_options` added."""
    from cspbench.reading.load import load

    return load(source, **{key: options[key] for key in _INSTANCE_OPTIONS})
