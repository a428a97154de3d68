"""The sizes of the steps: Pock and Chambolle's, with each variable scaled by its size."""

from collections.abc import Sequence

import numpy as np

from cspbench.jit.lanes import Singles, aligned_zeros
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.lp.first_order.matrix import Matrix
from cspbench.priced.lp.first_order.steps import Scratch, Start, products
from cspbench.priced.lp.frame import LpFrame

_LEAST_SIZE = 0.01  # of a variable at zero
_POTENTIAL_SIZE = 3.0  # of a flow row's multiplier
_ON_ROADS = 3  # times as far do the multipliers move
_OF_MISSES = 0.02  # the least cost of the edges, as a share of theirs
_NEVER_NEGATIVE = frozenset(("fork", "ramp"))  # on any edge, though some of their terms are
_MARGIN = 1.6e-5  # on an edge at 1, as a share of the mean cost
_OF_THE_NOISE = 1 / 3  # the most that all margins may take from a bound


class Scaling:
    """Of one matrix, with its cuts and its columns' costs."""

    def __init__(self, frame: LpFrame, matrix: Matrix, cuts: Sequence[Cut], cost: Singles) -> None:
        self._frame, self.matrix, self._cost = frame, matrix, cost
        self.scratch = Scratch(aligned_zeros(matrix.slots), aligned_zeros(matrix.slots))
        self._flows = slice(frame.own_rows, len(frame.standing))
        is_signed = np.array([cut.family in _NEVER_NEGATIVE for cut in cuts], bool)
        sizes = np.where(is_signed[matrix.row], matrix.weight, np.abs(matrix.weight))
        # A flow row's two terms overlap, and the second alone has the size of its coefficients.
        sizes[matrix.row.searchsorted(np.arange(len(cuts))[self._flows])] = 0
        self._absolute = matrix._replace(weight=sizes)

    def start(self, x: Singles, y: Singles, upper: Singles, weight: float) -> Start:
        """`weight` says how far the multipliers move beside x."""
        unit = mean_cost(self._frame, self._cost, x)
        x_size = np.sqrt(x + np.float32(_LEAST_SIZE)) * upper
        y_size = np.sqrt(y / np.float32(unit) + np.float32(_LEAST_SIZE))
        if self._frame.objective.network.is_directed:
            # Only the differences between the flow rows' multipliers matter, so treat all alike.
            y, weight, y_size[self._flows] = y.copy(), weight * _ON_ROADS, _POTENTIAL_SIZE
            y[self._flows] += np.float32(_POTENTIAL_SIZE * unit) - y[self._flows].min()
        y_size *= np.float32(unit * weight)
        by_row, by_column = products(self._absolute, x_size, y_size, self.scratch)
        tau = np.divide(x_size, np.maximum(by_column, 1e-3 * unit), dtype=np.float32)
        return Start(x, y, tau, np.divide(y_size, np.maximum(by_row, 0.1), dtype=np.float32))

    def margins(self, x: Singles, noise: float) -> Singles:
        """Return what to take off the costs, so that errors leave few reduced costs negative.

        A bound pays for each of those in full, but for a margin only as far as its edge is used.
        `noise` is what they took from the last bound.
        """
        margins = _MARGIN * mean_cost(self._frame, self._cost, x) * (x + 2 * _LEAST_SIZE) ** -0.8
        share = min(1, _OF_THE_NOISE * noise / (float(margins @ x) + 1e-9))
        return np.asarray(share * margins, np.float32)


def mean_cost(frame: LpFrame, cost: Singles, x: Singles) -> float:
    """Return about that of the edges in use. Where those are free, misses count."""
    misses, weights = frame.misses, x + np.float32(1e-3)
    edges, missed = cost[misses:] @ weights[misses:], cost[:misses] @ weights[:misses]
    return float(max(edges, _OF_MISSES * missed) + 1e-9) / float(weights[misses:].sum() + 1e-9)
