"""Options that several commands share."""

from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import click

from cspbench.errors import InputError
from cspbench.experiment.quantities import parse_duration, parse_memory
from cspbench.instance.options import DECLARED, Group, Kind, Option, files_named, flag_of
from cspbench.reading.units import parse_amount

if TYPE_CHECKING:
    from cspbench.instance.model import Instance

_Command = TypeVar("_Command", bound=Callable[..., None])
_ABOUT_READING = (
    "As they stand. If one can be read in two ways, the error names the option that settles it, "
    "such as --column. 'cspbench inspect --help' lists these options, and all of them work here."
)


class _GroupedOption(click.Option):
    def __init__(self, *args: Any, group: str, **settings: Any) -> None:
        super().__init__(*args, **settings)
        self.group = group


def grouped(group: str, *flags: str, **settings: Any) -> Callable[[_Command], _Command]:
    """Like `click.option`, under this heading in the help of a `GroupedCommand`."""
    return click.option(*flags, cls=_GroupedOption, group=group, **settings)


class GroupedCommand(click.Command):
    """A command whose help lists its options under the questions that they answer.

    Few users need those that settle how files are read, so only `inspect` explains them.
    """

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        groups: dict[str, list[tuple[str, str]]] = {}
        for param in self.get_params(ctx):
            if isinstance(param, click.Option) and (record := param.get_help_record(ctx)):
                groups.setdefault(getattr(param, "group", "Other options:"), []).append(record)
        for heading, records in groups.items():
            formatter.write_paragraph()
            formatter.write_text(heading)
            with formatter.indentation():
                if heading == Group.FILES and self.name != "inspect":
                    formatter.write_text(_ABOUT_READING)
                else:
                    formatter.write_dl(records, col_max=22)


class _Quantity(click.ParamType[float | str]):
    def __init__(self, name: str, parse: Callable[[str], float | str]) -> None:
        self.name = name
        self._parse = parse

    def convert(
        self, value: object, param: click.Parameter | None, ctx: click.Context | None
    ) -> float | str:
        try:
            return self._parse(str(value))
        except InputError as error:
            self.fail(f"{error}.", param, ctx)


SOLVING = "How is it solved?"

time_limit_option = grouped(
    SOLVING,
    "--time-limit",
    type=_Quantity("S", parse_duration),
    help="For a run: seconds, or such as 90s, 10m or 1h.",
)
memory_limit_option = grouped(
    SOLVING,
    "--memory-limit",
    type=_Quantity("SIZE", parse_memory),
    help="For a run: a size such as 500MB or 2GB.",
)
threads_option = grouped(
    SOLVING,
    "--threads",
    metavar="N",
    type=int,
    help="For a run: how many cores it may use. Default: 1.",
)
solver_option = grouped(
    SOLVING,
    "--solver",
    metavar="auto|scip|gurobi",
    help="For the paper's methodologies and Compact.",
)


def _columns(ctx: click.Context, param: click.Parameter, given: tuple[str, ...]) -> dict[str, str]:
    pairs = [text.partition("=") for text in given]
    if not all(role and heading for role, _, heading in pairs):
        raise click.BadParameter("write a role and a heading, as in x=East.")
    return {role.strip().casefold().replace("-", "_"): heading for role, _, heading in pairs}


def _instance_option(name: str, option: Option) -> Callable[[_Command], _Command]:
    by_kind: dict[Kind, dict[str, Any]] = {
        Kind.WHOLE: {"type": int},
        Kind.NUMBER: {"type": _Quantity(option.metavar, parse_amount)},
        Kind.FLAG: {"is_flag": True},
        Kind.CHOICE: {"type": click.Choice(option.choices, case_sensitive=False)},
        Kind.LABELS: {"multiple": True},
        Kind.COLUMNS: {"multiple": True, "callback": _columns},
    }
    flags = ["-k", "--k"] if name == "k" else [flag_of(name)]
    settings = by_kind.get(option.kind, {})
    return grouped(
        option.group, *flags, name, metavar=option.metavar or None, help=option.help, **settings
    )


def instance_options(command: _Command) -> _Command:
    """Add the options that are the keyword arguments of `load`."""
    for group in reversed(Group):
        for name, option in reversed([*DECLARED.items()]):
            if option.group is group:
                command = _instance_option(name, option)(command)
    return command


def load_instance(source: str, options: Mapping[str, Any]) -> "Instance":
    """Load an instance by those of a command's options that `instance_options` added."""
    from cspbench.instance.load import load

    return load(source, **{name: options[name] for name in DECLARED})


def input_files(source: str, options: Mapping[str, Any]) -> list[str]:
    """Return every file that `load_instance` reads, so that no output replaces one."""
    return [source, *files_named(options)]
