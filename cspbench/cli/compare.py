"""`cspbench compare`."""

from pathlib import Path

import click

from cspbench.cli.reporting import fail_on_contradictions, output_width, show


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.argument("other", metavar="[OTHER_DIR]", type=click.Path(path_type=Path), required=False)
def compare(folder: Path, other: Path | None) -> None:
    """Set runs beside the paper's, or beside other runs.

    With OTHER_DIR, list what is slower or worse there than in DIR. A lower bound above a known
    tour, or two different optima, give exit 1.

    \b
    Examples:
      cspbench compare results/
      cspbench compare results/shipped/small results/small
    """
    from cspbench.report.compare.against_paper import compare_with_paper
    from cspbench.report.compare.changes import compare_folders
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.render.text import listing_text

    grids = list(read_experiments(folder).values())
    if other is None:
        others = []
        listings = [listing for grid in grids for listing in compare_with_paper(grid)]
    else:
        others = list(read_experiments(other).values())
        listings = compare_folders(grids, others)
    show("\n\n".join(listing_text(listing, output_width()) for listing in listings))
    fail_on_contradictions([*grids, *others])
    show("\nNo bound contradicts another run or the paper.")
