"""A plain instance's tour, with a circle from each stop to the farthest vertex that it covers."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PatchCollection
from matplotlib.patches import Circle

from cspbench.arrays import Floats
from cspbench.records.drawing import Drawing
from cspbench.report.render.canvas import ACCENT
from cspbench.report.render.maps.sheet import mark, mark_scale


def draw_with_circles(axes: Axes, drawing: Drawing) -> None:
    points = np.array(drawing.flat_points(), dtype=float)
    visited, scale = points[drawing.tour], mark_scale(len(points))
    add_circles(axes, visited, np.array(drawing.radii), scale)
    axes.plot(*points.T, "o", markersize=2.4 * scale, color="0.35", markeredgewidth=0)
    axes.plot(*np.vstack([visited, visited[:1]]).T, color="black", linewidth=1.2 * scale)
    mark(axes, visited, "Stop", "s", 4.5 * scale, ACCENT)
    axes.set_position((0, -0.25, 1, 1.5))  # room for a tall map; the file is cropped to fit
    axes.margins(0.01)
    axes.set_aspect("equal")
    axes.set_axis_off()


def add_circles(axes: Axes, centres: Floats, radii: Floats, scale: float) -> None:
    circles = [Circle(tuple(at), radius) for at, radius in zip(centres, radii, strict=True)]
    axes.add_collection(
        PatchCollection(circles, facecolor=(ACCENT, 0.05), edgecolor="0.6", linewidth=0.5 * scale)
    )
