"""`cspbench report`."""

from pathlib import Path

import click

from cspbench.cli.reports.printing import fail_on_contradictions, inputs_in, show, with_homes_option

_ENDINGS = [".html", ".htm"]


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
    from cspbench.errors import InputError
    from cspbench.printable import printable
    from cspbench.report.model.experiments import read_experiments
    from cspbench.report.outputs import write_changed
    from cspbench.report.render.page import report_page
    from cspbench.writing.destinations import check_outputs, format_of

    grids = list(read_experiments(folder).values())
    path = out or folder / "report.html"
    check_outputs({"--out": path}, inputs_in(folder))
    format_of(path, _ENDINGS, default=".html")
    # A name with any other ending may be that of an instance or a program that the runs used.
    if (
        path.suffix.lower() not in _ENDINGS
        and not is_stream(path)
        and _holds_other_than_a_page(path)
    ):
        raise InputError(f"{path}: it is not a page, so --out must not replace it")
    write_changed({path: report_page(grids, with_homes=with_homes)})
    if not is_stream(path):
        show(printable(str(path)))
    fail_on_contradictions(grids)


def _holds_other_than_a_page(path: Path) -> bool:
    content = path.read_bytes().lstrip() if path.is_file() else b""
    return bool(content) and not content.startswith(b"<!DOCTYPE html>")
