"""The large numbers that programs write where there is no road."""

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.reading.limits import MAX_COST

_ROUND = np.array(
    [
        *(2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)),
        *(10.0**digits - 1 for digits in range(4, 16)),
        *(10.0**digits for digits in range(6, 16)),
    ]
)
_ABSURD = 1e15
_LEAST_LEAP = 10


def is_past_any_cost(costs: Floats) -> Bools:
    """Mark the like of 2147483647. Another number past the limit is a cost in too small a unit."""
    marked = costs > MAX_COST
    if marked.any():
        marked[marked] = np.isin(costs[marked], _ROUND) | (costs[marked] >= _ABSURD)
    return marked


def likely_stand_in(costs: Floats) -> float | None:
    """Return the largest cost if it is the like of 99999, and far above every other."""
    usual = costs[np.isfinite(costs) & ~is_past_any_cost(costs)]
    largest = float(usual.max(initial=0))
    second = float(usual.max(where=usual < largest, initial=0))
    is_round = np.floor(largest) in _ROUND
    return largest if is_round and 0 < _LEAST_LEAP * second < largest else None
