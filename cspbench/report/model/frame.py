"""The part of the world that a map shows."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.records.drawing import NO_DEMAND, UNREACHABLE, Drawing

# What no tour can serve may widen the frame by this share of its size, on each side.
_ROOM_FOR_THE_UNREACHABLE = 0.5


class Frame(NamedTuple):
    """The least and the greatest x and y."""

    low: Floats
    high: Floats

    @classmethod
    def around(cls, points: Floats) -> "Frame":
        return cls(points.min(axis=0), points.max(axis=0))

    @property
    def size(self) -> float:
        return float((self.high - self.low).max())

    def widened(self, margin: float) -> "Frame":
        return Frame(self.low - margin, self.high + margin)

    def holds(self, points: Floats) -> Bools:
        return np.asarray(((self.low <= points) & (points <= self.high)).all(axis=1))


def frame_of(drawing: Drawing, points: Floats) -> Frame:
    """Frame the tour and those whom it is for. Unused stops and stray addresses do not count."""
    if drawing.served_by is None:
        return Frame.around(points)
    served_by = np.array(drawing.served_by)
    matters = ~np.isin(served_by, (NO_DEMAND, UNREACHABLE))
    matters[drawing.tour] = True
    core = Frame.around(points[matters])
    if not core.size:
        return Frame.around(points)
    is_near = core.widened(_ROOM_FOR_THE_UNREACHABLE * core.size).holds(points)
    return Frame.around(points[matters | ((served_by == UNREACHABLE) & is_near)])
