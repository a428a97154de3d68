"""A run's tour as a figure, with a title that says what it serves and what is proved."""

from functools import partial
from pathlib import Path

from matplotlib.axes import Axes

from cspbench.errors import InputError
from cspbench.records.drawing import Drawing
from cspbench.records.record import has_budget
from cspbench.report.model import wording
from cspbench.report.model.captions import about_the_served, about_the_tour
from cspbench.report.render.canvas import label, save
from cspbench.report.render.maps.circles import draw_with_circles
from cspbench.report.render.maps.plan import draw_plan
from cspbench.result import Result
from cspbench.writing.itinerary import Itinerary


def plot_tour(path: Path, result: Result, drawing: Drawing | None) -> None:
    """Write a result's tour to a PDF, SVG or PNG file."""
    save(path, partial(draw_tour, result=result, drawing=drawing))


def draw_tour(
    axes: Axes, result: Result, drawing: Drawing | None, itinerary: Itinerary | None = None
) -> None:
    """Draw a plain instance in a plane as the literature does, and any other as a plan.

    An itinerary adds what no record keeps: the roads, and who boards where.
    """
    name = wording.instance_name(result.instance, result.k)
    if result.ub is None:
        raise InputError(f"{name}: {wording.run_name(result)} has no tour to draw")
    if drawing is None:
        raise InputError(f"{name}: the instance has no coordinates to draw its tour at")
    is_straight = itinerary is None or not any(visit.via for visit in itinerary.visits)
    if drawing.stops is None and not drawing.on_globe and is_straight:
        draw_with_circles(axes, drawing)
        visited = f"{len(drawing.tour)} of {len(drawing.points)} vertices visited"
        ending = wording.ENDINGS[result.status]
        axes.set_title(f"{label(name)}\nlength {wording.exact(result.ub)}, {visited}, {ending}")
    else:
        draw_plan(axes, drawing, result.tour or [], result.n, result.loads, itinerary)
        lines = [about_the_tour(result, drawing), about_the_served(result, drawing), _proof(result)]
        lines = list(filter(None, lines))
        axes.set_title(label(name), loc="left", weight="bold", size=11, pad=8 + 12 * len(lines))
        text = "\n".join(map(label, lines))
        axes.annotate(text, (0, 1), (0, 5), "axes fraction", "offset points", va="bottom")


def _proof(result: Result) -> str:
    ending = wording.ENDINGS[result.status].capitalize()
    if result.status == "optimal":
        return "It is proved that no tour serves more" if has_budget(result) else ending
    if result.served_bound is not None:
        return f"{ending}; no tour serves more than {wording.amount(result.served_bound)}"
    return f"{ending}; nothing costs less than {wording.amount(result.lb)}" if result.lb else ending
