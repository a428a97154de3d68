"""A run's bounds as SVG paths: small and quick enough for every run of a page.

`bounds` draws the same for print, at a tenth of a second and tens of kilobytes each.
"""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TypeGuard

from cspbench.records.record import has_budget
from cspbench.report.model import wording
from cspbench.report.model.rows import bounds_over_time
from cspbench.result import Result

_WIDTH, _HEIGHT = 360, 220  # of a chart, without its labels
_DIGIT = 9  # the width of a label's digit
_FAR_TOO_LONG = 1.5  # times the last tour; such a first tour would flatten all the rest

Spot = tuple[int, int]


@dataclass(frozen=True, kw_only=True)
class Chart:
    view: str
    grid: str
    levels: Sequence[tuple[int, str]]
    moments: Sequence[tuple[int, str]]
    upper: str
    lower: str
    ends: str
    key: str
    height: int = _HEIGHT


def bounds_chart(result: Result) -> Chart | None:
    history = [moment for moment in bounds_over_time(result) if is_within(moment[0], math.inf)]
    ceiling = math.inf if result.ub is None or has_budget(result) else _FAR_TOO_LONG * result.ub
    lower = [(t, lb) for t, lb, _ in history if is_within(lb, ceiling)]
    upper = [(t, ub) for t, _, ub in history if is_within(ub, ceiling)]
    if not (lower or upper):
        return None
    times, values = zip(*lower, *upper, strict=True)
    moments, levels = _ticks(0, max(times)), _ticks(min(values), max(values))

    def spot(seconds: float, value: float) -> Spot:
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
        ends=dots(curve[-1] for curve in curves if curve),
        key="weight served (solid) and its bound (dashed)"
        if has_budget(result)
        else "best tour (solid) and lower bound (dashed)",
    )


def is_within(number: float | None, ceiling: float) -> TypeGuard[float]:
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


def _steps(spots: Sequence[Spot]) -> str:
    if not spots:
        return ""
    (x, y), *rest = dict.fromkeys(spots)
    return f"M{x} {y}" + "".join(f"H{x}V{y}" for x, y in rest)


def dots(spots: Iterable[Spot]) -> str:
    return "".join(f"M{x} {y}h0" for x, y in spots)
