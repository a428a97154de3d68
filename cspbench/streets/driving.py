"""The driving times between stops."""

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.streets.progress import steps

if TYPE_CHECKING:
    from cspbench.streets.engine import Engine

MOST_METRES_TO_ROAD = 100
_STOPS_IN_A_REQUEST = 1000


class Driving(NamedTuple):
    """`seconds` is from row to column, and infinite where there is no road."""

    seconds: Floats
    metres_to_road: Floats
    is_outside: Bools

    @property
    def is_off_road(self) -> Bools:
        return self.is_outside | (self.metres_to_road > MOST_METRES_TO_ROAD)

    def why_off_road(self, stop: int) -> str:
        if self.is_outside[stop]:
            return "outside the extract"
        return f"{self.metres_to_road[stop]:,.0f} m from the nearest road"


def drive(engine: "Engine", stops: Floats, is_outside: Bools) -> Driving:
    """A stop that is off the roads gets none, where the engine would move it however far."""
    driving = Driving(np.full((len(stops),) * 2, np.inf), engine.metres_to_road(stops), is_outside)
    usable = np.flatnonzero(~driving.is_off_road)
    size = _STOPS_IN_A_REQUEST
    blocks = [usable[first : first + size] for first in range(0, len(usable), size)]
    for starts, ends in steps([*product(blocks, blocks)], "Driving between the stops"):
        driving.seconds[np.ix_(starts, ends)] = engine.seconds(stops[starts], stops[ends])
    np.fill_diagonal(driving.seconds, 0)
    return driving
