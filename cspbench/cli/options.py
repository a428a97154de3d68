"""Options that several commands share."""

from collections.abc import Callable
from typing import TypeVar

import click

from cspbench.errors import InputError
from cspbench.experiment.quantities import parse_duration, parse_memory, parse_number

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


def cover_options(command: _Command) -> _Command:
    """Add the options that are the keyword arguments of `load`."""
    options = [
        click.option(
            "-k", "--k", metavar="K", type=int, help="Each vertex covers its K nearest neighbours."
        ),
        click.option(
            "--radius", type=_Quantity("R", parse_number), help="Or all that are at most R away."
        ),
        click.option("--cover", metavar="FILE", help="Or those that this file lists for it."),
        click.option(
            "--decimals", metavar="N", type=int, help="How many decimals of each distance to keep."
        ),
    ]
    for option in reversed(options):
        command = option(command)
    return command
