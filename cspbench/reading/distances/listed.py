"""Distances that the input lists, as a matrix or pair by pair, and perhaps in two directions."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.reading.distances.blocks import NOISE, Distances, Vertices, row_blocks
from cspbench.reading.distances.metrics import round_half_up
from cspbench.reading.labels import Label
from cspbench.reading.source import Source, quote

_ASYMMETRY = 1e-12
_MERGERS: dict[str | None, Callable[[Floats, Floats], Floats]] = {
    None: np.minimum,
    "min": np.minimum,
    "mean": lambda there, back: there / 2 + back / 2,
    "max": np.maximum,
}


@dataclass(frozen=True, eq=False)
class Tabulated(Distances):
    matrix: Floats

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        return np.array(self.matrix[stops][:, vertices])

    def rounding(self, values: Floats) -> Floats:
        return round_half_up(values)


@dataclass(frozen=True, eq=False)
class ListedCosts:
    """Costs as the input has them. Only those of a stop are checked, so homes need none.

    Attributes:
        take: Returns a fresh array of the costs from some vertices to some others.
        line_of: Finds the cost from one vertex to another in its file.
        has_gaps: NaN stands for a cost that is not listed, as in one half of a triangle.
    """

    source: Source
    labels: Sequence[Label]
    take: Callable[[Ints, Ints], Floats]
    line_of: Callable[[int, int], int | None] = lambda start, end: None
    has_gaps: bool = False

    def distances(self, order: Ints, stops: int, symmetric: str | None) -> Tabulated:
        """Check the costs, and make one of the two directions."""
        matrix = np.empty((stops, len(order)))
        worst, once, twice = (0.0, 0, 0), 0, 0
        lone: tuple[int, int] | None = None
        for rows, there, back in self._both_ways(order, stops):
            lacks = np.isnan(there), np.isnan(back)
            lone = lone or _first(lacks[0][:, :stops], order[rows], order)
            once += int(lacks[0][:, :stops].sum())
            twice += int((~(lacks[0] | lacks[1]))[:, :stops].sum()) - len(there)
            there, back = np.where(lacks[0], back, there), np.where(lacks[1], there, back)
            gaps = np.abs(there - back)
            gaps[gaps <= _ASYMMETRY * there] = 0
            row, column = np.unravel_index(gaps.argmax(), gaps.shape)
            if gaps[row, column] > worst[0]:
                worst = gaps[row, column], order[rows][row], order[column]
            matrix[rows] = _MERGERS[symmetric](there, back)
        # A cost stands for the way back too, unless the input mostly states that or has it differ.
        if lone and (twice >= 2 * once or worst[0]):
            raise self._error(*lone, "is missing, though others are given in both directions")
        if worst[0] and symmetric is None:
            raise self._asymmetry(*worst[1:])
        return Tabulated(stops, len(order), NOISE * float(matrix.max()), matrix)

    def one_way(self, stops: Ints) -> Floats:
        there = self.take(stops, stops)
        np.fill_diagonal(there, 0)
        return np.where(np.isnan(there), there.T, there)

    def _both_ways(self, order: Ints, stops: int) -> Iterator[tuple[slice, Floats, Floats]]:
        for rows in row_blocks(stops, len(order)):
            some = order[rows]
            there, back = self.take(some, order), self.take(order, some).T
            for block in (there, back):
                np.fill_diagonal(block[:, rows], 0)
            for block, starts, ends in ((there, some, order), (back.T, order, some)):
                is_wrong = np.isinf(block) | (block < 0) | (np.isnan(block) & (not self.has_gaps))
                if pair := _first(is_wrong, starts, ends):
                    fault = "but costs must be finite and not negative"
                    raise self._error(*pair, f"is {self._cost(*pair):.15g}, {fault}")
            if pair := _first(np.isnan(there) & np.isnan(back), some, order):
                raise self._error(*pair, "is missing")
            yield rows, there, back

    def _asymmetry(self, start: int, end: int) -> Exception:
        return self._error(
            start,
            end,
            f"is {self._cost(start, end):.15g}, but {self._cost(end, start):.15g} the other way, "
            "and no pair differs more; costs must be symmetric, or be made so with "
            "--symmetric min, mean or max",
        )

    def _cost(self, start: int, end: int) -> float:
        return float(self.take(np.array([start]), np.array([end]))[0, 0])

    def _error(self, start: int, end: int, fault: str) -> Exception:
        pair = f"from {quote(self.labels[start])} to {quote(self.labels[end])}"
        return self.source.error(f"the cost {pair} {fault}", self.line_of(start, end))


def entries_of(matrix: Floats) -> Callable[[Ints, Ints], Floats]:
    return lambda starts, ends: matrix[np.ix_(starts, ends)].astype(np.float64, copy=False)


def _first(marked: Bools, starts: Ints, ends: Ints) -> tuple[int, int] | None:
    if not marked.any():
        return None
    row, column = np.unravel_index(marked.argmax(), marked.shape)
    return int(starts[row]), int(ends[column])
