"""The line of each round, the arrows that give its direction, and the streets beneath."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from matplotlib.collections import LineCollection, PolyCollection

from cspbench.arrays import Floats
from cspbench.records.drawing import Drawing
from cspbench.report.model import wording
from cspbench.report.render.canvas import label
from cspbench.report.render.maps import geometry
from cspbench.report.render.maps.sheet import MOST_VECTOR_MARKS, Sheet, mark_scale
from cspbench.streets.roads import CREDIT, Roads
from cspbench.writing.route import colour_of_round

_MOST_ROUNDS_IN_LEGEND = 24
_SHORTEST_LEG_WITH_ARROW = 20
_BETWEEN_ARROWS = 70  # on a leg that is not straight
_STREET_WIDTHS = 1.3, 0.7, 0.3

Legs = Sequence[Sequence[Floats]]


def straight_legs(sheet: Sheet, drawing: Drawing) -> Legs:
    ways = (stops if drawing.is_path else stops + stops[:1] for stops in drawing.rounds)
    return [[sheet.spots[list(ends)] for ends in pairwise(stops)] for stops in ways]


def draw_route(sheet: Sheet, drawing: Drawing, legs: Legs, loads: Sequence[float] | None) -> Floats:
    """Draw each round by its legs. Return spots all along them, for signs to keep off."""
    scale, trail = mark_scale(len(drawing.tour)), [sheet.spots[drawing.tour]]
    for number, lines in enumerate(legs, 1):
        if not lines:
            continue
        line = np.concatenate([lines[0][:1], *(leg[1:] for leg in lines)])
        colour = colour_of_round(number)
        is_named = (len(legs) > 1 or loads) and len(legs) <= _MOST_ROUNDS_IN_LEGEND
        name = _name(drawing, number, loads) if is_named else None
        sheet.axes.plot(*line.T, color=colour, linewidth=1.4 * scale, label=name, zorder=3)
        shortest = min(_SHORTEST_LEG_WITH_ARROW * scale, max(map(geometry.length, lines)) or 1)
        arrows = [
            arrow
            for leg in lines
            if (length := geometry.length(leg)) >= shortest
            for arrow in geometry.arrows(
                leg, 1 + (len(leg) > 2) * int(length / _BETWEEN_ARROWS), scale
            )
        ]
        sheet.axes.add_collection(PolyCollection(arrows, color=colour, lw=0, zorder=3))
        trail += [geometry.trail(line), *arrows * 3]  # An arrow is worth more than a line.
    return np.concatenate(trail)


def draw_streets(sheet: Sheet, roads: Roads) -> tuple[float, float, float, float]:
    """Draw them with their credit, and return the box of that."""
    ranked = [
        (sheet.projection.spots(street.line), _STREET_WIDTHS[rank])
        for street in roads.streets_around(sheet.projection.corners, 0)
        if (rank := geometry.rank_of(street.kind)) is not None
    ]
    streets = LineCollection([line for line, _ in ranked], colors="0.82", zorder=0.5)
    streets.set(
        linewidth=[width for _, width in ranked], rasterized=len(ranked) > MOST_VECTOR_MARKS
    )
    sheet.axes.add_collection(streets, autolim=False)
    sheet.axes.text(sheet.width - 4, 4, CREDIT, size=7, ha="right", zorder=6)
    return sheet.width - 120, 0, sheet.width, 13


def _name(drawing: Drawing, number: int, loads: Sequence[float] | None) -> str:
    own_stops = len(drawing.rounds[number - 1]) - 1 - drawing.is_path
    words = [wording.counted(own_stops, "stop")]
    if drawing.costs is not None:
        words.append(wording.amount(drawing.costs[number - 1], drawing.unit))
    if loads:
        words.append(f"load {wording.amount(loads[number - 1])}")
    return label(f"Round {number}: {', '.join(words)}")
