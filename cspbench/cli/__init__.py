"""The command line: parse, call, print.

Each command imports numpy, pandas and the solvers only when it runs, so that help is instant.
"""

import click

from cspbench.cli.compile import compile_all
from cspbench.cli.example import example
from cspbench.cli.experiments.archive import archive
from cspbench.cli.experiments.run import run
from cspbench.cli.export import export
from cspbench.cli.group import OneLineGroup
from cspbench.cli.inspect import inspect
from cspbench.cli.reports.compare import compare
from cspbench.cli.reports.plot import plot
from cspbench.cli.reports.report import report
from cspbench.cli.reports.table import table
from cspbench.cli.solve import solve
from cspbench.cli.tradeoff import tradeoff
from cspbench.cli.verify import verify
from cspbench.version import __version__


@click.group(cls=OneLineGroup, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="cspbench")
def main() -> None:
    """Solve the covering salesman problem, and run experiments on it.

    \b
    Examples:
      cspbench solve kroA200 -k 7
      cspbench example
      cspbench run quick
      cspbench table results/
    """


main.add_command(solve)
main.add_command(tradeoff)
main.add_command(inspect)
main.add_command(verify)
main.add_command(export)
main.add_command(run)
main.add_command(table)
main.add_command(compare)
main.add_command(report)
main.add_command(plot)
main.add_command(archive)
main.add_command(example)
main.add_command(compile_all)
