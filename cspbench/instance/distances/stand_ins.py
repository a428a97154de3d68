"""The numbers that programs write where there is no road."""

from collections.abc import Callable, Sequence

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.instance.options import Options
from cspbench.label import Label
from cspbench.reading.limits import MAX_COST
from cspbench.reading.links import Links
from cspbench.reading.source import quote

Blame = Callable[[int, str], InputError]
"""Words a fault of the cost at a flat index, with its two ends and its line."""

_NINES = [10.0**digits - 1 for digits in range(4, 16)]
_LARGEST_INTEGERS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
# How many times any other cost each of these must be, to be taken for a mark.
_LEAPS = {
    **dict.fromkeys([99.0, *(10.0**digits for digits in range(3, 16))], 5.0),
    **dict.fromkeys(_NINES + _LARGEST_INTEGERS, 1.1),
    999.0: 1.5,
}
_LEAP, _LEAP_IF_REPEATED = 1000, 10
_ABSURD = 1e15
_FEWEST_REPEATS = 4
_ZEROS_TRIED_FOR_A_STOP = 3


def blame_among(links: Links, labels: Sequence[Label]) -> Blame:
    def blame(entry: int, fault: str) -> InputError:
        start, end = (quote(labels[some[entry]]) for some in (links.starts, links.ends))
        return links.source.error(f"the cost from {start} to {end} {fault}", links.line(entry))

    return blame


def clear_stand_ins(costs: Floats, options: Options, blame: Blame) -> None:
    """Make --no-road's number infinite, in place, and the like of 2147483647, which is no cost."""
    if options.road_mark is not None:
        costs[(costs == options.road_mark) | (costs == -1)] = np.inf  # Another table may have -1.
    if (options.no_road is None or options.road_mark is not None) and (costs > MAX_COST).any():
        costs[(costs > MAX_COST) & (np.isin(costs, [*_LEAPS]) | (costs >= _ABSURD))] = np.inf
    for entry in np.flatnonzero(costs < 0)[:1].tolist():
        cost = f"{costs.flat[entry]:.15g}"
        fix = f"if it means no road, give --no-road {cost}"
        raise blame(entry, f"is {cost}, but costs must not be negative; {fix}")


def refuse_stand_ins(costs: Floats, options: Options, blame: Blame) -> None:
    """Refuse a number that may be a cost or a mark, unless --no-road speaks of this table."""
    if options.no_road is not None and (options.road_mark is None or np.isinf(costs).any()):
        return
    entry = _likely_mark(costs)
    if entry is None and costs.ndim == 2:
        entry = _doubtful_zero(costs)
    if entry is not None:
        cost = f"{costs.flat[entry]:.15g}"
        raise blame(
            entry,
            f"is {cost}, which may be a cost or mean that there is no road; "
            f"give --no-road {cost}, or --no-road none if every number is a cost",
        )


def _likely_mark(costs: Floats) -> int | None:
    """Find the largest cost if it stands far above the others, or nines that stand too often."""
    largest = float(costs.max(where=costs < np.inf, initial=0))
    second = float(costs.max(where=costs < largest, initial=0))
    is_repeated = np.count_nonzero(costs == largest) >= _FEWEST_REPEATS
    if (
        0
        < _LEAPS.get(np.floor(largest), _LEAP_IF_REPEATED if is_repeated else _LEAP) * second
        < largest
    ):
        return int((costs == largest).argmax())
    for nines in (nines for nines in _NINES if nines <= largest):
        count = np.count_nonzero(costs == nines)
        if count >= _FEWEST_REPEATS and 2 * count > (np.abs(costs - nines) < nines / 100).sum():
            return int((costs == nines).argmax())
    return None


def _doubtful_zero(costs: Floats) -> int | None:
    """Find a 0 that is a long shortcut, as in an adjacency matrix, if zeros outnumber the gaps."""
    square = costs[:, : len(costs)]
    zeros = np.argwhere((square == 0) & ~np.eye(len(square), dtype=bool))
    is_usual = len(zeros) > np.count_nonzero(~np.isfinite(square))
    for start, end in zeros[: _ZEROS_TRIED_FOR_A_STOP * len(square) * is_usual].tolist():
        is_listed = np.isfinite(square[start] + square[end]) & (np.arange(len(square)) != end)
        there, onward = square[start, is_listed], square[end, is_listed]
        if (there - onward > there.max(initial=0) / 4).any():
            return int(start * costs.shape[1] + end)
    return None
