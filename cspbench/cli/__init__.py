"""The command line: parse, call, print.

Each command imports numpy, pandas and the solvers only when it runs, so that help is instant.
"""

import click

from cspbench.cli.group import OneLineGroup
from cspbench.version import __version__


@click.group(cls=OneLineGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cspbench")
def main() -> None:
    """Solve the covering salesman problem, and run experiments on it.

    \b
    Examples:
      cspbench solve kroA200 -k 7
      cspbench run quick
      cspbench table results/
    """
