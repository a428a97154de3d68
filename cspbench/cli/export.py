"""`cspbench export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cspbench.cli.options import GroupedCommand, input_files, instance_options, load_instance
from cspbench.errors import InputError

if TYPE_CHECKING:
    from cspbench.instance.model import Instance

_ENDINGS = [".txt", ".json", ".lp", ".mps"]


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@click.argument("file", type=click.Path(dir_okay=False, readable=False, path_type=Path))
@instance_options
def export(source: str, file: Path, **options: Any) -> None:
    """Write an instance for another program.

    FILE ends in .txt for whole numbers between blanks, in .json, or in .lp or .mps for a model that
    any MIP solver takes. Vertices count from 0.

    \b
    Examples:
      cspbench export eil51 eil51.txt -k 7
      cspbench export eil51 eil51.lp -k 7
    """
    from cspbench.writing.destinations import check_outputs, format_of
    from cspbench.writing.files import write_output

    ending = format_of(file, _ENDINGS, default=".txt")
    check_outputs({"FILE": file}, input_files(source, options))
    write_output(file, _content(load_instance(source, options), file, ending))


def _content(instance: "Instance", file: Path, ending: str) -> str | bytes:
    from cspbench.writing.export.plain import export_json, export_text

    if ending in (".txt", ".json"):
        return export_text(instance) if ending == ".txt" else export_json(instance)
    from cspbench.writing.export.flow_model import MOST_STOPS, flow_model

    if instance.stops > MOST_STOPS:
        cause = f"a model takes at most {MOST_STOPS:,} stops, and there are {instance.stops:,}"
        raise InputError(f"{file}: {cause}; write .txt or .json")
    return flow_model(instance).file(ending)
