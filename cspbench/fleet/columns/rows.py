"""The rows of the master LP. Each counts something about a set of stops."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.reasons import NO_REASON, Reason

Visits = NDArray[np.float32]  # how often each round visits each stop


class Count(Enum):
    """What a round adds to a row."""

    TOUCH = auto()  # 1, if it visits any of the set
    STOPS = auto()  # how many different stops of the set it visits
    VISITS = auto()  # its visits to the set, a repeated one each time; only in upper limits


@dataclass(frozen=True)
class SetRow:
    """Says that the rounds add up to at least `limit`, or with the sign −1 to at most that."""

    count: Count
    marks: bytes
    sign: int
    limit: int
    is_dispensable: bool = field(default=False, compare=False)  # It is found again if need be.
    reason: Reason = field(default=NO_REASON, compare=False)  # for a limit that demands give
    # For the limit 2: the demands within the set that no one round can all touch.
    apart: tuple["SetRow", ...] = field(default=(), compare=False)

    @cached_property
    def members(self) -> Bools:
        return np.frombuffer(self.marks, bool)

    @property
    def range(self) -> tuple[float, float]:
        return (self.limit, np.inf) if self.sign > 0 else (-np.inf, self.limit)


def at_least(
    limit: int, members: Bools, count: Count = Count.TOUCH, reason: Reason = NO_REASON
) -> SetRow:
    return SetRow(count, members.tobytes(), 1, int(limit), reason=reason)


def at_most(limit: int, members: Bools, count: Count = Count.TOUCH) -> SetRow:
    return SetRow(count, members.tobytes(), -1, int(limit))


def all_in_one(demands: Sequence[SetRow]) -> dict[SetRow, int]:
    """Return multipliers for the case that one round touches all of these sets that are touched.

    They add up to 1, and pay only a round that touches every set.
    """
    union = np.any([row.members for row in demands], axis=0)
    return {**dict.fromkeys(demands, 1), at_most(1, union): len(demands) - 1}


def every_stop(network: RoundNetwork) -> Bools:
    """The set that each round touches, so that its row counts the rounds."""
    return np.asarray(np.arange(len(network.stops)) != DEPOT)


def coefficients(rows: Sequence[SetRow], visits: Visits) -> Floats:
    """Return what each round adds to each row."""
    members = np.array([row.members for row in rows], np.float32).T
    entries = visits @ members
    is_touch = np.array([row.count is Count.TOUCH for row in rows])
    np.minimum(entries, np.where(is_touch, 1, np.inf), out=entries)
    if of_stops := [i for i, row in enumerate(rows) if row.count is Count.STOPS]:
        entries[:, of_stops] = np.minimum(visits, 1) @ members[:, of_stops]
    return entries.astype(float)
