"""What the commands that report on records share."""

import shutil
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

import click

from cspbench.cli.group import FAILED
from cspbench.cli.messages import say

if TYPE_CHECKING:
    from cspbench.report.model.grid import Grid

_WIDTH_OF_A_FILE = 100

format_option = click.option(
    "--format",
    "form",
    type=click.Choice(["text", "markdown", "csv", "latex"], case_sensitive=False),
    default="text",
    show_default=True,
    help="What to print.",
)
with_homes_option = click.option(
    "--with-homes", is_flag=True, help="Draw the homes that the records of early releases hold."
)


def inputs_in(source: Path) -> list[Path]:
    """Return what a report on a folder or a record reads, or the folder's runs were made from."""
    if not source.is_dir():
        return [source]
    return [path for name in ("known.csv", "*.yaml", "runs/*") for path in source.rglob(name)]


def show(text: str) -> None:
    """Print, with escapes for the characters that the output's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def output_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OF_A_FILE


def fail_on_contradictions(grids: Iterable["Grid"]) -> None:
    """Check the records against each other and the known values, and exit 1 if they disagree."""
    from cspbench.report.model.grid import contradictions_in

    lines = contradictions_in(list(grids))
    for line in lines:
        say(f"contradiction: {line}")
    if lines:
        raise click.exceptions.Exit(FAILED)
