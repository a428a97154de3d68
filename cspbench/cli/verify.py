"""`cspbench verify`."""

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import click

from cspbench.cli.options import GroupedCommand, grouped, instance_options, load_instance
from cspbench.errors import CheckError, InputError, NoTourError
from cspbench.progress_bar import progress_bar

if TYPE_CHECKING:
    from cspbench.instance.model import Instance
    from cspbench.methods.verify import Proved

_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)
_CHECKING = "What else is checked?"
_progress_bar = partial(progress_bar, "Checking", "steps")


@click.command(cls=GroupedCommand, short_help="Check a certificate, a route or stored runs.")
@click.argument("source", metavar="INSTANCE|DIR")
@click.argument("file", type=_FILE, required=False)
@instance_options
@grouped(
    _CHECKING,
    "--certificate",
    type=_FILE,
    help="Beside a route, a proof of how much can be saved at most.",
)
@grouped(_CHECKING, "--config", metavar="CONFIG", help="The config of a DIR that keeps none.")
def verify(source: str, file: Path | None, config: str | None, **options: Any) -> None:
    """Check a certificate, a tour or a plan, in exact arithmetic and without a solver.

    FILE is a certificate from 'solve --certificate' or 'run --certify', any file of 'solve --tour',
    a TSPLIB .tour file from any program, or your own list of stops. Of a route it tells the cost,
    the loads and who is left out. Given only a DIR of results, it checks every stored tour and
    certificate. The exit status is 0 if all holds and 1 if it does not.

    \b
    Examples:
      cspbench verify kroA200 kroA200.cert -k 7
      cspbench verify eil51 eil51.tour -k 9
      cspbench verify results/
      cspbench verify stops.csv today.csv --homes homes.csv --radius 500m --certificate best.cert
    """
    if file is not None and config is not None:
        raise click.UsageError("--config is for a folder of results, and takes no FILE.")
    if file is not None:
        _verify_file(source, file, options)
    elif any(map(_was_given, options)) or not (config or Path(source).is_dir()):
        raise click.UsageError(
            "Give an instance with the FILE to check, or only a folder of results."
        )
    else:
        from cspbench.cli.experiments.audit import verify_folder

        verify_folder(Path(source), config, _progress_bar)


def _was_given(option: str) -> bool:
    origin = click.get_current_context().get_parameter_source(option)
    return origin is not click.core.ParameterSource.DEFAULT


def _verify_file(source: str, file: Path, options: dict[str, Any]) -> None:
    from cspbench.cli.reports.printing import show
    from cspbench.methods.verify import read_proof, read_route, say_of_proof

    def load(more: dict[str, Any]) -> "Instance":
        try:
            return load_instance(source, options | more)
        except NoTourError as error:  # That may be just what a certificate proves.
            if error.instance is None:
                raise
            return cast("Instance", error.instance)

    def proof(path: Path) -> "Proved":
        with _progress_bar() as progress:
            return read_proof(instance, path, progress, load)

    instance, certificate = load({}), options["certificate"]
    if (rounds := read_route(instance, file)) is not None:
        _verify_route(instance, file, rounds, None if certificate is None else proof(certificate))
    elif certificate is None:
        show(say_of_proof(instance, proof(file)))
    else:
        raise InputError(f"{file}: --certificate goes with a route, but this is a certificate too")


def _verify_route(
    instance: "Instance", file: Path, rounds: list[list[int]], proved: "Proved | None"
) -> None:
    """One line says all there is of a single tour that leaves nobody out."""
    from cspbench.cli.reports.printing import show
    from cspbench.cli.single_run.review import review
    from cspbench.cli.single_run.summary import aligned
    from cspbench.methods.verify import say_of_rounds

    lines = list(review(instance, rounds, proved))
    try:
        show(say_of_rounds(instance, rounds))
    except CheckError as fault:
        if lines:
            show(aligned(lines))
        raise CheckError(f"{file}: {fault}") from None
    if {subject for subject, _ in lines} - {"cost", "serves", "weight"}:
        show(aligned(lines))
