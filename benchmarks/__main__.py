"""Print the benchmark's tables as Markdown: `python -m benchmarks [SUITE]...`."""

from pathlib import Path

import click

import cspbench
from benchmarks.suites import Suites
from cspbench.execution.provenance import cpu_name

_SUITES = [name for name, suite in vars(Suites).items() if callable(suite) and name[0] != "_"]
_NEED_FILES = (
    "generalized",
    "gtsplib",
    "transit",
    "roads",
    "atsp",
    "budgets",
    "oplib",
    "fleet",
    "seats",
)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(_SUITES))
@click.option("--beside", metavar="COMMIT", help="Also run CSP-Priced as it was at this commit.")
@click.option(
    "--reference",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help=f"The folder of files that the suites {', '.join(_NEED_FILES)} need.",
)
@click.option("--at-most", default=600.0, metavar="SECONDS", help="Cut longer limits to this.")
@click.option("--jobs", type=click.IntRange(1), default=1, help="Runs at once.")
def main(
    names: tuple[str, ...], beside: str | None, reference: Path | None, at_most: float, jobs: int
) -> None:
    """Run the named suites, or all, which takes hours. Leave the machine otherwise idle."""
    click.echo(f"cspbench {cspbench.__version__} on {cpu_name()}, {at_most:g} s a run at most\n")
    for name in names or [name for name in _SUITES if reference or name not in _NEED_FILES]:
        suite = getattr(Suites(beside, reference, at_most, jobs), name)
        click.echo(f"### {suite.__doc__}\n")
        suite()


if __name__ == "__main__":
    main()
