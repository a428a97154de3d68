"""Options that `run` and `solve` share."""

from collections.abc import Callable

import click

from cspbench.errors import InputError
from cspbench.experiment.quantities import parse_duration, parse_memory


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
solver_option = click.option(
    "--solver",
    metavar="auto|scip|gurobi",
    help="The MIP solver of the paper's methodologies and Compact.",
)
