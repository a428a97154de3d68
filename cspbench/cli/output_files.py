"""The options that name a file to write."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from cspbench.cli.options import grouped

WRITING = "What is written?"


def output_option(flag: str, help: str) -> Callable[[Any], Any]:
    file = click.Path(dir_okay=False, readable=False, path_type=Path)
    return grouped(WRITING, flag, type=file, help=help)
