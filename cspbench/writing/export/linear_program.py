"""A mixed-integer program with named columns, and its .lp or .mps file."""

import errno
import math
import tempfile
from pathlib import Path

import highspy
import numpy as np
from numpy.typing import ArrayLike

from cspbench.arrays import Ints
from cspbench.highs import new_highs

Term = tuple[ArrayLike, ArrayLike]
"""Columns, and the coefficient of each or of all."""


class LinearProgram:
    """A minimisation over columns that are not negative."""

    def __init__(self) -> None:
        self._highs = new_highs()
        self._starts, self._size = [0], 0
        self._entries: list[tuple[Ints, ArrayLike]] = []
        self._sides: list[tuple[float, float]] = []

    def columns(
        self,
        names: list[str],
        costs: ArrayLike = 0,
        most: ArrayLike = math.inf,
        whole: bool = False,
    ) -> Ints:
        count, highs = len(names), self._highs
        new = np.arange(self._size, self._size + count)
        self._size += count
        highs.addVars(count, np.zeros(count), np.full(count, most, float))
        highs.changeColsCost(count, new, np.full(count, costs, float))
        highs.changeColsIntegrality(count, new, np.full(count, whole, np.uint8))
        for column, name in zip(new.tolist(), names, strict=True):
            highs.passColName(column, name)
        return new

    def binaries(self, names: list[str], costs: ArrayLike = 0) -> Ints:
        return self.columns(names, costs, most=1, whole=True)

    def at_least(self, side: float, *terms: Term) -> None:
        self._row(terms, side, math.inf)

    def at_most(self, side: float, *terms: Term) -> None:
        self._row(terms, -math.inf, side)

    def equal(self, side: float, *terms: Term) -> None:
        self._row(terms, side, side)

    def _row(self, terms: tuple[Term, ...], lower: float, upper: float) -> None:
        pairs = [np.broadcast_arrays(np.atleast_1d(at), weights) for at, weights in terms]
        columns, places = np.unique(np.concatenate([p[0] for p in pairs]), return_inverse=True)
        weights = np.bincount(places, np.concatenate([p[1] for p in pairs]), len(columns))
        self._entries.append((columns[weights != 0], weights[weights != 0]))
        self._starts.append(self._starts[-1] + int(np.count_nonzero(weights)))
        self._sides.append((lower, upper))

    def file(self, suffix: str) -> bytes:
        """Return the content of a file with this ending. No row can be added afterwards."""
        columns, weights = map(np.concatenate, zip(*self._entries, strict=True))
        lower, upper = np.array(self._sides, float).T
        starts = self._starts[:-1]
        self._highs.addRows(len(starts), lower, upper, len(columns), starts, columns, weights)
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, f"model{suffix}")
            if self._highs.writeModel(str(path)) == highspy.HighsStatus.kError:
                raise OSError(errno.EIO, "HiGHS could not write the model", str(path))
            return path.read_bytes()
