"""A tour on its map. Roles differ in shape as well as in colour, so that they survive printing."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle
from matplotlib.patheffects import withStroke
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from cspbench.arrays import Floats
from cspbench.records.record import Drawing
from cspbench.report.render.canvas import label

ACCENT = "#0b5394"
_DEPOT = "#d55e00"
_DEGREE_KM = 111.2
_MOST_DEGREES_AT_ONE_SCALE = 20
_MOST_VECTOR_MARKS = 5000
_MOST_NAMES = 30
_LONGEST_NAME = 24


def draw_map(axes: Axes, drawing: Drawing, names: Sequence[object], n: int) -> None:
    """Draw the tour of an instance of n vertices. `names` are those of its stops, in order."""
    points = np.array(drawing.flat_points(), dtype=float)
    visited = points[drawing.tour]
    scale = _mark_scale(drawing.stops or len(points))
    circles = [Circle(tuple(at), radius) for at, radius in zip(visited, drawing.radii, strict=True)]
    axes.add_collection(
        PatchCollection(circles, facecolor=(ACCENT, 0.05), edgecolor="0.6", linewidth=0.5 * scale)
    )
    if drawing.stops is None:
        axes.plot(*points.T, "o", markersize=2.4 * scale, color="0.35", markeredgewidth=0)
    else:
        _mark_the_unvisited(axes, drawing, points, n)
    axes.plot(*np.vstack([visited, visited[:1]]).T, color="black", linewidth=1.2 * scale)
    stops = points[[vertex for vertex in drawing.tour if vertex != drawing.depot]]
    _mark(axes, stops, "Stop", "s", 4.5 * scale, ACCENT)
    if drawing.depot is not None:
        _mark(axes, points[[drawing.depot]], "Depot", "*", 12, _DEPOT)
    if drawing.stops is not None:
        _add_legend(axes)
        if len(names) == len(visited) <= _MOST_NAMES:
            _name(axes, visited, names)
    axes.set_position((0, -0.25, 1, 1.5))  # room for a tall map; the file is cropped to fit
    axes.margins(0.01)
    axes.set_aspect("equal")
    axes.set_axis_off()
    if drawing.on_globe:
        _add_scale_bar(axes, float(np.ptp(points, axis=0).max()))


def _mark_the_unvisited(axes: Axes, drawing: Drawing, points: Floats, n: int) -> None:
    stops, homes = points[: drawing.stops], points[drawing.stops :]
    all_homes = n - len(stops)
    name = "Home" if len(homes) == all_homes else f"Home ({len(homes):,} of {all_homes:,})"
    _mark(axes, homes, name, "o", 2.4 * _mark_scale(len(homes)), "0.45")
    unused = np.delete(stops, drawing.tour, axis=0)
    _mark(axes, unused, "Unused stop", "s", 4 * _mark_scale(len(stops)), "white", outline=ACCENT)


def _mark(
    axes: Axes, points: Floats, name: str, shape: str, size: float, colour: str, outline: str = ""
) -> None:
    if len(points):
        (marks,) = axes.plot(*points.T, shape, markersize=size, color=colour, label=name)
        marks.set(markeredgecolor=outline or colour, markeredgewidth=0.6 if outline else 0)
        marks.set_rasterized(len(points) > _MOST_VECTOR_MARKS)


def _mark_scale(marks: int) -> float:
    """Marks are smaller on a crowded map."""
    return float(min(1.0, (200 / max(marks, 1)) ** 0.4))


def _name(axes: Axes, points: Floats, names: Sequence[object]) -> None:
    halo = [withStroke(linewidth=2, foreground="white")]
    for at, name in zip(points, map(str, names), strict=True):
        text = label(name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…")
        axes.annotate(text, at, (4, 4), textcoords="offset points", size=7, path_effects=halo)


def _add_legend(axes: Axes) -> None:
    legend = axes.legend(
        loc="upper right", bbox_to_anchor=(1, 0), ncols=4, reverse=True, handletextpad=0
    )
    for mark in legend.get_lines():
        mark.set_markersize(max(mark.get_markersize(), 3.5))


def _add_scale_bar(axes: Axes, degrees: float) -> None:
    if 0 < degrees <= _MOST_DEGREES_AT_ONE_SCALE:
        km = 10.0 ** math.floor(math.log10(degrees * _DEGREE_KM / 2))
        bar = AnchoredSizeBar(axes.transData, km / _DEGREE_KM, f"{km:g} km", "upper left", sep=3)
        bar.set_bbox_to_anchor((0, -0.01), axes.transAxes)
        bar.set_clip_on(False)
        bar.patch.set_visible(False)
        axes.add_artist(bar)
