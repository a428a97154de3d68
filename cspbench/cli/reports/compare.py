"""`cspbench compare`."""

from pathlib import Path

import click

from cspbench.cli.reports.printing import fail_on_contradictions, output_width, show


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("other", metavar="[OTHER_DIR]", type=click.Path(path_type=Path), required=False)
@click.option(
    "--method",
    "methods",
    metavar="NAME",
    multiple=True,
    help="Compare only these, over all the experiments in DIR. Give it twice for A and B, or once "
    "for A against each other. With OTHER_DIR, A is from DIR and B from there.",
)
def compare(folder: Path, other: Path | None, methods: tuple[str, ...]) -> None:
    """Say which method is better, and set runs beside the paper's.

    Each pair of methods is judged by time, nodes and root gap, with an interval and a paired test.
    With OTHER_DIR, list what is slower or worse there than in DIR. A lower bound above a known
    tour, or two different optima, give exit 1.

    \b
    Examples:
      cspbench compare results/
      cspbench compare results/ --method fh --method fvp
      cspbench compare results/shipped/small results/small
    """
    from cspbench.report.compare.changes import compare_folders
    from cspbench.report.compare.questions import compare_experiments, compare_named
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.render.text import listing_text

    grids = list(read_experiments(folder).values())
    others = [] if other is None else list(read_experiments(other).values())
    if methods:
        listings = compare_named(grids, others, methods)
    elif others:
        listings = compare_folders(grids, others)
    else:
        listings = compare_experiments(grids)
    show("\n\n".join(listing_text(listing, output_width()) for listing in listings))
    fail_on_contradictions([*grids, *others])
    show("\nNo bound contradicts another run or the paper.")
