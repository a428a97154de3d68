"""`cspbench report`."""

from pathlib import Path

import click

from cspbench.cli.reports.printing import fail_on_contradictions, inputs_in, show, with_homes_option


@click.command()
@click.argument("folder", metavar="DIR", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="FILE",
    type=click.Path(path_type=Path, dir_okay=False),
    help="Where to write the page.  [default: DIR/report.html]",
)
@with_homes_option
def report(folder: Path, out: Path | None, with_homes: bool) -> None:
    """Write one HTML page of the experiments in DIR.

    The page works offline. It has sortable tables, the comparison with the paper, figures, cut
    statistics, failures and provenance. The command prints the page's path.

    \b
    Example:
      cspbench report results/
    """
    from cspbench.atomic import is_stream
    from cspbench.printable import printable
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.outputs import write_changed
    from cspbench.report.render.page import report_page
    from cspbench.writing.destinations import check_outputs, format_of

    grids = list(read_experiments(folder).values())
    path = out or folder / "report.html"
    check_outputs({"--out": path}, inputs_in(folder))
    format_of(path, [".html", ".htm"], default=".html")
    write_changed({path: report_page(grids, with_homes=with_homes)})
    if not is_stream(path):
        show(printable(str(path)))
    fail_on_contradictions(grids)
