"""The paper that a plan is drawn on. It is measured in printer's points, as text and marks are."""

import math
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes

from cspbench.arrays import Bools, Floats
from cspbench.records.drawing import Drawing
from cspbench.report.model.frame import Frame, frame_of

_POINTS_AN_INCH = 72
_WIDTH, _MOST_HEIGHT, _LEAST_HEIGHT = 520, 600, 200  # It fits A4 and US Letter.
_MARGIN = 30
_DEGREE_KM = 111.2
_MOST_DEGREES_AT_ONE_SCALE = 20
_SCALE_BAR = 90
MOST_VECTOR_MARKS = 5000


@dataclass(frozen=True)
class Sheet:
    """`spots` has the place of each point of the drawing, and `scale` the length of one unit."""

    axes: Axes
    spots: Floats
    scale: float
    width: float
    height: float

    @property
    def is_shown(self) -> Bools:
        return Frame(np.zeros(2), np.array([self.width, self.height])).holds(self.spots)

    def add_scale_bar(self) -> tuple[float, float, float, float] | None:
        """Draw one for a map in degrees, unless it is too large for one scale. Return its box."""
        if max(self.width, self.height) / self.scale > _MOST_DEGREES_AT_ONE_SCALE:
            return None
        most_km = _SCALE_BAR / self.scale * _DEGREE_KM
        power = 10.0 ** math.floor(math.log10(most_km))
        km = max(step * power for step in (1, 2, 5) if step * power <= most_km)
        end = 8 + km / _DEGREE_KM * self.scale
        self.axes.plot([8, 8, end, end], [11, 8, 8, 11], color="black", linewidth=0.8, zorder=5)
        text = f"{km:g} km" if km >= 1 else f"{1000 * km:g} m"
        self.axes.text((8 + end) / 2, 10, text, size=7, ha="center", va="bottom")
        return 6, 6, end + 2, 20


def lay_out(axes: Axes, drawing: Drawing) -> Sheet:
    """Size the figure so that one unit of the axes is one point."""
    points = np.array(drawing.flat_points(), dtype=float)
    frame = frame_of(drawing, points)
    span = frame.high - frame.low
    room = np.array([_WIDTH, _MOST_HEIGHT]) - 2 * _MARGIN
    scale = 1 / float((span / room).max() or 1)
    height = max(_LEAST_HEIGHT, scale * span[1] + 2 * _MARGIN)
    spots = (points - (frame.low + frame.high) / 2) * scale + (_WIDTH / 2, height / 2)
    figure = axes.figure.figure
    figure.set_size_inches(_WIDTH / _POINTS_AN_INCH, height / _POINTS_AN_INCH)
    axes.set_position((0, 0, 1, 1))
    axes.set(xlim=(0, _WIDTH), ylim=(0, height), xticks=[], yticks=[])
    axes.spines[:].set(visible=True, color="0.75", linewidth=0.6)
    return Sheet(axes, spots, scale, _WIDTH, height)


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
