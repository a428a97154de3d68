"""`cspbench export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from cspbench.cli.options import GroupedCommand, input_files, instance_options, load_instance
from cspbench.cli.output_files import output_option
from cspbench.errors import InputError

if TYPE_CHECKING:
    from cspbench.instance.model import Instance

_ENDINGS = [".txt", ".json", ".lp", ".mps"]


@click.command(cls=GroupedCommand, short_help="Write an instance for another program.")
@click.argument("source", metavar="INSTANCE")
@click.argument("file", type=click.Path(dir_okay=False, path_type=Path), required=False)
@instance_options
@output_option("--travel-table", "With --roads: the drives, as a CSV file for --travel.")
@output_option("--reach-table", "And the walks, for --reach.")
def export(
    source: str,
    file: Path | None,
    travel_table: Path | None,
    reach_table: Path | None,
    **options: Any,
) -> None:
    """Write an instance for another program, or the tables that --roads has routed.

    FILE ends in .txt for whole numbers between blanks, in .json, or in .lp or .mps for a model that
    any MIP solver takes. Vertices count from 0.

    \b
    Examples:
      cspbench export eil51 eil51.txt -k 7
      cspbench export eil51 eil51.lp -k 7
    """
    from cspbench.writing.destinations import check_outputs, format_of
    from cspbench.writing.export import tables
    from cspbench.writing.files import Output, write_each

    paths = {"FILE": file, "--travel-table": travel_table, "--reach-table": reach_table}
    if not any(paths.values()):
        raise click.UsageError("name a FILE, --travel-table or --reach-table.")
    ending = format_of(file, _ENDINGS, default=".txt") if file else ""
    for table, given in ((travel_table, ["travel"]), (reach_table, ["reach", "cover"])):
        if table is not None:
            format_of(table, [".csv"], default=".csv")
            if options["roads"] is None or any(options[name] is not None for name in given):
                raise InputError(f"{table}: this table is written only if --roads gives it")
    check_outputs(paths, input_files(source, options))
    instance = load_instance(source, options)
    makers = (
        lambda: _content(instance, file, ending),
        lambda: tables.travel_table(instance),
        lambda: tables.reach_table(instance),
    )
    write_each(
        Output(path, make) for path, make in zip(paths.values(), makers, strict=True) if path
    )


def _content(instance: "Instance", file: Path | None, ending: str) -> str | bytes:
    from cspbench.writing.export.plain import export_json, export_text

    if ending in (".txt", ".json"):
        return export_text(instance) if ending == ".txt" else export_json(instance)
    from cspbench.writing.export.flow_model import MOST_STOPS, flow_model

    if instance.stops > MOST_STOPS:
        cause = f"a model takes at most {MOST_STOPS:,} stops, and there are {instance.stops:,}"
        raise InputError(f"{file}: {cause}; write .txt or .json")
    return flow_model(instance).file(ending)
