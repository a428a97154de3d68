"""The signs at a tour's stops: a badge with the place in the order, and a name beside it."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from cspbench.arrays import Floats
from cspbench.report.render.fonts import families_for, font_for
from cspbench.report.render.maps.placing import Room
from cspbench.report.render.maps.sheet import Sheet, mark, mark_scale

DEPOT = "#222222"
_MOST_BADGES = 150
_BADGES_IN_A_CROWD = 60
_DOT = 3.2
_BADGE_GAPS = 4, 8, 13, 19, 26
_NAME_GAPS = 1, 8, 16, 26  # At all but the first, a line leads to the name.
_NAME_SIZE = 7
_LINE_HEIGHT = 8
# A halo would turn the name into outlines, which no reader of a PDF file can search.
_BACKING = {"boxstyle": "round,pad=0.08", "facecolor": "white", "alpha": 0.8, "linewidth": 0}


class Sign(NamedTuple):
    """`shape` is a marker: round for a stop, and square for the depot and the end.

    An end that several rounds share has the `order` 0.
    """

    spot: Floats
    order: int
    name: str
    colour: str
    shape: str

    @property
    def mark(self) -> str:
        return str(self.order or "E")


def draw_badges(sheet: Sheet, room: Room, signs: Sequence[Sign]) -> list[Floats | None]:
    """Put each badge on its stop, or in a crowd near it. Return where, for those that got room."""
    spots = np.array([sign.spot for sign in signs])
    dot = _DOT * mark_scale(len(signs))
    for colour in dict.fromkeys(sign.colour for sign in signs):
        mark(sheet.axes, spots[[sign.colour == colour for sign in signs]], "", "o", dot, colour)
    step = 1 if len(signs) <= _MOST_BADGES else 5 * math.ceil(len(signs) / _BADGES_IN_A_CROWD / 5)
    wanted = [i for i, sign in enumerate(signs) if sign.order % step == 0 or _is_main(sign)]
    wanted.sort(key=lambda i: not _is_main(signs[i]))
    places: list[Floats | None] = [None] * len(signs)
    for i in wanted:
        side = _side(signs[i])
        hides_another = (abs(spots - spots[i]).max(axis=1) < (side + dot) / 2).sum() > 1
        if (step > 1 or not hides_another) and room.take_at(spots[i], (side, side)):
            places[i] = spots[i]
    crowded = [i for i in wanted if places[i] is None and (step == 1 or _is_main(signs[i]))]
    for i in crowded:
        room.take([*(spots[i] - dot / 2), *(spots[i] + dot / 2)])
    for i in crowded:
        places[i] = room.take_near(spots[i], [_side(signs[i])] * 2, _BADGE_GAPS, spots[:0])
    for sign, place in zip(signs, places, strict=True):
        if place is not None:
            _draw_badge(sheet, sign, place)
    return places


def draw_name(sheet: Sheet, room: Room, sign: Sign, badge: Floats, badges: Floats) -> bool:
    """Write a name by its own one of the badges, and say whether there was room."""
    rivals = badges[(badges != badge).any(axis=1)]
    size, radius = (text_width(sign.name), _LINE_HEIGHT), _side(sign) / 2
    centre = room.take_near(badge, size, [radius + gap for gap in _NAME_GAPS], rivals)
    if centre is None:
        return False
    nearest = np.clip(badge, centre - np.divide(size, 2), centre + np.divide(size, 2))
    if abs(nearest - badge).max() > radius + _NAME_GAPS[0] + 1:
        _lead(sheet, badge, nearest)
    x, y = centre
    text = sheet.axes.text(x, y, sign.name, size=_NAME_SIZE, ha="center", va="center", zorder=6)
    text.set_bbox(_BACKING)
    return True


def text_width(text: str) -> float:
    """A character that is left to the fonts of an SVG file's viewer counts as a square."""
    known = "".join(filter(font_for, text))
    font = FontProperties(family=families_for(known), size=_NAME_SIZE)
    width, _, _ = text_to_path.get_text_width_height_descent(known, font, ismath=False)
    return float(width) + _NAME_SIZE * (len(text) - len(known)) + 1


def _draw_badge(sheet: Sheet, sign: Sign, place: Floats) -> None:
    if (place != sign.spot).any():
        _lead(sheet, sign.spot, place)
    look = {"color": sign.colour, "markeredgecolor": "white", "markeredgewidth": 0.6}
    sheet.axes.plot(*place, sign.shape, markersize=_side(sign), zorder=5)[0].set(**look)
    x, y = place
    size = 6 if sign.order < 100 else 4.8
    digits = sheet.axes.text(x, y, sign.mark, size=size, ha="center", va="center_baseline")
    digits.set(color="white", weight="bold", zorder=6)


def _lead(sheet: Sheet, start: Floats, end: Floats) -> None:
    sheet.axes.plot(*np.transpose([start, end]), color="0.2", linewidth=0.45, zorder=4)


def _side(sign: Sign) -> float:
    return max(11.5, 3.0 + 3.3 * len(sign.mark))


def _is_main(sign: Sign) -> bool:
    """The start and the end get a badge in any crowd."""
    return sign.order == 1 or sign.shape != "o"
