"""A dense inverse under rank-one updates, which may also add or remove a row and a column.

A large inverse does not fit the processor's cache, so it is rewritten only once for each block of
updates, and the one product that must read all of it reads a single-precision copy.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Floats, Ints
from cspbench.jit.decorators import inner

SIZE, PENDING = range(2)
SPARE = 4  # rows and columns of room to have beyond the size

_BLOCK = 16  # a multiple of 4


class Inverse(NamedTuple):
    """The matrix `base + left.T @ right`, cut to SIZE rows and columns and PENDING updates."""

    counts: Ints
    base: Floats
    rough: NDArray[np.float32]  # `base`, rounded
    left: Floats
    right: Floats


def new_inverse(room: int) -> Inverse:
    room = room // 32 * 32 + 48  # an odd number of cache lines, so that rows do not collide
    base, rough = np.zeros((room, room)), np.zeros((room, room), np.float32)
    return Inverse(np.zeros(2, np.int64), base, rough, *np.zeros((2, _BLOCK, room)))


def copy_inverse(source: Inverse, target: Inverse) -> None:
    k = source.counts[SIZE]
    target.counts[:] = source.counts
    target.base[:k, :k], target.rough[:k, :k] = source.base[:k, :k], source.rough[:k, :k]
    target.left[:, :k], target.right[:, :k] = source.left[:, :k], source.right[:, :k]


@inner
def dot(first: Floats, second: Floats, size: int) -> float:
    total = 0.0
    for i in range(size):
        total += first[i] * second[i]
    return total


@inner
def add(target: Floats, factor: float, source: Floats, size: int) -> None:
    for i in range(size):
        target[i] += factor * source[i]


@inner
def combine_rows(inverse: Inverse, rows: Ints, factors: Floats, count: int, out: Floats) -> None:
    k = inverse.counts[SIZE]
    for r in range(k):
        out[r] = 0.0
    for i in range(count):
        add(out, factors[i], inverse.base[rows[i]], k)
    for t in range(inverse.counts[PENDING]):
        factor = 0.0
        for i in range(count):
            factor += factors[i] * inverse.left[t, np.uint64(rows[i])]
        add(out, factor, inverse.right[t], k)


@inner
def combine_columns(
    inverse: Inverse, columns: Ints, factors: Floats, count: int, out: Floats
) -> None:
    k = inverse.counts[SIZE]
    for p in range(k):
        total = 0.0
        for i in range(count):
            total += factors[i] * inverse.base[p, np.uint64(columns[i])]
        out[p] = total
    for t in range(inverse.counts[PENDING]):
        factor = 0.0
        for i in range(count):
            factor += factors[i] * inverse.right[t, np.uint64(columns[i])]
        add(out, factor, inverse.left[t], k)


@inner
def roughly_times(inverse: Inverse, vector: Floats, out: Floats) -> None:
    """Multiply by a vector, to about six digits."""
    k, rough = inverse.counts[SIZE], inverse.rough
    rounded = rough[len(rough) - 1]  # a row that is never in use
    for r in range(k):
        rounded[r] = vector[r]
    for p in range(0, k, 2):  # there is always room for one row more
        first = second = np.float32(0)
        for r in range(k):
            first += rough[p, r] * rounded[r]
            second += rough[p + 1, r] * rounded[r]
        out[p], out[p + 1] = first, second
    for t in range(inverse.counts[PENDING]):
        add(out, dot(inverse.right[t], vector, k), inverse.left[t], k)


@inner
def flush(inverse: Inverse) -> None:
    """Apply the pending updates, four at a time to two rows at a time."""
    counts, base, rough, left, right = inverse
    k, pending = counts[SIZE], counts[PENDING]
    for t in range(pending, -(-pending // 4) * 4):
        for p in range(k + 1):
            left[t, p] = right[t, p] = 0.0
    for p in range(0, k if pending else 0, 2):
        upper, lower = base[p], base[p + 1]
        for t in range(0, pending, 4):
            a, b, c, d = left[t, p], left[t + 1, p], left[t + 2, p], left[t + 3, p]
            e, f, g, h = left[t, p + 1], left[t + 1, p + 1], left[t + 2, p + 1], left[t + 3, p + 1]
            ws, xs, ys, zs = right[t], right[t + 1], right[t + 2], right[t + 3]
            for r in range(k):
                w, x, y, z = ws[r], xs[r], ys[r], zs[r]
                upper[r] += a * w + b * x + c * y + d * z
                lower[r] += e * w + f * x + g * y + h * z
        for row in range(p, p + 2):
            for r in range(k):
                rough[row, r] = base[row, r]
    counts[PENDING] = 0


@inner
def subtract(inverse: Inverse, column: Floats, row: Floats, pivot: float) -> None:
    """Subtract the product of a column and a row, over the pivot."""
    if inverse.counts[PENDING] == _BLOCK:
        flush(inverse)
    t = inverse.counts[PENDING]
    for i in range(inverse.counts[SIZE]):
        inverse.left[t, i], inverse.right[t, i] = -column[i] / pivot, row[i]
    inverse.counts[PENDING] += 1


@inner
def set_row(inverse: Inverse, p: int, source: int) -> None:
    """Overwrite row p by another, or by zeros if `source` is −1."""
    counts, base, rough, left, _ = inverse
    for r in range(counts[SIZE]):
        rough[p, r] = base[p, r] = base[source, r] if source >= 0 else 0.0
    for t in range(counts[PENDING]):
        left[t, p] = left[t, source] if source >= 0 else 0.0


@inner
def set_column(inverse: Inverse, r: int, source: int) -> None:
    """Overwrite column r by another, or by zeros if `source` is −1."""
    counts, base, rough, _, right = inverse
    for p in range(counts[SIZE]):
        rough[p, r] = base[p, r] = base[p, source] if source >= 0 else 0.0
    for t in range(counts[PENDING]):
        right[t, r] = right[t, source] if source >= 0 else 0.0
