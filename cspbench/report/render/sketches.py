"""A run's bounds and tour as SVG paths: small and quick enough for every run of a page.

`figures` draws the same for print, at a tenth of a second and tens of kilobytes each.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import TypeGuard

from cspbench.records.record import Drawing
from cspbench.report.model import wording
from cspbench.result import Result

_WIDTH, _HEIGHT = 360, 220  # of a chart, without its labels
_DIGIT = 9  # the width of a label's digit
_FAR_TOO_LONG = 1.5  # times the last tour; such a first tour would flatten all the rest
_MAP = 1000  # the longer side
_MAP_MARGIN = 50
_CROWD = 2000  # Of more dots than this, only one in each cell of a grid is drawn.
_CELL = 12
_KEY = {"depot": "The red square is the depot.", "homes": "The smallest dots, in ochre, are homes."}

_Point = tuple[float, float]
_Spot = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Chart:
    view: str
    grid: str
    levels: Sequence[tuple[int, str]]
    moments: Sequence[tuple[int, str]]
    upper: str
    lower: str
    ends: str
    height: int = _HEIGHT


@dataclass(frozen=True, kw_only=True)
class Map:
    view: str
    layers: Sequence[tuple[str, str]]  # a class, and a path
    caption: str


def bounds_chart(result: Result) -> Chart | None:
    earlier = [moment for moment in result.history if _is_within(moment[0], math.inf)]
    history = [*earlier, (result.seconds, result.lb, result.ub)]
    ceiling = math.inf if result.ub is None else _FAR_TOO_LONG * result.ub
    lower = [(t, lb) for t, lb, _ in history if _is_within(lb, ceiling)]
    upper = [(t, ub) for t, _, ub in history if _is_within(ub, ceiling)]
    if not (lower or upper):
        return None
    times, values = zip(*lower, *upper, strict=True)
    moments, levels = _ticks(0, max(times)), _ticks(min(values), max(values))

    def spot(seconds: float, value: float) -> _Spot:
        height = (value - levels[0]) / (levels[-1] - levels[0])
        return round(_WIDTH * seconds / moments[-1]), round(_HEIGHT * (1 - height))

    curves = [[spot(*moment) for moment in curve] for curve in (upper, lower)]
    rows = [(spot(0, level)[1], wording.exact(level)) for level in levels]
    left = _DIGIT * max(len(text) for _, text in rows) + 10
    return Chart(
        view=f"{-left} -14 {_WIDTH + left + 36} {_HEIGHT + 44}",
        grid="".join(f"M0 {y}h{_WIDTH}" for y, _ in rows),
        levels=rows,
        moments=[(spot(moment, levels[0])[0], wording.limit(moment)) for moment in moments],
        upper=_steps(curves[0]),
        lower=_steps(curves[1]),
        ends=_dots(curve[-1] for curve in curves if curve),
    )


def tour_map(drawing: Drawing) -> Map | None:
    if not drawing.tour or (frame := _frame(tuple(drawing.flat_points()), drawing.stops)) is None:
        return None
    stops = [frame.spots[vertex] for vertex in drawing.tour]
    reaches = (radius * frame.scale for radius in drawing.radii)
    circles = "".join(
        f"M{x - r} {y}a{r} {r} 0 1 0 {2 * r} 0a{r} {r} 0 1 0 {-2 * r} 0"
        for (x, y), reach in zip(stops, reaches, strict=True)
        if _is_within(reach, 2 * _MAP) and (r := round(reach))
    )
    layers = {
        "covers": circles,
        "homes": frame.homes,
        "unvisited": frame.stops,
        "route": "M" + " ".join(f"{x} {y}" for x, y in stops) + "Z",
        "visited": _dots(stops),
        "depot": "" if drawing.depot is None else _dots([frame.spots[drawing.depot]]),
    }
    drawn = {name: path for name, path in layers.items() if path}
    among = f"{len(frame.spots)} vertices" if drawing.stops is None else f"{drawing.stops} stops"
    key = "".join(f" {text}" for name, text in _KEY.items() if name in drawn)
    return Map(
        view=frame.view,
        layers=list(drawn.items()),
        caption=f"The tour visits {len(stops)} of {among}.{key}",
    )


@dataclass(frozen=True)
class _Frame:
    spots: Sequence[_Spot]
    scale: float
    view: str
    stops: str
    homes: str


@lru_cache(maxsize=1)  # An instance's runs follow each other.
def _frame(points: tuple[_Point, ...], stops: int | None) -> _Frame | None:
    xs, ys = zip(*points, strict=True)
    left, top = min(xs), max(ys)
    width, height = max(xs) - left, top - min(ys)
    if not all(_is_within(abs(number), math.inf) for number in (*xs, *ys)):
        return None
    scale = _MAP / max(width, height, 1e-100)
    spots = [(round((x - left) * scale), round((top - y) * scale)) for x, y in points]
    size = (round(side * scale) + 2 * _MAP_MARGIN for side in (width, height))
    view = " ".join(map(str, (-_MAP_MARGIN, -_MAP_MARGIN, *size)))
    homes = [] if stops is None else spots[stops:]
    return _Frame(spots, scale, view, _dots(_thinned(spots[:stops])), _dots(_thinned(homes)))


def _is_within(number: float | None, ceiling: float) -> TypeGuard[float]:
    """Whether a stored number can be drawn. A record from elsewhere may hold any."""
    return number is not None and 0 <= number <= min(ceiling, 1e100)


def _ticks(low: float, high: float) -> list[float]:
    """Return a few round numbers that enclose a range."""
    span = max(high - low, 1e-6 * high, 1e-3) if high > low else high / 10 or 1
    exponent = math.floor(math.log10(span / 4))
    step = next(f * 10.0**exponent for f in (1, 2, 5, 10) if f * 10.0**exponent >= span / 4)
    first = math.floor(low / step)
    last = max(math.ceil(high / step), first + 1)
    return [round(number * step, -exponent) for number in range(first, last + 1)]


def _steps(spots: Sequence[_Spot]) -> str:
    if not spots:
        return ""
    (x, y), *rest = dict.fromkeys(spots)
    return f"M{x} {y}" + "".join(f"H{x}V{y}" for x, y in rest)


def _thinned(spots: Sequence[_Spot]) -> Iterable[_Spot]:
    if len(spots) <= _CROWD:
        return spots
    return {(x // _CELL, y // _CELL): (x, y) for x, y in spots}.values()


def _dots(spots: Iterable[_Spot]) -> str:
    return "".join(f"M{x} {y}h0" for x, y in spots)
