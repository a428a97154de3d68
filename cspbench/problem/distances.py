"""Unrounded distances, a block of rows at a time, so that no second n × n array is needed."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from cspbench.arrays import Floats
from cspbench.problem.labels import Label
from cspbench.problem.limits import MAX_COORDINATE
from cspbench.problem.metrics import Metric, round_half_up
from cspbench.problem.source import Source, quote

_BLOCK_ENTRIES = 2**17
# How far rounding can move a distance, as a share of the largest number that went into it.
_NOISE = 2.0**-48
_ASYMMETRY = 1e-12


@dataclass(frozen=True)
class Distances:
    """The distances between n vertices.

    Attributes:
        rows: Computes a fresh array of the distances from some vertices to all.
        noise: Distances that differ by no more than this are equal. Without it 0.3 − 0.2 would be
            nearer than 0.2 − 0.1, and a tie would go by the accidents of floating point.
    """

    n: int
    rows: Callable[[slice], Floats]
    noise: float
    rounding: Callable[[Floats], Floats] = round_half_up

    def blocks(self) -> Iterator[tuple[slice, Floats]]:
        for rows in _row_blocks(self.n):
            yield rows, self.rows(rows)


def between_points(
    source: Source, points: Floats, metric: Metric, lines: Sequence[int] = ()
) -> Distances:
    """Check the points and measure between them. `lines` says where each is in its file."""
    if (wrong := np.argwhere(~(np.abs(points) <= MAX_COORDINATE))).size:
        row, axis = wrong[0].tolist()
        value = points[row, axis]
        fault = f"past the limit of ±{MAX_COORDINATE:.0e}" if np.isfinite(value) else "not finite"
        if lines:
            raise source.error(f"the coordinate {value:g} is {fault}", lines[row])
        raise source.error(f"the coordinate {value:g} in row {row} is {fault}")
    noise = _NOISE * metric.unit * float(np.abs(points).max())
    return Distances(
        len(points), lambda rows: metric.distance(points[rows], points), noise, metric.rounding
    )


def from_square(
    source: Source,
    matrix: Floats,
    labels: Sequence[Label],
    line_of: Callable[[int, int], int | None] = lambda row, column: None,
) -> Distances:
    """Check a cost matrix, whose diagonal is ignored. `line_of` finds an entry in its file."""

    def refusal(i: int, j: int, fault: str) -> Exception:
        edge = f"from {quote(labels[i])} to {quote(labels[j])}"
        return source.error(f"the cost {edge} is {matrix[i, j]:.15g}, {fault}", line_of(i, j))

    def off_diagonal(square: Floats, rows: slice) -> Floats:
        block = np.array(square[rows], dtype=np.float64)
        np.fill_diagonal(block[:, rows], 0)
        return block

    largest = 0.0
    for rows in _row_blocks(len(matrix)):
        block = off_diagonal(matrix, rows)
        if entry := _first(rows, ~np.isfinite(block) | (block < 0)):
            raise refusal(*entry, "but costs must be finite and not negative")
        largest = max(largest, float(block.max()))
    for rows in _row_blocks(len(matrix)):
        there, back = off_diagonal(matrix, rows), off_diagonal(matrix.T, rows)
        if entry := _first(rows, np.abs(there - back) > _ASYMMETRY * there):
            way_back = matrix[entry[::-1]]
            raise refusal(*entry, f"but {way_back:.15g} the other way; costs must be symmetric")

    def symmetric(rows: slice) -> Floats:
        return np.minimum(off_diagonal(matrix, rows), off_diagonal(matrix.T, rows))

    return Distances(len(matrix), symmetric, _NOISE * largest)


def _row_blocks(n: int) -> Iterator[slice]:
    height = max(1, _BLOCK_ENTRIES // n)
    return (slice(start, min(start + height, n)) for start in range(0, n, height))


def _first(rows: slice, marked: np.ndarray) -> tuple[int, int] | None:
    if not marked.any():
        return None
    row, column = np.argwhere(marked)[0].tolist()
    return rows.start + row, column
