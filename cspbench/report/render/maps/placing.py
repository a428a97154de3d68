"""Room for signs on a map, so that none covers another. Lengths are in printer's points.

The library textalloc does this for names in matplotlib only. On four crowded maps it found room for
116 of 143 names, or 100 if told to keep off the route, where this finds it for 134.
"""

from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Bools, Floats

_TURNS = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_WAYS = np.column_stack([np.cos(_TURNS), np.sin(_TURNS)])
_CLEARANCE = 0.6
_COST_OF_HIDING = 1.5  # for each spot of the trail, in points of distance
_COST_OF_SLANT = 1.0  # A name reads best level with its stop.
_COST_OF_DOUBT = 25
_TOO_NEAR_A_RIVAL = 12


class Room:
    """What is still free of a sheet. A box is its left, bottom, right and top."""

    def __init__(self, width: float, height: float, trail: Floats) -> None:
        """`trail` has spots that a sign may cover, but had better not."""
        self._corner = np.array([width, height])
        self._trail = trail
        self._taken = np.zeros((0, 4))

    def take(self, box: Sequence[float] | Floats) -> None:
        self._taken = np.vstack([self._taken, box])

    def take_at(self, centre: Floats, size: Sequence[float]) -> bool:
        """Take a box of this width and height right there, if it is free."""
        return self.take_all(centre[None], size)

    def take_all(self, centres: Floats, size: Sequence[float]) -> bool:
        """Take a box at each of these spots, or if any is not free, none."""
        boxes = _boxes(centres, size)
        if are_free := bool(self._are_free(boxes).all()):
            self.take(boxes)
        return are_free

    def take_near(
        self, spot: Floats, size: Sequence[float], gaps: Sequence[float], rivals: Floats
    ) -> Floats | None:
        """Take the best free box at one of these gaps from a spot, and return its centre.

        A box had better not seem to belong to one of the `rivals`.
        """
        outwards = _WAYS / abs(_WAYS).max(axis=1, keepdims=True)
        centres = np.concatenate([spot + outwards * (np.divide(size, 2) + gap) for gap in gaps])
        boxes = _boxes(centres, size)
        is_free = self._are_free(boxes)
        if not is_free.any():
            return None
        near = self._trail[(abs(self._trail - spot) <= np.add(size, max(gaps))).all(axis=1)]
        costs = (
            np.add.outer(gaps, _COST_OF_SLANT * abs(_WAYS[:, 1])).ravel()
            + _COST_OF_HIDING * _overlaps(boxes, np.hstack([near, near])).sum(axis=1)
            + _COST_OF_DOUBT * _is_doubtful(centres, size, rivals)
        )
        best = np.where(is_free, costs, np.inf).argmin()
        self.take(boxes[best])
        return np.asarray(centres[best])

    def _are_free(self, boxes: Floats) -> Bools:
        is_inside = ((boxes[:, :2] >= 0) & (boxes[:, 2:] <= self._corner)).all(axis=1)
        return np.asarray(is_inside & ~_overlaps(boxes, self._taken).any(axis=1))


def _is_doubtful(centres: Floats, size: Sequence[float], rivals: Floats) -> Bools:
    """Say for each box whether it lies so near a rival that it could be taken for its sign."""
    surroundings = _boxes(rivals, [2 * _TOO_NEAR_A_RIVAL] * 2)
    return np.asarray(_overlaps(_boxes(centres, size), surroundings).any(axis=1))


def _boxes(centres: Floats, size: Sequence[float]) -> Floats:
    half = np.divide(size, 2)
    return np.hstack([centres - half, centres + half])


def _overlaps(boxes: Floats, others: Floats) -> Bools:
    """Return a row for each box, which says for each other one whether the two meet."""
    low, high = boxes[:, None, :2] - _CLEARANCE, boxes[:, None, 2:] + _CLEARANCE
    return np.asarray(((low < others[:, 2:]) & (others[:, :2] < high)).all(axis=2))
