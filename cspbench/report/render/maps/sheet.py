"""The paper that a plan is drawn on. It is measured in printer's points, as text and marks are."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from cspbench.arrays import Bools, Floats
from cspbench.records.drawing import Drawing
from cspbench.report.model.frame import Frame, frame_of
from cspbench.report.render.maps.geometry import Projection

_POINTS_AN_INCH = 72
_WIDTH, _MOST_HEIGHT = 520, 600  # It fits A4 and US Letter.
_SCALE_BAR = 90
MOST_VECTOR_MARKS = 5000


@dataclass(frozen=True)
class Sheet:
    """`spots` has the place of each point of the drawing."""

    axes: Axes
    spots: Floats
    projection: Projection
    width: float
    height: float

    @property
    def is_shown(self) -> Bools:
        return Frame(np.zeros(2), np.array([self.width, self.height])).holds(self.spots)

    def add_scale_bar(self) -> tuple[float, float, float, float] | None:
        """Draw one for a map in degrees, unless it is too large for one scale. Return its box."""
        if (bar := self.projection.scale_bar(_SCALE_BAR)) is None:
            return None
        length, text = bar
        end = 8 + length
        self.axes.plot([8, 8, end, end], [11, 8, 8, 11], color="black", linewidth=0.8, zorder=5)
        self.axes.text((8 + end) / 2, 10, text, size=7, ha="center", va="bottom")
        return 6, 6, end + 2, 20


def lay_out(axes: Axes, drawing: Drawing, lines: Sequence[Floats]) -> Sheet:
    """Size the figure so that one unit of the axes is one point, with room for the lines too."""
    points = np.array(drawing.points, dtype=float)
    flat = Projection(points[drawing.tour[0]], np.zeros(2), 1, drawing.on_globe)
    corners = flat.places(np.array(frame_of(drawing, flat.spots(points))))
    shown = np.vstack([corners, *lines])
    projection = Projection.fitted(shown, _WIDTH, _MOST_HEIGHT, on_globe=drawing.on_globe)
    height = float(projection.size[1])
    figure = axes.figure.figure
    figure.set_size_inches(_WIDTH / _POINTS_AN_INCH, height / _POINTS_AN_INCH)
    axes.set_position((0, 0, 1, 1))
    axes.set(xlim=(0, _WIDTH), ylim=(0, height), xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color="0.75", linewidth=0.6)
    return Sheet(axes, projection.spots(points), projection, _WIDTH, height)


def mark(
    axes: Axes, spots: Floats, name: str, shape: str, size: float, colour: str, outline: str = ""
) -> None:
    """Mark the spots. A name that is not empty puts them in the legend."""
    if len(spots):
        (marks,) = axes.plot(*spots.T, shape, markersize=size, color=colour, label=name or None)
        edge = min(0.6, size / 5) if outline else 0
        marks.set(markeredgecolor=outline or colour, markeredgewidth=edge)
        marks.set_rasterized(len(spots) > MOST_VECTOR_MARKS)


def mark_scale(marks: int) -> float:
    """Marks are smaller on a crowded map."""
    return float(min(1.0, (200 / max(marks, 1)) ** 0.4))
