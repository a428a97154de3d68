"""Figures of one run: its tour, and its bounds over time."""

from functools import partial
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes

from cspbench.errors import InputError
from cspbench.records.record import Drawing
from cspbench.report.model import wording
from cspbench.report.render.canvas import label, save
from cspbench.report.render.tour_map import ACCENT, draw_map
from cspbench.result import Result

_ENDINGS = {
    "optimal": "proved optimal",
    "feasible": "not proved",
    "time_limit": "stopped by the time limit",
    "memory_limit": "stopped by the memory limit",
    "interrupted": "interrupted",
    "error": "ended in an error",
}


def plot_tour(path: Path, result: Result, drawing: Drawing | None) -> None:
    """Write a result's tour to a PDF, SVG or PNG file."""
    save(path, partial(draw_tour, result=result, drawing=drawing))


def draw_tour(axes: Axes, result: Result, drawing: Drawing | None) -> None:
    """Draw the tour, and around each of its vertices a circle to the farthest that it covers."""
    name = wording.instance_name(result.instance, result.k)
    if result.ub is None:
        raise InputError(f"{name}: {wording.run_name(result)} has no tour to draw")
    if drawing is None:
        raise InputError(f"{name}: the instance has no coordinates to draw its tour at")
    draw_map(axes, drawing, result.tour or [], result.n)
    if drawing.stops is None:
        amount, among = "length", f"{len(drawing.points)} vertices"
    else:
        amount, among = "cost", f"{drawing.stops} stops"
    axes.set_title(
        f"{label(name)}\n{amount} {wording.exact(result.ub)}, "
        f"{len(drawing.tour)} of {among} visited, {_ENDINGS[result.status]}"
    )


def draw_bounds(axes: Axes, result: Result) -> None:
    """Draw the best tour's length and the lower bound against time."""
    name = f"{wording.instance_name(result.instance, result.k)}: {wording.run_name(result)}"
    if result.lb is None and result.ub is None:
        raise InputError(f"{name} has no bounds to draw")
    history = [*result.history, (result.seconds, result.lb, result.ub)]
    seconds, lower, upper = np.array(history, dtype=float).T
    for values, what, last, look, colour in (
        (upper, "Best tour", result.ub, "v-", "black"),
        (lower, "Lower bound", result.lb, "^--", ACCENT),
    ):
        if last is not None:
            (line,) = axes.step(seconds, values, look, where="post", color=colour, markersize=3)
            line.set_label(f"{what}, ending at {wording.exact(last)}")
            line.set_markevery(np.flatnonzero(values != np.append(np.nan, values[:-1])).tolist())
    _zoom_to_the_end(axes, [bound for bound in (result.lb, result.ub) if bound is not None])
    axes.set(xlabel="Time (s)", ylabel="Length", xlim=(0, None))
    axes.set_title(f"{label(name)}, {_ENDINGS[result.status]}")
    axes.ticklabel_format(style="plain", useOffset=False)
    axes.grid()
    axes.legend(loc="lower right")


def _zoom_to_the_end(axes: Axes, final: list[float]) -> None:
    """Keep a first tour that is far too long from flattening all the rest."""
    if 0 < 1.5 * max(final) < axes.get_ylim()[1]:
        lowest = axes.dataLim.ymin
        axes.set_ylim(lowest - 0.05 * max(final), 1.5 * max(final))
