"""`cspbench verify`."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from cspbench.cli.options import GroupedCommand, instance_options, load_instance


@click.command(cls=GroupedCommand)
@click.argument("source", metavar="INSTANCE")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@instance_options
def verify(source: str, file: Path, **options: Any) -> None:
    """Check a certificate, a tour or a plan, in exact arithmetic and without a solver.

    FILE is a certificate from 'solve --certificate' or 'run --certify', any file of 'solve --tour',
    also after an edit, or a TSPLIB .tour file from any program. The exit status is 0 if it holds
    and 1 if it does not.

    \b
    Examples:
      cspbench verify kroA200 kroA200.cert -k 7
      cspbench verify eil51 eil51.tour -k 9
    """
    from cspbench.methods.verify import verify_file

    instance = load_instance(source, options)
    with _progress_bar() as progress:
        verdict = verify_file(instance, file, progress)
    click.echo(verdict)


@contextmanager
def _progress_bar() -> Iterator[Callable[[int, int], None]]:
    """Draw on standard error if that is a terminal, and leave nothing behind."""
    if not sys.stderr.isatty():
        yield lambda done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, MofNCompleteColumn, Progress, TimeElapsedColumn

    columns = "Checking", BarColumn(30), MofNCompleteColumn(), "steps", TimeElapsedColumn()
    console = Console(stderr=True)
    with Progress(*columns, console=console, transient=True, refresh_per_second=5) as bar:
        task = bar.add_task("", total=None)
        yield lambda done, total: bar.update(task, completed=done, total=total)
