"""Who walks to which stop, and who is left out."""

from collections.abc import Sequence

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex, to_rgb

from cspbench.records.drawing import NO_DEMAND, UNREACHABLE, UNSERVED, Drawing
from cspbench.report.render.maps.circles import add_circles
from cspbench.report.render.maps.sheet import MOST_VECTOR_MARKS, Sheet, mark, mark_scale
from cspbench.writing.assignment import Service
from cspbench.writing.route import colour_of_round

_LEFT_OUT = "#d7191c"
_TINTS = "#4f9bd9", "#e8a33d", "#4db38a", "#a98bd3", "#a5a53c", "#8a9bab"


def draw_people(sheet: Sheet, drawing: Drawing, n: int, services: Sequence[Service]) -> None:
    """Draw every point that is not on the tour, of an instance of n vertices.

    `services` may tell more than the drawing: each stop of a home whose load is split.
    """
    axes, spots, is_shown = sheet.axes, sheet.spots, sheet.is_shown
    is_home = np.arange(len(spots)) >= (drawing.stops or len(spots))
    is_passed = is_shown & ~np.isin(np.arange(len(spots)), drawing.tour)
    served_by = np.array(drawing.served_by or [NO_DEMAND] * len(spots))
    scale = mark_scale(int(is_shown.sum()) // 2)
    if drawing.served_by is None:  # An early record says only how far each stop reaches.
        radii = sheet.projection.scale * np.array(drawing.radii)
        add_circles(axes, spots[drawing.tour], radii, scale)

    idle_home = "Home" if drawing.served_by is None else "Home with no demand"
    is_idle = is_passed & (served_by == NO_DEMAND)
    mark(axes, spots[is_idle & ~is_home], "Unused stop", "s", 3 * scale, "white", outline="0.6")
    mark(axes, spots[is_idle & is_home], idle_home, "o", 2.4 * scale, "0.75")
    walkers = np.flatnonzero(is_passed & (served_by >= 0))
    if len(walkers):
        parts = [(way.vertex, way.stop) for way in services if way.load and is_passed[way.vertex]]
        walks = dict.fromkeys(
            [*zip(walkers.tolist(), served_by[walkers].tolist(), strict=True), *parts]
        )
        _draw_walks(sheet, drawing, list(walks), scale)
        who = "Home" if is_home[walkers].all() else "Place"
        sample = "" if len(spots) >= n else f" ({len(spots):,} of {n:,} points drawn)"
        name = f"{who}, joined to its stop{sample}"
        axes.plot([], [], "o-", color=_TINTS[0], markersize=2.4, linewidth=0.5, label=name)
    for code, name, shape, size, fill in (
        (UNSERVED, "Beyond the budget", "o", 3.2, "white"),
        (UNREACHABLE, "Out of reach", "x", 4, _LEFT_OUT),
    ):
        is_out = served_by == code
        if hidden := int((is_out & ~is_shown).sum()):
            name += f" ({hidden:,} off the map)"
        mark(axes, spots[is_out], name, shape, size * scale, fill, outline=_LEFT_OUT)


def _draw_walks(sheet: Sheet, drawing: Drawing, ways: list[tuple[int, int]], scale: float) -> None:
    walkers, stops = map(list, zip(*ways, strict=True))
    tints = _tints(sheet, drawing)
    colours, starts = [tints[stop] for stop in stops], sheet.spots[walkers]
    is_crowded = len(walkers) > MOST_VECTOR_MARKS
    walks = LineCollection(
        list(np.stack([starts, sheet.spots[stops]], axis=1)),
        colors=colours,
        linewidths=0.5 * scale,
        alpha=0.5,
        zorder=1,
        rasterized=is_crowded,
    )
    sheet.axes.add_collection(walks)
    x, y = starts.T
    sheet.axes.scatter(x, y, s=(2.6 * scale) ** 2, c=colours, linewidths=0, rasterized=is_crowded)


def _tints(sheet: Sheet, drawing: Drawing) -> dict[int, str]:
    """Tint each stop's people by its round. In a single tour, set neighbouring stops apart."""
    if len(drawing.rounds) > 1:
        rounds = enumerate(drawing.rounds, 1)
        tints = {stop: _lighter(colour_of_round(n)) for n, stops in rounds for stop in stops}
        shared = [drawing.tour[0], *drawing.tour[-1:] * drawing.is_path]
        return tints | dict.fromkeys(shared, "0.6")
    spots = sheet.spots[drawing.tour]
    chosen = np.zeros(len(spots), int)
    for place, spot in enumerate(spots):
        nearest = np.full(len(_TINTS), np.inf)
        np.minimum.at(nearest, chosen[:place], np.linalg.norm(spots[:place] - spot, axis=1))
        chosen[place] = nearest.argmax()
    return {stop: _TINTS[tint] for stop, tint in zip(drawing.tour, chosen, strict=True)}


def _lighter(colour: str) -> str:
    red, green, blue = (0.35 + 0.65 * share for share in to_rgb(colour))
    return to_hex((red, green, blue))
