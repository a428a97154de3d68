"""`cspbench compare`."""

from pathlib import Path

import click

from cspbench.cli.reports.printing import fail_on_contradictions, format_option, output_width, show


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
@format_option
def compare(folder: Path, other: Path | None, methods: tuple[str, ...], form: str) -> None:
    """Say which method is better, and set runs beside the paper's.

    Exact methods are judged by time, nodes and root gap, and heuristics by their tours, each with
    a paired test. With OTHER_DIR, list what is slower or worse there than in DIR. A lower bound
    above a known tour, or two different optima, give exit 1.

    \b
    Examples:
      cspbench compare results/
      cspbench compare results/ --method fh --method fvp
      cspbench compare results/shipped/small results/small
    """
    from cspbench.report.compare.changes import compare_folders
    from cspbench.report.compare.questions import compare_experiments, compare_named
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.render.latex import listing_latex
    from cspbench.report.render.markdown import listing_markdown
    from cspbench.report.render.spreadsheet import listings_csv
    from cspbench.report.render.text import listing_text

    grids = list(read_experiments(folder).values())
    others = [] if other is None else list(read_experiments(other).values())
    if methods:
        listings = compare_named(grids, others, methods)
    elif others:
        listings = compare_folders(grids, others)
    else:
        listings = compare_experiments(grids)
    if form == "csv":
        show(listings_csv(listings).removesuffix("\n"))
    elif form == "text":
        show("\n\n".join(listing_text(listing, output_width()) for listing in listings))
    else:
        show("\n\n".join(map(listing_latex if form == "latex" else listing_markdown, listings)))
    fail_on_contradictions([*grids, *others])
    if form == "text":
        show("\nNo bound contradicts another run or a known value.")
