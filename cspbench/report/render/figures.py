"""Figures of one run: its tour, and its bounds over time."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from cspbench.errors import InputError
from cspbench.records.drawing import Drawing
from cspbench.records.record import has_budget
from cspbench.report.model import wording
from cspbench.report.model.captions import about_the_served, about_the_tour
from cspbench.report.model.rows import bounds_over_time
from cspbench.report.render.canvas import ACCENT, label, save
from cspbench.report.render.maps.circles import draw_with_circles
from cspbench.report.render.maps.plan import draw_plan
from cspbench.result import Result


def plot_tour(path: Path, result: Result, drawing: Drawing | None) -> None:
    """Write a result's tour to a PDF, SVG or PNG file."""
    save(path, partial(draw_tour, result=result, drawing=drawing))


def draw_tour(axes: Axes, result: Result, drawing: Drawing | None) -> None:
    """Draw a plain instance in a plane as the literature does, and any other as a plan."""
    name = wording.instance_name(result.instance, result.k)
    if result.ub is None:
        raise InputError(f"{name}: {wording.run_name(result)} has no tour to draw")
    if drawing is None:
        raise InputError(f"{name}: the instance has no coordinates to draw its tour at")
    if drawing.stops is None and not drawing.on_globe:
        draw_with_circles(axes, drawing)
        visited = f"{len(drawing.tour)} of {len(drawing.points)} vertices visited"
        ending = wording.ENDINGS[result.status]
        axes.set_title(f"{label(name)}\nlength {wording.exact(result.ub)}, {visited}, {ending}")
    else:
        draw_plan(axes, drawing, result.tour or [], result.n)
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


def draw_bounds(axes: Axes, result: Result) -> None:
    """Draw the best tour and the bound against time: as lengths, or as the weight served."""
    name = f"{wording.instance_name(result.instance, result.k)}: {wording.run_name(result)}"
    if result.lb is None and result.ub is None:
        raise InputError(f"{name} has no bounds to draw")
    history, is_served = bounds_over_time(result), has_budget(result)
    _, bound, best = history[-1]
    seconds, bounds, tours = np.array(history, dtype=float).T
    for values, what, last, look, colour in (
        (tours, "Best tour", best, "v-", "black"),
        (bounds, "Upper bound" if is_served else "Lower bound", bound, "^--", ACCENT),
    ):
        if last is not None:
            (line,) = axes.step(seconds, values, look, where="post", color=colour, markersize=3)
            line.set_label(f"{what}, ending at {wording.exact(last)}")
            line.set_markevery(np.flatnonzero(values != np.append(np.nan, values[:-1])).tolist())
    _zoom_to_the_end(axes, [last for last in (bound, best) if last is not None])
    axes.set(xlabel="Time (s)", ylabel="Served" if is_served else "Length", xlim=(0, None))
    axes.set_title(f"{label(name)}, {wording.ENDINGS[result.status]}")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.grid()
    axes.legend(loc="lower right")


def _zoom_to_the_end(axes: Axes, final: list[float]) -> None:
    """Keep a first tour that is far too long from flattening all the rest."""
    if 0 < 1.5 * max(final) < axes.get_ylim()[1]:
        lowest = axes.dataLim.ymin
        axes.set_ylim(lowest - 0.05 * max(final), 1.5 * max(final))
