"""A tour as SVG paths: small and quick enough for every run of a page."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cspbench.records.drawing import NO_DEMAND, UNREACHABLE, UNSERVED, Drawing
from cspbench.report.model.captions import about_the_served
from cspbench.report.model.frame import frame_of
from cspbench.report.render.sketches import Spot, dots, is_within
from cspbench.result import Result
from cspbench.writing.route import colour_of_round

_MAP = 1000  # the longer side
_MARGIN = 50
_CROWD = 2000  # Of more dots than this, only one in each cell of a grid is drawn.
_CELL = 12
_SHORTEST_LEG_WITH_ARROW = 50
_BARB = -16 + 9j
_KEY = {
    "depot": "The red square is the depot.",
    "homes": "The smallest dots, in ochre, are homes.",
    "left-out": "Those in red are left out.",
}

_Point = tuple[float, float]


class Layer(NamedTuple):
    """`kind` is a class of the style sheet, which also gives the colour if none is here."""

    kind: str
    path: str
    colour: str = ""


@dataclass(frozen=True, kw_only=True)
class Map:
    view: str
    layers: Sequence[Layer]
    caption: str


@dataclass(frozen=True)
class _Ground:
    spots: Sequence[Spot]
    scale: float
    view: str
    stops: str
    homes: str


def tour_map(drawing: Drawing, result: Result, *, with_homes: bool = False) -> Map | None:
    drawing = drawing if with_homes else drawing.without_homes()
    points = tuple(drawing.flat_points())
    if not drawing.tour or not _are_finite(points):
        return None
    corners = None
    if drawing.served_by is not None:
        low, high = frame_of(drawing, np.array(points, dtype=float))
        corners = tuple(low.tolist()), tuple(high.tolist())
    ground = _ground(points, drawing.stops, corners)
    served_by = zip(ground.spots, drawing.served_by or [NO_DEMAND], strict=False)
    layers = [
        Layer("covers", _circles(drawing, ground) if drawing.served_by is None else ""),
        Layer("homes", ground.homes),
        Layer("unvisited", ground.stops),
        Layer("left-out", _crowd([at for at, by in served_by if by in (UNSERVED, UNREACHABLE)])),
        *_rounds(drawing, ground),
        Layer("depot", "" if drawing.depot is None else dots([ground.spots[drawing.depot]])),
    ]
    drawn = [layer for layer in layers if layer.path]
    among = f"{len(points)} vertices" if drawing.stops is None else f"{drawing.stops} stops"
    rounds = len(drawing.rounds)
    sentences = [
        f"The {f'{rounds} rounds visit' if rounds > 1 else 'tour visits'} "
        f"{len(set(drawing.tour))} of {among}.",
        *(f"{text}." for text in [about_the_served(result, drawing)] if text),
        *(text for kind, text in _KEY.items() if any(layer.kind == kind for layer in drawn)),
    ]
    return Map(view=ground.view, layers=drawn, caption=" ".join(sentences))


def _rounds(drawing: Drawing, ground: _Ground) -> Iterator[Layer]:
    rounds = drawing.rounds
    for number, stops in enumerate(rounds, 1):
        spots = [ground.spots[stop] for stop in stops]
        line = "M" + " ".join(f"{x} {y}" for x, y in spots) + ("" if drawing.is_path else "Z")
        if drawing.stops is not None:
            line += "".join(_arrows(spots if drawing.is_path else spots + spots[:1]))
        colour = colour_of_round(number) if len(rounds) > 1 else ""
        yield Layer("route", line, colour)
        yield Layer("visited", dots(spots), colour)


def _arrows(spots: Sequence[Spot]) -> Iterator[str]:
    for start, end in pairwise(complex(*spot) for spot in spots):
        if (length := abs(end - start)) >= _SHORTEST_LEG_WITH_ARROW:
            tip, heading = start + 0.6 * (end - start), (end - start) / length
            corners = tip + heading * _BARB, tip, tip + heading * _BARB.conjugate()
            yield "M" + " ".join(f"{round(at.real)} {round(at.imag)}" for at in corners)


def _circles(drawing: Drawing, ground: _Ground) -> str:
    centres = (ground.spots[stop] for stop in drawing.tour)
    reaches = (radius * ground.scale for radius in drawing.radii)
    return "".join(
        f"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0"
        for (x, y), reach in zip(centres, reaches, strict=True)
        if is_within(reach, 2 * _MAP) and (r := round(reach))
    )


@lru_cache(maxsize=1)  # An instance's runs follow each other.
def _are_finite(points: tuple[_Point, ...]) -> bool:
    return all(is_within(abs(number), math.inf) for point in points for number in point)


@lru_cache(maxsize=1)
def _ground(
    points: tuple[_Point, ...], stops: int | None, corners: tuple[_Point, ...] | None
) -> _Ground:
    """Put the points on a grid that spans the `corners`, or else all the points."""
    xs, ys = zip(*(corners or points), strict=True)
    left, top = min(xs), max(ys)
    width, height = max(xs) - left, top - min(ys)
    scale = _MAP / max(width, height, 1e-100)
    spots = [(round((x - left) * scale), round((top - y) * scale)) for x, y in points]
    size = (round(side * scale) + 2 * _MARGIN for side in (width, height))
    view = " ".join(map(str, (-_MARGIN, -_MARGIN, *size)))
    homes = [] if stops is None else spots[stops:]
    return _Ground(spots, scale, view, _crowd(spots[:stops]), _crowd(homes))


def _crowd(spots: Iterable[Spot]) -> str:
    shown = [spot for spot in spots if min(spot) >= -_MARGIN and max(spot) <= _MAP + _MARGIN]
    if len(shown) <= _CROWD:
        return dots(shown)
    return dots({(x // _CELL, y // _CELL): (x, y) for x, y in shown}.values())
