"""The numbers that programs write where there is no road."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.options import Options
from cspbench.label import Label
from cspbench.reading.limits import MAX_COST
from cspbench.reading.links import Links
from cspbench.reading.source import quote

_NINES = [10.0**digits - 1 for digits in range(4, 16)]
_LARGEST_INTEGERS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_POWERS = [10.0**digits for digits in range(3, 16)]
# How many times any other cost each of these must be, to be taken for a mark.
_LEAPS = {
    99.0: 5,
    999.0: 1.5,
    **dict.fromkeys(_POWERS, 5),
    **dict.fromkeys(_NINES + _LARGEST_INTEGERS, 1.1),
}
_LEAP_OF_ANY_NUMBER = 1000
_ABSURD = 1e15
_FEWEST_REPEATS = 4
_MOST_ZEROS_TRIED = 3


def without_stand_ins(costs: Floats, options: Options) -> Floats:
    """Make --no-road's number infinite, in place, and the like of 2147483647, which is no cost."""
    if options.no_road is not None and options.road_mark is None:
        return costs
    is_marked = costs > MAX_COST
    if is_marked.any():
        is_marked[is_marked] = np.isin(costs[is_marked], [*_LEAPS]) | (costs[is_marked] >= _ABSURD)
    costs[is_marked | (costs == options.road_mark)] = np.inf
    return costs


def checked(links: Links, labels: Sequence[Label], options: Options) -> Links:
    """Return links between vertices without their stand-ins. Refuse a cost that is negative."""
    links = replace(links, values=without_stand_ins(links.values.copy(), options))
    for entry in np.flatnonzero(links.values < 0)[:1]:
        cost = f"{links.values[entry]:.15g}"
        raise links.source.error(
            f"the cost {_pair(links, labels, entry)} is {cost}, but costs must not be negative; "
            f"if it means no road, give --no-road {cost}",
            links.line(entry),
        )
    return links


def refuse_stand_ins(
    links: Links, labels: Sequence[Label], options: Options, square: Floats | None = None
) -> None:
    """Refuse a number that may be a cost or a mark. A 0 is judged by the `square` of costs."""
    is_settled = options.road_mark is None or np.isinf(links.values).any()
    if options.no_road is not None and is_settled:
        return
    entry = _likely_mark(links.values)
    # A table that has gaps has no need of a 0 to show one.
    if entry is None and square is not None and np.isfinite(square).all():
        entry = _doubtful_zero(links, square)
    if entry is not None:
        cost = f"{links.values[entry]:.15g}"
        raise links.source.error(
            f"the {cost} {_pair(links, labels, entry)} may be a cost, or mean that there is no "
            f"road; give --no-road {cost}, or --no-road none if every number is a cost",
            links.line(entry),
        )


def _likely_mark(costs: Floats) -> int | None:
    """Find the largest cost if it stands far above the others, or nines that stand too often."""
    largest = float(costs.max(where=costs < np.inf, initial=0))
    second = float(costs.max(where=costs < largest, initial=0))
    if 0 < _LEAPS.get(np.floor(largest), _LEAP_OF_ANY_NUMBER) * second < largest:
        return int((costs == largest).argmax())
    for nines in (nines for nines in _NINES if nines <= largest):
        count, near = int((costs == nines).sum()), int((np.abs(costs - nines) < nines / 100).sum())
        if count >= _FEWEST_REPEATS and 2 * count > near:
            return int((costs == nines).argmax())
    return None


def _doubtful_zero(links: Links, square: Floats) -> int | None:
    """Find a 0 that would be a long shortcut, as those of an adjacency matrix are."""
    zeros = np.flatnonzero(
        (links.values == 0) & (np.maximum(links.starts, links.ends) < len(square))
    )
    for entry in zeros[: _MOST_ZEROS_TRIED * len(square)].tolist():
        start, end = square[links.starts[entry]], square[links.ends[entry]]
        gains = start - end
        gains[links.ends[entry]] = 0
        if gains.max() > start.max() / 4:
            return int(entry)
    return None


def _pair(links: Links, labels: Sequence[Label], entry: int | np.int64) -> str:
    return f"from {quote(labels[links.starts[entry]])} to {quote(labels[links.ends[entry]])}"
