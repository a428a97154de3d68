"""`cspbench plot`."""

from functools import partial
from pathlib import Path

import click


@click.command()
@click.argument("figure", type=click.Choice(["tour", "bounds", "profile", "proved"]))
@click.argument("source", type=click.Path(path_type=Path))
@click.argument("file", type=click.Path(path_type=Path, dir_okay=False))
@click.option("--instance", "instances", metavar="NAME", multiple=True, help="Only this instance.")
@click.option("-k", "--k", "ks", metavar="K", type=int, multiple=True, help="Only this k.")
@click.option("--method", "methods", metavar="NAME", multiple=True, help="Only this method.")
@click.option("--seed", "seeds", metavar="N", type=int, multiple=True, help="Only this seed.")
def plot(
    figure: str,
    source: Path,
    file: Path,
    instances: tuple[str, ...],
    ks: tuple[int, ...],
    methods: tuple[str, ...],
    seeds: tuple[int, ...],
) -> None:
    """Draw a figure from stored records.

    SOURCE is an experiment's folder or one record. FILE ends in .pdf, .svg or .png. Each option
    can be repeated.

    \b
      tour     an instance's shortest tour, with its cover circles
      bounds   one run's bounds over time
      profile  a Dolan-More performance profile
      proved   instances proved against time

    \b
    Examples:
      cspbench plot profile results/shipped/small profile.pdf
      cspbench plot tour results/shipped/medium tour.svg --instance kroA200 -k 7
    """
    from cspbench.report.model.selection import only_run, select, shortest_tour
    from cspbench.report.render.canvas import figure_format, save
    from cspbench.report.render.figures import draw_bounds, plot_tour
    from cspbench.report.render.profiles import draw_profile, draw_proved

    figure_format(file)
    grid = select(source, instances=instances, ks=ks, methods=methods, seeds=seeds)
    if figure == "tour":
        record = shortest_tour(grid)
        plot_tour(file, record.result, record.drawing)
    elif figure == "bounds":
        save(file, partial(draw_bounds, result=only_run(grid).result))
    else:
        save(file, partial(draw_profile if figure == "profile" else draw_proved, grid=grid))
