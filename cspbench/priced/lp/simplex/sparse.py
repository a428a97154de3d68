"""SparseLines matrices, stored line by line, in a form that compiled code can take."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.jit.decorators import compiled, inner


class SparseLines(NamedTuple):
    """Line i has `value[start[i]:start[i + 1]]` at the places `place[start[i]:start[i + 1]]`.

    Unsigned indices spare compiled code the test for a negative one.
    """

    start: NDArray[np.uint32]
    place: NDArray[np.uint32]
    value: NDArray[np.float32]


def empty_lines(count: int) -> SparseLines:
    return SparseLines(
        np.zeros(count + 1, np.uint32), np.zeros(0, np.uint32), np.zeros(0, np.float32)
    )


def stack(first: SparseLines, second: SparseLines) -> SparseLines:
    return SparseLines(
        np.concatenate((first.start, second.start[1:] + first.start[-1])),
        np.concatenate((first.place, second.place)),
        np.concatenate((first.value, second.value)),
    )


@inner
def add_line(target: Floats, factor: float, matrix: SparseLines, line: int) -> None:
    for entry in range(matrix.start[line], matrix.start[line + 1]):
        target[matrix.place[entry]] += factor * matrix.value[entry]


@compiled
def transpose(matrix: SparseLines, width: int) -> SparseLines:
    start = np.zeros(width + 1, np.uint32)
    for place in matrix.place:
        start[place + 1] += 1
    for line in range(width):
        start[line + 1] += start[line]
    free = start.copy()
    result = SparseLines(start, np.empty_like(matrix.place), np.empty_like(matrix.value))
    for line in range(len(matrix.start) - 1):
        for entry in range(matrix.start[line], matrix.start[line + 1]):
            slot = free[matrix.place[entry]]
            free[matrix.place[entry]] += 1
            result.place[slot] = line
            result.value[slot] = matrix.value[entry]
    return result


@compiled
def select(matrix: SparseLines, keep: Bools) -> SparseLines:
    start = np.zeros(len(keep) + 1, np.uint32)
    place, value = np.empty_like(matrix.place), np.empty_like(matrix.value)
    lines = size = 0
    for line in range(len(keep)):
        if keep[line]:
            for entry in range(matrix.start[line], matrix.start[line + 1]):
                place[size], value[size] = matrix.place[entry], matrix.value[entry]
                size += 1
            lines += 1
            start[lines] = size
    return SparseLines(start[: lines + 1], place[:size], value[:size])


def renumber(indices: Ints, keep: Bools) -> Ints:
    """Return where the given lines are once only those of `keep` are left."""
    return np.cumsum(keep)[indices] - 1
