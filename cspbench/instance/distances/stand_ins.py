"""The numbers that programs write where there is no road."""

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.label import Label
from cspbench.reading.limits import MAX_COST
from cspbench.reading.source import quote

_ROUND = np.array(
    [
        *(2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)),
        *(10.0**digits - 1 for digits in range(4, 16)),
        *(10.0**digits for digits in range(4, 16)),
    ]
)
_ABSURD = 1e15
_LEAST_LEAP = 10
_LEAP_OF_ANY_NUMBER = 1000
_MOST_ZEROS_TRIED = 3


def is_past_any_cost(costs: Floats) -> Bools:
    """Mark the like of 2147483647. Another number past the limit is a cost in too small a unit."""
    marked = costs > MAX_COST
    if marked.any():
        marked[marked] = np.isin(costs[marked], _ROUND) | (costs[marked] >= _ABSURD)
    return marked


def likely_stand_in(costs: Floats) -> float | None:
    """Return the largest cost if it is far above every other, less so for the like of 99999."""
    usual = costs[np.isfinite(costs) & ~is_past_any_cost(costs)]
    largest = float(usual.max(initial=0))
    second = float(usual.max(where=usual < largest, initial=0))
    leap = _LEAST_LEAP if np.floor(largest) in _ROUND else _LEAP_OF_ANY_NUMBER
    return largest if 0 < leap * second < largest else None


def doubtful_zero(entries: Floats, row_of: Ints) -> tuple[int, int] | None:
    """Find a zero between two vertices that are not at one place, as an adjacency matrix has."""
    for start, row in enumerate(row_of.tolist()):
        costs = entries[row]
        for end in np.flatnonzero(costs == 0)[:_MOST_ZEROS_TRIED].tolist():
            with np.errstate(invalid="ignore"):  # A cost may be infinite.
                gaps = np.abs(costs - entries[row_of[end]])
            gaps[[start, end]] = 0
            if (gaps > np.nanmax(costs) / 4).any():
                return start, end
    return None


def zero_in_words(start: Label, end: Label) -> str:
    return (
        f"the 0 from {quote(start)} to {quote(end)} is read as a cost, though their other costs "
        "differ; if it stands for no link, leave its cell empty"
    )
