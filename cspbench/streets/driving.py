"""The driving times between stops."""

from itertools import product
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.progress_bar import steps

if TYPE_CHECKING:
    from cspbench.streets.engine import Engine

_STOPS_IN_A_REQUEST = 1000


class Driving(NamedTuple):
    """`seconds` is from row to column, and infinite where there is no road."""

    seconds: Floats
    metres_to_road: Floats
    is_outside: Bools
    is_off_road: Bools

    def left_out(self) -> dict[int, str]:
        """Say where each stop is that has no roads for that reason."""
        return {
            stop: "outside the extract"
            if self.is_outside[stop]
            else f"{self.metres_to_road[stop]:,.0f} m from the nearest road"
            for stop in np.flatnonzero(self.is_off_road).tolist()
        }


def drive(engine: "Engine", stops: Floats, is_outside: Bools, most_moved: float) -> Driving:
    """A stop that is off the roads gets none, where the engine would move it however far."""
    metres = engine.metres_to_road(stops)
    seconds = np.full((len(stops), len(stops)), np.inf)
    driving = Driving(seconds, metres, is_outside, is_outside | (metres > most_moved))
    usable = np.flatnonzero(~driving.is_off_road)
    size = _STOPS_IN_A_REQUEST
    blocks = [usable[first : first + size] for first in range(0, len(usable), size)]
    for starts, ends in steps([*product(blocks, blocks)], "Driving between the stops"):
        driving.seconds[np.ix_(starts, ends)] = engine.seconds(stops[starts], stops[ends])
    np.fill_diagonal(driving.seconds, 0)
    return driving
