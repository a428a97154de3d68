"""A curve for each method, over a logarithmic axis."""

import textwrap
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from cspbench.arrays import Floats
from cspbench.report.model.grid import Grid
from cspbench.report.render.canvas import label

# Dashes and markers tell the curves apart in grey. Colours only add to that.
_COLOURS = ("black", "#0072b2", "#d55e00", "#007a5a", "#a8487e", "#a66f00", "#555555")
_DASHES = ("-", "--", "-.", ":", (0, (6, 1.5, 1, 1.5, 1, 1.5)))
_MARKERS = "os^Dv<>Xp"
_MARKERS_A_CURVE = 6
_TITLE_WIDTH = 80


class Curve(NamedTuple):
    """Each height holds from its place to the next. The places rise, from the axis' start."""

    places: Floats
    heights: Floats


def rising(values: Sequence[float], *, start: float, end: float, step: float) -> Curve:
    """Return the curve that rises by `step` at each of these sorted values."""
    places = np.unique([start, *values, end])
    return Curve(places, step * np.searchsorted(values, places, side="right").astype(float))


def title_of(grid: Grid, what: str) -> str:
    conditions = textwrap.wrap(grid.conditions, _TITLE_WIDTH, max_lines=2, placeholder=" …")
    return "\n".join([f"{label(grid.label)}: {what}", *map(label, conditions)])


def draw_curves(axes: Axes, curves: Mapping[str, Curve], *, start: float, end: float) -> None:
    lines = []
    for index, curve in enumerate(curves.values()):
        # Each curve has its markers at other places, so that equal curves both show.
        shares = (np.arange(_MARKERS_A_CURVE) + (index + 0.5) / len(curves)) / _MARKERS_A_CURVE
        marked = start * (end / start) ** shares
        places = np.union1d(curve.places, marked)
        lines += axes.step(
            places,
            curve.heights[np.searchsorted(curve.places, places, side="right") - 1],
            where="post",
            color=_COLOURS[index % len(_COLOURS)],
            linestyle=_DASHES[index % len(_DASHES)],
            linewidth=1.1,
            marker=_MARKERS[index % len(_MARKERS)],
            markerfacecolor="white",
            markersize=4.5,
            markevery=np.searchsorted(places, marked).tolist(),
        )
    axes.set(xscale="log", xlim=(start, end))
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if end / start < 300 else (1,)))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid()
    # The space keeps matplotlib from hiding a name that starts with an underscore.
    names = [f" {label(title)}" for title in curves]
    axes.legend(lines, names, loc="center left", bbox_to_anchor=(1.01, 0.5), handlelength=3.5)
