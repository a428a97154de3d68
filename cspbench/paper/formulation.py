"""Formulation (1) to (6) without the subtour rows (4), and its solve on a MIP solver."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.contract import Context, Outcome
from cspbench.graphs.lists import lists_of_columns, minimal_sets
from cspbench.mip.choice import load_solver
from cspbench.mip.interface import Program, Row, Search, Separation, Values
from cspbench.paper.inequalities import PaperCut
from cspbench.paper.point import Point
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_tour

_ZERO = 1e-9


def column_count(n: int) -> int:
    return n + n * (n - 1) // 2


class Formulation:
    """Column v is y_v, for each stop. The columns of x follow, edge by edge in lexicographic order.

    On a plain instance this is the paper's model. On another it has the sites' rules too.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.vertices = np.arange(problem.stops)
        self._last_edges = self.vertices[:0], self.vertices[:0]

    def edge_columns(self, ends: Ints | int, other_ends: Ints | int) -> Ints:
        n = self.problem.stops
        low, high = np.minimum(ends, other_ends), np.maximum(ends, other_ends)
        return np.asarray(n + low * (2 * n - low - 3) // 2 + high - 1)

    def costs(self) -> Floats:
        """Return the objective (1), with the visit costs."""
        rows = [costs[v + 1 :] for v, costs in enumerate(self.problem.costs)]
        return np.concatenate([self.problem.visit_costs, *rows], dtype=np.float64)

    @cached_property
    def to_cover(self) -> Ints:
        """The vertices with a demand, but for homes whose demand follows from another's."""
        problem = self.problem
        cover_sets = lists_of_columns(problem.covers)
        has_row = minimal_sets(cover_sets, problem.demands.copy(), problem.stops)
        has_row[: problem.stops] = True
        return np.flatnonzero(has_row & (problem.demands > 0))

    def rows(self) -> Iterator[Row]:
        """Yield the degree equations (2), the covering rows (3), and the sites' rules."""
        problem = self.problem
        for v in range(problem.stops):
            edges = self.edge_columns(v, np.delete(self.vertices, v))
            yield Row(np.append(edges, v), np.append(np.ones(len(edges)), -2.0), 0.0, 0.0)
        for v in self.to_cover:
            yield _visits(np.flatnonzero(problem.covers[:, v]), least=problem.demands[v])
        for v in problem.required:
            yield _visits(np.array([v]), least=1)
        for cluster in self.clusters():
            yield _visits(np.flatnonzero(cluster), most=1)

    def clusters(self) -> list[Bools]:
        """Return the sets of stops that a tour may visit only once."""
        problem = self.problem
        if not problem.exactly_once:
            return []
        return list(np.unique(problem.covers[:, : problem.stops], axis=0))

    def program(self) -> Program:
        costs = self.costs()
        binary = np.ones(len(costs), dtype=np.bool_)
        return Program(costs=costs, binary=binary, rows=self.rows(), branch_first=self.vertices)

    def point(self, values: Values) -> Point:
        """Read a point that satisfies (2).

        Reading every column would take longer than a node's LP. So this reads the edges of the
        last point, and then only those between vertices that are still short of their degree.
        """
        n, y = self.problem.stops, values(self.vertices)
        tails, heads = self._last_edges
        x = values(self.edge_columns(tails, heads))
        degrees = np.bincount(np.concatenate([tails, heads]), np.tile(x, 2), minlength=n)
        new_tails, new_heads = _pairs(np.flatnonzero(2 * y - degrees > _ZERO))
        x = np.concatenate([x, values(self.edge_columns(new_tails, new_heads))])
        edges, first = np.unique(
            np.concatenate([tails * n + heads, new_tails * n + new_heads]), return_index=True
        )
        used = x[first] > _ZERO
        self._last_edges = tails, heads = np.divmod(edges[used], n)
        return Point(y, tails, heads, x[first][used])

    def row(self, cut: PaperCut) -> Row:
        """Write a cut, halved, on the vertices outside its largest part.

        Adding (2) over those vertices U turns the edges between parts into 2 y(U), less twice
        each edge within a part and once each edge between two parts of U. On a complete graph
        that has far fewer nonzeros than the edges themselves.
        """
        parts, inside = cut.parts(), cut.small_side()
        tails, heads = _pairs(np.flatnonzero(inside))
        on_y = inside.astype(np.float64)
        on_y[list(cut.vertices)] -= 1
        return Row(
            np.concatenate([np.flatnonzero(on_y), self.edge_columns(tails, heads)]),
            np.concatenate([on_y[on_y != 0], np.where(parts[tails] == parts[heads], -1.0, -0.5)]),
            lower=1.0 - len(cut.vertices),
        )


def _visits(stops: Ints, *, least: float = -math.inf, most: float = math.inf) -> Row:
    return Row(stops, np.ones(len(stops)), float(least), float(most))


def _pairs(vertices: Ints) -> tuple[Ints, Ints]:
    first, second = np.nonzero(vertices[:, None] < vertices)
    return vertices[first], vertices[second]


def solve_program(
    formulation: Formulation,
    program: Program,
    context: Context,
    separation: Separation | None = None,
) -> Outcome:
    """Solve a program whose first columns are the formulation's, and report as it goes."""
    best_tour: list[int] | None = None
    best_length: float = math.inf

    def keep(values: Values) -> None:
        nonlocal best_tour, best_length
        tour = formulation.point(values).rounded().tour()
        if (length := check_tour(formulation.problem, tour)) < best_length:
            best_tour, best_length = tour, length
            context.report(tour=tour)

    search = Search(
        deadline=context.deadline,
        seed=context.seed,
        on_solution=keep,
        on_progress=lambda bound, nodes: context.report(lb=bound, nodes=nodes),
        separation=separation,
    )
    verdict = load_solver(context.solver).solve(program, search)
    # A float bound loses a relative tolerance, which is more than a unit on a long tour. So a
    # finished search gives the exact length, provided that the solver's own sum agrees with it.
    proved = verdict.optimal and abs(verdict.bound - best_length) < 0.5
    return Outcome(
        tour=best_tour,
        lb=best_length if proved else verdict.bound,
        nodes=verdict.nodes,
        root_lb=verdict.root_bound if math.isfinite(verdict.root_bound) else None,
        root_lp=verdict.root_lp,
    )
