"""Compact: a single-commodity flow model of polynomial size, with no separation.

A root on the tour sends one unit for every stop, along the tour's edges, to a visited stop that
covers it. A visited stop takes its own unit, so it is connected to the root. Homes and higher
demands are left to the covering rows.
"""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.contract import Context, Method, Outcome
from cspbench.mip.choice import load_solver
from cspbench.mip.interface import Program, Row
from cspbench.paper.covers import Covers
from cspbench.paper.formulation import Formulation, column_count, solve_program
from cspbench.paper.inequalities import Family, PaperCut
from cspbench.problem.model import Problem

# x_e ≤ y_v is written for this many of the cheapest edges at v, which are those that an LP uses.
_LINKED_EDGES = 8


class _FlowModel:
    """Adds three blocks of columns to the formulation's.

    `flow[i, j]` is the flow from i to j. `serves[i, v]` is the share of v's unit that goes to i,
    and for i = v it is the column of y_v. `roots[r]` says that `candidates[r]` is the root.
    """

    def __init__(self, formulation: Formulation) -> None:
        self._formulation = formulation
        problem = formulation.problem
        self._n = n = problem.stops
        self._columns = column_count(n)
        self._candidates = _always_visited(formulation)
        self._roots = self._new_columns(len(self._candidates))
        self._binaries = self._columns
        # Who may take each stop's unit. A stop without a demand may be left uncovered.
        self._takers = takers = problem.covers[:, :n].copy()
        takers[np.ix_(self._candidates, problem.demands[:n] == 0)] = True
        distinct = ~np.eye(n, dtype=np.bool_)
        self._flow = np.zeros((n, n), dtype=np.int64)
        self._flow[distinct] = self._new_columns(n * (n - 1))
        self._serves = np.diag(formulation.vertices)
        self._serves[takers & distinct] = self._new_columns(int(takers.sum()) - n)

    def program(self) -> Program:
        costs = self._formulation.costs()
        return Program(
            costs=np.pad(costs, (0, self._columns - len(costs))),
            binary=np.arange(self._columns) < self._binaries,
            branch_first=self._formulation.vertices,
            rows=chain(
                self._formulation.rows(),
                self._root_rows(),
                self._service_rows(),
                self._flow_rows(),
                self._tightening_rows(),
            ),
        )

    def _new_columns(self, count: int) -> Ints:
        self._columns += count
        return np.arange(self._columns - count, self._columns)

    def _root_rows(self) -> Iterator[Row]:
        """The root is the first candidate on the tour."""
        yield Row(self._roots, np.ones(len(self._roots)), 1.0, 1.0)
        for rank, v in enumerate(self._candidates.tolist()):
            yield _at_most(self._roots[rank], v)
            later = self._roots[rank + 1 :]
            yield Row(np.append(later, v), np.ones(len(later) + 1), upper=1.0)

    def _service_rows(self) -> Iterator[Row]:
        """Each unit goes to visited stops that may take it."""
        for v in range(self._n):
            servers = np.flatnonzero(self._takers[:, v])
            yield Row(self._serves[servers, v], np.ones(len(servers)), 1.0, 1.0)
            for i in servers[servers != v]:
                yield _at_most(self._serves[i, v], i)

    def _flow_rows(self) -> Iterator[Row]:
        """Flow is conserved. It can go both ways round the tour, so half fits on any edge."""
        n, flow = self._n, self._flow
        for v in range(n):
            others = np.delete(self._formulation.vertices, v)
            blocks = (
                flow[others, v],
                self._roots[self._candidates == v],
                flow[v, others],
                self._serves[v, self._takers[v]],
            )
            signs = np.repeat([1.0, n, -1.0, -1.0], [len(block) for block in blocks])
            yield Row(np.concatenate(blocks), signs, 0.0, 0.0)
            for w in range(v + 1, n):
                columns = np.array([flow[v, w], flow[w, v], self._formulation.edge_columns(v, w)])
                yield Row(columns, np.array([1.0, 1.0, -(n - 1) / 2]), upper=0.0)

    def _tightening_rows(self) -> Iterator[Row]:
        """Inequality (7) for each cover set, and x_e ≤ y_v for short edges."""
        formulation, problem = self._formulation, self._formulation.problem
        for cover_set in problem.covers.T[formulation.to_cover]:
            if not _may_hold_a_tour(formulation, cover_set):
                yield formulation.row(PaperCut(Family.SET_SET, cover_set))
        for v in range(self._n):
            nearest = np.argsort(problem.costs[v], kind="stable")
            for edge in formulation.edge_columns(v, nearest[nearest != v][:_LINKED_EDGES]):
                yield _at_most(edge, v)


def _always_visited(formulation: Formulation) -> Ints:
    """Return a few stops of which every tour visits one: a depot, or the smallest cover set."""
    problem = formulation.problem
    if problem.required:
        return np.array(problem.required[:1])
    cover_sets = problem.covers[:, formulation.to_cover]
    return np.flatnonzero(cover_sets[:, cover_sets.sum(axis=0).argmin()])


def _may_hold_a_tour(formulation: Formulation, stops: Bools) -> bool:
    """Say whether these stops meet every demand by themselves: the paper's D(S) = V."""
    problem, to_cover = formulation.problem, formulation.to_cover
    served = problem.covers[np.ix_(stops, to_cover)].sum(axis=0)
    return bool((served >= problem.demands[to_cover]).all() and stops[list(problem.required)].all())


def _at_most(column: int, other: int) -> Row:
    return Row(np.array([column, other]), np.array([1.0, -1.0]), upper=0.0)


def _solve(problem: Problem, context: Context) -> Outcome:
    formulation = Formulation(problem)
    if problem.exactly_once and len(formulation.clusters()) < 3:
        return Outcome(lb=math.inf, nodes=0)  # every tour is a short one
    return solve_program(formulation, _FlowModel(formulation).program(), context)


def _most_columns(n: int) -> int:
    """The size when each of n stops covers every other."""
    return column_count(n) + n + 2 * n * (n - 1)


def _warm_up(solver: str, problem: Problem) -> None:
    load_solver(solver)
    Covers(np.eye(3, dtype=np.bool_))  # loads the compiled search for minimal cover sets


COMPACT = Method(
    name="Compact",
    run=_solve,
    variables=_most_columns,
    solves=frozenset({"sites"}),
    warm_up=_warm_up,
)
