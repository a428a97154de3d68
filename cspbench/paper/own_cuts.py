"""A user's inequalities, which join the paper's at each fractional point."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.contract import Inequality, Reporter
from cspbench.errors import CheckError
from cspbench.mip.interface import Row
from cspbench.paper.formulation import Formulation
from cspbench.paper.inequalities import MIN_VIOLATION
from cspbench.paper.point import Point
from cspbench.problem.model import Problem

OwnSeparator = Callable[[Problem, Floats, Floats], Iterable[Inequality] | None]

_MOST_KEPT = 10_000  # to hold against later tours


class OwnCuts:
    """Passes on those that are violated, and counts them by name.

    We cannot prove a user's inequality. One that cuts off a tour of the run is an error.
    """

    def __init__(self, name: str, separate: OwnSeparator, formulation: Formulation) -> None:
        self.counts = Counter({name: 0})
        self._name = name
        self._separate = separate
        self._formulation = formulation
        self._rows: list[tuple[str, Row]] = []
        self._tours: list[Floats] = []  # the best so far, once there is one

    def rows(self, point: Point) -> list[Row]:
        problem = self._formulation.problem
        x = np.zeros((problem.stops, problem.stops))
        x[point.tails, point.heads] = x[point.heads, point.tails] = point.x
        values, found = self._columns(point), []
        for inequality in self._separate(problem, x, point.y.copy()) or ():
            row = self._row(inequality)
            if _violation(row, values) > MIN_VIOLATION:
                found.append((inequality.name or self._name, row))
        _check_valid(found, self._tours)
        self.counts.update(name for name, _ in found)
        self._rows += found[: _MOST_KEPT - len(self._rows)]
        return [row for _, row in found]

    def watching(self, report: Reporter) -> Reporter:
        """Return a reporter that first holds the inequalities against each tour."""

        def checked(**progress: Any) -> None:
            if progress.get("tour") is not None:
                self._hold_against(progress["tour"])
            report(**progress)

        return checked

    def _hold_against(self, tour: Sequence[int]) -> None:
        stops = np.asarray(tour)
        y = np.bincount(stops, minlength=self._formulation.problem.stops).astype(np.float64)
        self._tours = [self._columns(Point(y, stops, np.roll(stops, 1), np.ones(len(stops))))]
        _check_valid(self._rows, self._tours)

    def _columns(self, point: Point) -> Floats:
        n = len(point.y)
        values = np.concatenate([point.y, np.zeros(n * (n - 1) // 2)])
        values[self._formulation.edge_columns(point.tails, point.heads)] = point.x
        return values

    def _row(self, inequality: object) -> Row:
        if not isinstance(inequality, Inequality):
            kind = type(inequality).__name__
            raise CheckError(f"{self._name} must give cspbench.Inequality objects, not {kind}")
        if inequality.name.isdigit():
            raise CheckError(f"{self._name} gave the name {inequality.name}, which is the paper's")
        n = self._formulation.problem.stops
        ends = np.array(list(inequality.x), dtype=np.int64).reshape(len(inequality.x), 2)
        visits = np.array(list(inequality.y), dtype=np.int64)
        vertices = np.concatenate([ends.ravel(), visits])
        if ((vertices < 0) | (vertices >= n)).any() or (ends[:, 0] == ends[:, 1]).any():
            raise CheckError(f"{self._name} gave a vertex or an edge that the instance lacks")
        factors = np.array([*inequality.y.values(), *inequality.x.values()], dtype=np.float64)
        lower, upper = float(inequality.at_least), float(inequality.at_most)
        if not (np.isfinite(factors).all() and -math.inf < upper >= lower < math.inf):
            raise CheckError(f"{self._name} gave an inequality whose numbers make no sense")
        named = np.concatenate([visits, self._formulation.edge_columns(ends[:, 0], ends[:, 1])])
        columns, places = np.unique(named, return_inverse=True)
        summed = np.bincount(places, factors, len(columns)).astype(np.float64)
        return Row(columns, summed, lower, upper)


def _check_valid(rows: Iterable[tuple[str, Row]], tours: Iterable[Floats]) -> None:
    for values in tours:
        for name, row in rows:
            if _violation(row, values) > MIN_VIOLATION:
                raise CheckError(f"an inequality of {name} cuts off a checked tour")


def _violation(row: Row, values: Floats) -> float:
    left = float(row.coefficients @ values[row.columns])
    return max(row.lower - left, left - row.upper)
