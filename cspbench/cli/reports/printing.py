"""What the commands that report on records share."""

import shutil
import sys
from collections.abc import Iterable
from typing import TYPE_CHECKING

import click

from cspbench.cli.group import FAILED
from cspbench.cli.messages import say

if TYPE_CHECKING:
    from cspbench.report.model.grid import Grid

_WIDTH_OF_A_FILE = 100


def show(text: str) -> None:
    """Print, with escapes for the characters that the output's encoding lacks."""
    encoding = sys.stdout.encoding or "utf-8"
    click.echo(text.encode(encoding, "backslashreplace").decode(encoding))


def output_width() -> int:
    return shutil.get_terminal_size().columns if sys.stdout.isatty() else _WIDTH_OF_A_FILE


def fail_on_contradictions(grids: Iterable["Grid"]) -> None:
    """Check all the records against each other and the paper, and exit 1 if they disagree."""
    from cspbench.report.model.rows import contradictions

    lines = contradictions(record for grid in grids for record in grid.records)
    for line in lines:
        say(f"contradiction: {line}")
    if lines:
        raise click.exceptions.Exit(FAILED)
