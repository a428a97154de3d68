"""Why a set of stops needs so many visits, in the form that a certificate states."""

from collections.abc import Iterable
from typing import NamedTuple, SupportsInt


class Reason(NamedTuple):
    """The demands of these of the network's sets, weighted. A visit does `unit` of their sum."""

    sets: tuple[int, ...]
    weights: tuple[int, ...]
    unit: int


def by_demands(sets: Iterable[SupportsInt]) -> Reason:
    """The sets must be disjoint."""
    numbers = tuple(map(int, sets))
    return Reason(numbers, (1,) * len(numbers), 1)


NO_REASON = by_demands(())  # The checker counts the riders, and one round for all, unasked.
