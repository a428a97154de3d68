"""Costs that the input lists, as a matrix or pair by pair. They may be one-way, or missing."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.instance.distances.blocks import NOISE, Distances, Vertices, row_blocks
from cspbench.instance.distances.metrics import round_half_up
from cspbench.instance.distances.stand_ins import is_past_any_cost
from cspbench.label import Label
from cspbench.reading.source import Source, quote

_ASYMMETRY = 1e-12


def _are_alike(there: Floats, back: Floats) -> Bools:
    return np.asarray(np.maximum(there, back) <= np.minimum(there, back) * (1 + _ASYMMETRY))


_MERGERS: dict[str | None, Callable[[Floats, Floats], Floats]] = {
    None: lambda there, back: np.where(_are_alike(there, back), np.minimum(there, back), there),
    "min": np.minimum,
    "mean": lambda there, back: there / 2 + back / 2,
    "max": np.maximum,
}


class Gaps(Enum):
    """What it means that a cost is not listed, when the one for the way back is."""

    NO_ROAD = auto()
    MIRRORED_IN_A_HALF = auto()  # if no pair is listed twice, as in one half of a matrix
    MIRRORED_IF_USUAL = auto()  # also if most pairs are listed once, and the rest agree


@dataclass(frozen=True, eq=False)
class Tabulated(Distances):
    """A matrix of distances, which are infinite where there is no road."""

    matrix: Floats

    def between(self, stops: Vertices, vertices: Vertices) -> Floats:
        return np.array(self.matrix[stops][:, vertices])

    def rounding(self, values: Floats) -> Floats:
        return round_half_up(values)

    def merged(self, symmetric: str | None) -> "Tabulated":
        """Make one cost of the two directions, in place. By default only noise is evened out."""
        square, merge = self.matrix[:, : self.stops], _MERGERS[symmetric]
        for rows in row_blocks(self.stops, self.stops):
            rest = slice(rows.start, None)
            there, back = square[rows, rest].copy(), square[rest, rows].T.copy()
            square[rows, rest], square[rest, rows] = merge(there, back), merge(back, there).T
        largest = max(block.max(where=block < np.inf, initial=0) for _, block in self.to_all())
        return Tabulated(self.stops, self.n, NOISE * float(largest), self.matrix)


@dataclass(frozen=True, eq=False)
class ListedCosts:
    """Costs as the input has them. Only those of a stop are checked, so homes need none.

    Attributes:
        take: Returns a fresh array of the costs from some vertices to some others, with NaN for
            one that is not listed.
        line_of: Finds the cost from one vertex to another in its file.
    """

    source: Source
    labels: Sequence[Label]
    take: Callable[[Ints, Ints], Floats]
    line_of: Callable[[int, int], int | None] = lambda start, end: None
    gaps: Gaps = Gaps.NO_ROAD

    def distances(self, order: Ints, stops: int, symmetric: str | None) -> Tabulated:
        """Return the checked costs from each stop. A home's may be listed in either direction."""
        matrix, homes = np.empty((stops, len(order))), order[stops:]
        for rows in row_blocks(stops, len(order)):
            matrix[rows] = self._checked(order[rows], order)
            if len(homes):
                there, back = matrix[rows, stops:], self._checked(homes, order[rows]).T
                there, back = _filled(there, back), _filled(back, there)
                matrix[rows, stops:] = _MERGERS[symmetric](there, back)
        square = matrix[:, :stops]
        if self.gaps is not Gaps.NO_ROAD:
            self._doubt_one_layer(square, order[:stops], symmetric)
            if np.isnan(square).any():
                self._settle_gaps(square, order, symmetric)
        matrix[np.isnan(matrix)] = np.inf
        return Tabulated(stops, len(order), 0.0, matrix)

    def _checked(self, starts: Ints, ends: Ints) -> Floats:
        costs = self.take(starts, ends)
        costs[starts[:, None] == ends] = 0
        if (is_wrong := costs < 0).any():
            row, column = _first(is_wrong)
            fault = f"is {costs[row, column]:.15g}, but costs must not be negative"
            start, end = int(starts[row]), int(ends[column])
            cause = f"the cost {self._pair(start, end)} {fault}"
            raise self.source.error(cause, self.line_of(start, end))
        costs[is_past_any_cost(costs)] = np.inf
        return costs

    def _settle_gaps(self, square: Floats, order: Ints, symmetric: str | None) -> None:
        """Let a cost stand for the way back too, if the table lists each pair once."""
        is_listed = ~np.isnan(square)
        np.fill_diagonal(is_listed, False)
        twice = int((is_listed & is_listed.T).sum()) // 2
        once = int(is_listed.sum()) - 2 * twice
        is_whole = once + twice == len(square) * (len(square) - 1) // 2
        is_a_ring = (is_listed.sum(axis=1) == 1).all()
        is_a_triangle = not (np.triu(is_listed).any() and np.tril(is_listed).any())
        is_a_half = is_a_triangle or (is_whole and not is_a_ring)
        is_usual = self.gaps is Gaps.MIRRORED_IF_USUAL and is_whole and once > twice
        if (twice == 0 and (is_a_half or symmetric)) or (is_usual and _agrees(square)):
            for rows in row_blocks(len(square), len(square)):
                square[rows] = _filled(square[rows], square[:, rows].T)
            remark = ", and each other cost as that of both directions"
        elif twice == 0:
            self.source.warn(
                "no pair is listed in both directions, so every road is read as one-way; "
                "if they go both ways, give --symmetric min"
            )
            return
        else:
            remark = ""
        is_missing = np.isnan(square)
        if is_missing.any() and (remark or self.gaps is Gaps.MIRRORED_IF_USUAL):
            start, end = (int(order[stop]) for stop in _first(is_missing))
            others = f" and {count - 1:,} more are" if (count := is_missing.sum()) > 1 else " is"
            cause = f"the cost {self._pair(start, end)}{others} missing, and read as no road"
            self.source.warn(cause + remark, self.line_of(start, end))

    def _doubt_one_layer(self, square: Floats, stops: Ints, symmetric: str | None) -> None:
        """Where homes and stops are both numbered from 1, home 1 is far from stop 1."""
        some = stops[:200]
        own, near = self.take(some, some).diagonal(), square[: len(some)].copy()
        np.fill_diagonal(near, np.inf)
        is_listed = np.isfinite(own) & ~is_past_any_cost(own)
        is_far = is_listed & (own > np.nanmin(near, axis=1))
        if len(set(own[is_far])) < 2 or 2 * is_far.sum() <= is_listed.sum() or _agrees(square):
            return
        vertex = int(some[is_far.argmax()])
        cause = (
            f"the cost {self._pair(vertex, vertex)} is {own[is_far.argmax()]:.15g}, so the ends "
            "look like homes and stops that share their labels; give the stops as the instance, "
            "with --homes and this as --reach, or else make that cost and the like of it 0"
        )
        if symmetric is None:
            raise self.source.error(cause, self.line_of(vertex, vertex))
        self.source.warn(cause, self.line_of(vertex, vertex))

    def _pair(self, start: int, end: int) -> str:
        return f"from {quote(self.labels[start])} to {quote(self.labels[end])}"


def entries_of(matrix: Floats) -> Callable[[Ints, Ints], Floats]:
    return lambda starts, ends: matrix[np.ix_(starts, ends)].astype(np.float64, copy=False)


def _filled(there: Floats, back: Floats) -> Floats:
    return np.where(np.isnan(there), back, there)


def _agrees(square: Floats) -> bool:
    """Say whether each pair that is listed in both directions has the same cost in both."""
    blocks = ((square[rows], square[:, rows].T) for rows in row_blocks(len(square), len(square)))
    return all((_are_alike(there, back) | np.isnan(there + back)).all() for there, back in blocks)


def _first(marked: Bools) -> tuple[int, int]:
    row, column = np.unravel_index(marked.argmax(), marked.shape)
    return int(row), int(column)
