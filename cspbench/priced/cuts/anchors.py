"""What a cut may assume: an *anchor*, which is a reason for the tour to be somewhere, or a fact."""

import threading
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple

from cspbench.priced.cuts import levels
from cspbench.priced.network import Network


class AnchorKind(IntEnum):
    STOP = 0  # visited to the extent y
    SET = 1  # one of the network's
    REGION = 2  # a set that a branch requires the tour to visit


# Looking a member up in its class is too slow for what is done with every cut.
STOP, SET, REGION = AnchorKind


class Anchor(NamedTuple):
    """Twice its miss is `sign` times a level, plus 2 for a stop. With no sign it has no miss."""

    kind: AnchorKind
    number: int  # among those of its kind
    sign: int = 0
    level: int = 0

    @property
    def is_sure(self) -> bool:
        """Whether every tour visits it, whatever the branches."""
        return self.kind is SET and not self.sign


@dataclass(frozen=True)
class Uses:
    u: int
    v: int


@dataclass(frozen=True)
class Crossings:
    side: str  # "few" for at most so many entries, and "many" for more
    region: Anchor
    times: int


Fact = Anchor | Uses | Crossings  # what a branch has decided. A region's anchor says it is visited


class Anchors:
    """Gives each region that is branched on one anchor, so that subtrees can share its cuts.

    Attributes:
        lasting: Those of the stops, and then of the network's sets.
    """

    def __init__(self, network: Network) -> None:
        self.network = network
        self.lasting = [*map(stop_anchor, range(len(network.costs))), *set_anchors(network)]
        self.regions: dict[tuple[int, ...], Anchor] = {}
        self._members: list[tuple[int, ...]] = []
        self._lock = threading.Lock()

    def region(self, members: tuple[int, ...]) -> Anchor:
        with self._lock:
            if members not in self.regions:
                self._members.append(members)
                self.regions[members] = Anchor(AnchorKind.REGION, len(self._members) - 1)
            return self.regions[members]

    def members(self, region: Anchor) -> tuple[int, ...]:
        return self._members[region.number]


def stop_anchor(stop: int) -> Anchor:
    return Anchor(AnchorKind.STOP, stop, -1, stop)


def set_anchors(network: Network) -> list[Anchor]:
    misses = enumerate(levels.of_misses(network).tolist())
    sure = range(network.missable, len(network.demands))
    return [
        *(Anchor(AnchorKind.SET, number, 1, level) for number, level in misses),
        *(Anchor(AnchorKind.SET, number) for number in sure),
    ]
