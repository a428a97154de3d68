"""A map that a planner can hand on, with its legend, and a key to the stops if it is crowded."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes

from cspbench.records.drawing import Drawing
from cspbench.report.model.wording import amount
from cspbench.report.render.canvas import label
from cspbench.report.render.maps.people import draw_people
from cspbench.report.render.maps.placing import Room
from cspbench.report.render.maps.route import draw_route, draw_streets, straight_legs
from cspbench.report.render.maps.sheet import Sheet, lay_out
from cspbench.report.render.maps.signs import DEPOT, Sign, draw_badges, draw_name, text_width
from cspbench.writing.itinerary import Itinerary
from cspbench.writing.route import colour_of_round, tidy

# Of how many stops the names stand on the map, or else in a key. A mere number says less.
_MOST_NAMES, _MOST_NUMBERS, _MOST_IN_KEY = 50, 30, 150
_LONGEST_NAME = 30
_LEGEND_COLUMNS = 3
_ROW = 10


def draw_plan(
    axes: Axes,
    drawing: Drawing,
    labels: Sequence[object],
    n: int,
    loads: Sequence[float] | None = None,
    itinerary: Itinerary | None = None,
) -> None:
    """Draw the tour of an instance of n vertices. `labels` are those of its stops, in order.

    `loads` are those of the rounds. With an itinerary, the drawing's points must be its places.
    """
    lines = itinerary.lines if itinerary else []
    sheet = lay_out(axes, drawing, [leg for legs in lines for leg in legs])
    signs = _signs(sheet, drawing, labels, _loads(itinerary))
    _list_the_badges(axes, drawing, signs, has_loads=bool(_loads(itinerary)))
    draw_people(sheet, drawing, n, itinerary.services if itinerary else ())
    legs = [list(map(sheet.projection.spots, some)) for some in lines]
    trail = draw_route(sheet, drawing, legs or straight_legs(sheet, drawing), loads)
    room = Room(sheet.width, sheet.height, trail)
    if itinerary and itinerary.roads:
        room.take(draw_streets(sheet, itinerary.roads))
    if box := sheet.add_scale_bar():
        room.take(box)
    badges = draw_badges(sheet, room, signs)
    placed = np.array([badge for badge in badges if badge is not None])
    has_names = bool(drawing.names) or any(isinstance(text, str) for text in labels)
    is_roomy = len(signs) <= (_MOST_NAMES if has_names else _MOST_NUMBERS)
    named = [
        badge is not None and draw_name(sheet, room, sign, badge, placed)
        for sign, badge in zip(signs, badges, strict=True)
        if sign.name and (is_roomy or sign.shape != "o")
    ]
    below = _add_legend(axes)
    if not (is_roomy and all(named)) and len(signs) <= _MOST_IN_KEY:
        _add_key(sheet, signs, below)


def _loads(itinerary: Itinerary | None) -> dict[int, float]:
    """Return what boards at each stop where anybody does."""
    loads: dict[int, float] = {}
    for visit in itinerary.visits if itinerary else ():
        if visit.load:
            loads[visit.stop] = tidy(loads.get(visit.stop, 0) + visit.load)
    return loads


def _signs(
    sheet: Sheet, drawing: Drawing, labels: Sequence[object], loads: dict[int, float]
) -> list[Sign]:
    """Number the stops as the tour's files do. The depot and the end get one sign each."""
    names = dict(zip(drawing.tour, drawing.names or (), strict=False))
    called = dict(zip(drawing.tour, labels, strict=False))
    signs: dict[int, Sign] = {}
    for number, stops in enumerate(drawing.rounds, 1):
        for order, stop in enumerate(stops, 1):
            given = names.get(stop) or called.get(stop, "")
            name = given if isinstance(given, str) else f"id {given}"
            name = label(name if len(name) <= _LONGEST_NAME else f"{name[:_LONGEST_NAME]}…")
            name += f" +{amount(loads[stop])}" if stop in loads else ""
            is_last = drawing.is_path and order == len(stops)
            is_shared = stop == drawing.depot or (is_last and len(drawing.rounds) > 1)
            colour = DEPOT if is_shared else colour_of_round(number)
            shape = "s" if is_shared or is_last else "o"
            place = 0 if is_shared and order > 1 else order
            signs.setdefault(stop, Sign(sheet.spots[stop], place, name, colour, shape))
    return list(signs.values())


def _list_the_badges(
    axes: Axes, drawing: Drawing, signs: Sequence[Sign], *, has_loads: bool
) -> None:
    stop = "0.4" if len(drawing.rounds) > 1 else colour_of_round(1)
    for name, shape, colour, is_there in (
        ("Depot", "s", DEPOT, drawing.depot is not None),
        (
            "Stop, with its order" + " and +load" * has_loads,
            "o",
            stop,
            any(sign.shape == "o" for sign in signs),
        ),
        (
            "End",
            "s",
            DEPOT if len(drawing.rounds) > 1 else stop,
            drawing.is_path and len(signs) > 1,
        ),
    ):
        if is_there:
            axes.plot([], [], shape, color=colour, markersize=7, markeredgewidth=0, label=name)


def _add_legend(axes: Axes) -> float:
    """Return how far below the map it ends."""
    legend = axes.legend(loc="upper left", bbox_to_anchor=(0, 0), ncols=_LEGEND_COLUMNS, fontsize=8)
    for mark in legend.get_lines():
        mark.set_markersize(max(mark.get_markersize(), 3.5))
        mark.set_markeredgewidth(0.7 if mark.get_markeredgewidth() else 0)
    return 14 + 12.5 * math.ceil(len(legend.get_texts()) / _LEGEND_COLUMNS)


def _add_key(sheet: Sheet, signs: Sequence[Sign], below: float) -> None:
    indent = 20
    columns = max(1, int(sheet.width // (indent + 4 + max(text_width(s.name) for s in signs))))
    rows = math.ceil(len(signs) / columns)
    for place, sign in enumerate(signs):
        column, row = divmod(place, rows)
        x, y = indent + column * sheet.width / columns, -below - _ROW * (row + 0.5)
        sheet.axes.text(x - 4, y, sign.mark, size=7, ha="right", c=sign.colour, weight="bold")
        sheet.axes.text(x, y, sign.name, size=7)
