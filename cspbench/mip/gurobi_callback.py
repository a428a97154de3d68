"""The callback through which Gurobi reports and separates."""

import math
from collections.abc import Callable
from typing import Any

import gurobipy as gp
import numpy as np
from gurobipy import GRB

from cspbench.mip.interface import Row, Search, Values


def add_row(add: Callable[[Any, str, float], object], columns: list[Any], row: Row) -> None:
    left = gp.LinExpr(row.coefficients.tolist(), [columns[at] for at in row.columns.tolist()])
    if row.lower == row.upper:
        add(left, GRB.EQUAL, row.lower)
        return
    if math.isfinite(row.lower):
        add(left, GRB.GREATER_EQUAL, row.lower)
    if math.isfinite(row.upper):
        add(left, GRB.LESS_EQUAL, row.upper)


def values(columns: list[Any], read: Callable[[list[Any]], list[float]]) -> Values:
    return lambda wanted: np.array(read([columns[at] for at in wanted.tolist()]), dtype=np.float64)


def known(bound: float) -> float:
    return bound if abs(bound) < GRB.INFINITY else -math.inf


class Callback:
    """Separates and reports, according to where in its search Gurobi is."""

    def __init__(self, model: Any, columns: list[Any], search: Search) -> None:
        self._model = model
        self._columns = columns
        self._search = search
        self.root_bound = -math.inf

    def __call__(self, where: int) -> None:
        at = GRB.Callback
        if where == at.MIPSOL:
            self._at_integer_point()
        elif where == at.MIPNODE:
            self._report(at.MIPNODE_OBJBND, at.MIPNODE_NODCNT)
            self._at_node()
        elif where == at.MIP:
            self._report(at.MIP_OBJBND, at.MIP_NODCNT)

    def _report(self, bound_code: int, nodes_code: int) -> None:
        bound, nodes = known(self._model.cbGet(bound_code)), int(self._model.cbGet(nodes_code))
        if nodes == 0:
            self.root_bound = max(self.root_bound, bound)
        self._search.on_progress(bound, nodes)

    def _at_integer_point(self) -> None:
        separation, point = (
            self._search.separation,
            values(self._columns, self._model.cbGetSolution),
        )
        rows = [] if separation is None else separation.lazy_rows(point)
        for row in rows:
            add_row(self._model.cbLazy, self._columns, row)
        if not rows:
            self._search.on_solution(point)

    def _at_node(self) -> None:
        model, separation = self._model, self._search.separation
        if separation is None or not separation.cuts_fractional_points:
            return
        if model.cbGet(GRB.Callback.MIPNODE_STATUS) != GRB.OPTIMAL:
            return
        at_root = model.cbGet(GRB.Callback.MIPNODE_NODCNT) == 0
        for row in separation.cutting_planes(values(self._columns, model.cbGetNodeRel), at_root):
            add_row(model.cbCut, self._columns, row)
