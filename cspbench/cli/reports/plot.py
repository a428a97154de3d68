"""`cspbench plot`."""

import math
from functools import partial
from pathlib import Path

import click

from cspbench.cli.reports.printing import inputs_in, with_homes_option

_FIGURES = ["tour", "bounds", "profile", "proved", "excess", "target"]


@click.command()
@click.argument("figure", type=click.Choice(_FIGURES))
@click.argument("source", type=click.Path(path_type=Path))
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--instance", "instances", metavar="NAME", multiple=True, help="Only this instance.")
@click.option("-k", "--k", "ks", metavar="K", type=int, multiple=True, help="Only this k.")
@click.option("--method", "methods", metavar="NAME", multiple=True, help="Only this method.")
@click.option("--seed", "seeds", metavar="N", type=int, multiple=True, help="Only this seed.")
@click.option(
    "--target",
    metavar="PERCENT",
    type=click.FloatRange(min=0, max=1e6),
    help="The excess that counts as reaching the target.  [default: 0]",
)
@with_homes_option
def plot(
    figure: str,
    source: Path,
    file: Path,
    instances: tuple[str, ...],
    ks: tuple[int, ...],
    methods: tuple[str, ...],
    seeds: tuple[int, ...],
    target: float | None,
    with_homes: bool,
) -> None:
    """Draw a figure from stored records.

    SOURCE is an experiment's folder or one record. FILE ends in .pdf, .svg or .png. Each filter
    can be repeated.

    \b
      tour     an instance's shortest tour, with its cover circles
      bounds   one run's bounds over time
      profile  a Dolan-More performance profile
      proved   instances proved against time
      excess   the tours' mean excess over BestUB against time
      target   the share of the runs that have reached --target, against time

    \b
    Examples:
      cspbench plot profile results/shipped/small profile.pdf
      cspbench plot tour results/shipped/medium tour.svg --instance kroA200 -k 7
    """
    from cspbench.report.model.selection import only_run, select, shortest_tour
    from cspbench.report.render.anytime import draw_excess, draw_target
    from cspbench.report.render.bounds import draw_bounds
    from cspbench.report.render.canvas import figure_format, save
    from cspbench.report.render.maps.tour import plot_tour
    from cspbench.report.render.profiles import draw_profile, draw_proved
    from cspbench.writing.destinations import check_outputs

    if target is not None and figure != "target":
        raise click.UsageError(f"--target is for 'plot target', not for 'plot {figure}'.")
    if math.isnan(target or 0):
        raise click.UsageError("--target must be a number.")
    check_outputs({"FILE": file}, inputs_in(source))
    figure_format(file)
    grid = select(source, instances=instances, ks=ks, methods=methods, seeds=seeds)
    if figure == "tour":
        record = shortest_tour(grid)
        drawing = record.drawing
        plot_tour(
            file, record.result, drawing if with_homes or not drawing else drawing.without_homes()
        )
    elif figure == "bounds":
        save(file, partial(draw_bounds, result=only_run(grid).result))
    elif figure == "target":
        save(file, partial(draw_target, grid=grid, target=target or 0))
    else:
        draw = {"profile": draw_profile, "proved": draw_proved, "excess": draw_excess}[figure]
        save(file, partial(draw, grid=grid))
