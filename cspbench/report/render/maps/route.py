"""The line of each round, and the arrows that give its direction."""

import numpy as np
from matplotlib.collections import PolyCollection
from numpy.typing import NDArray

from cspbench.arrays import Floats
from cspbench.records.drawing import Drawing
from cspbench.report.model import wording
from cspbench.report.render.canvas import label
from cspbench.report.render.maps.sheet import Sheet, mark_scale
from cspbench.writing.route import colour_of_round

_MOST_ROUNDS_IN_LEGEND = 24
_SHORTEST_LEG_WITH_ARROW = 20
_ALONG = 0.55  # past the middle, so that the arrows of a leg and of its way back both show
_ARROW = np.array([3.6, -2.8 + 2.5j, -1.5, -2.8 - 2.5j])


def draw_route(sheet: Sheet, drawing: Drawing) -> Floats:
    """Draw the rounds. Return spots all along them, for signs to keep off."""
    scale, rounds = mark_scale(len(drawing.tour)), drawing.rounds
    trail = [sheet.spots[drawing.tour]]
    for number, stops in enumerate(rounds, 1):
        line = sheet.spots[stops if drawing.is_path else stops + stops[:1]]
        colour = colour_of_round(number)
        name = _name(drawing, number) if 1 < len(rounds) <= _MOST_ROUNDS_IN_LEGEND else None
        sheet.axes.plot(*line.T, color=colour, linewidth=1.4 * scale, label=name, zorder=3)
        corners = line @ (1, 1j)
        starts, legs = corners[:-1], np.diff(corners)
        is_long = abs(legs) >= min(_SHORTEST_LEG_WITH_ARROW * scale, abs(legs).max(initial=0) or 1)
        tips, headings = (starts + _ALONG * legs)[is_long], legs[is_long] / abs(legs[is_long])
        arrows = _as_pairs(tips[:, None] + scale * headings[:, None] * _ARROW)
        sheet.axes.add_collection(PolyCollection(list(arrows), color=colour, lw=0, zorder=3))
        for start, leg in zip(starts, legs, strict=True):
            trail.append(_as_pairs(start + leg * np.linspace(0, 1, int(abs(leg) / 3) + 1)))
        trail.append(arrows.reshape(-1, 2).repeat(3, axis=0))  # An arrow is worth more than a line.
    return np.concatenate(trail)


def _name(drawing: Drawing, number: int) -> str:
    name = f"Round {number}: {wording.counted(len(drawing.rounds[number - 1]) - 1, 'stop')}"
    if drawing.costs is None:
        return name
    return label(f"{name}, {wording.amount(drawing.costs[number - 1], drawing.unit)}")


def _as_pairs(numbers: NDArray[np.complex128]) -> Floats:
    return np.stack([numbers.real, numbers.imag], axis=-1)
