"""The paper's five methodologies, and variants of them, as branch-and-cut."""

import math
import time
from collections import Counter
from dataclasses import asdict, dataclass, replace
from functools import partial

import numpy as np

from cspbench.contract import Context, Method, Outcome
from cspbench.errors import InputError, unknown_name
from cspbench.mip.choice import load_solver
from cspbench.mip.interface import Row, Values
from cspbench.paper.covers import Covers
from cspbench.paper.exact import separate_exactly, separate_first_found
from cspbench.paper.formulation import Formulation, column_count, solve_program
from cspbench.paper.heuristic import separate_heuristically
from cspbench.paper.inequalities import CutSet, Family, PaperCut
from cspbench.paper.integer import separate_integer
from cspbench.paper.own_cuts import OwnCuts, OwnSeparator
from cspbench.paper.point import Point
from cspbench.paper.selection import select
from cspbench.problem.model import Problem

SEPARATORS = ("none", "exact", "first-found", "heuristic")


@dataclass(frozen=True, kw_only=True)
class Methodology:
    """How fractional points are separated. Integer points always go to Algorithm 1.

    Attributes:
        root: The separator at the root, one of `SEPARATORS`.
        nodes: The separator at every other node.
        ci: Whether all the separators also look for the CI inequalities (10).
        epsilon: The violation that the first-found policy must exceed.
    """

    root: str
    nodes: str
    ci: bool = False
    epsilon: float = 1.0

    def __post_init__(self) -> None:
        for separator in (self.root, self.nodes):
            if separator not in SEPARATORS:
                raise InputError(unknown_name("separator", str(separator), SEPARATORS))
        if not 0 <= self.epsilon < 2:
            raise InputError(
                f"epsilon is {self.epsilon}, but must be at least 0 and below 2, "
                "the most by which a cut can be violated"
            )


def variant(
    name: str,
    *,
    root: str,
    nodes: str,
    ci: bool = False,
    epsilon: float = 1.0,
    own_cuts: tuple[str, OwnSeparator] | None = None,
) -> Method:
    """Return the branch-and-cut with these separators, and any of a user's own with its name."""
    methodology = Methodology(root=root, nodes=nodes, ci=ci, epsilon=float(epsilon))
    return Method(
        name=name,
        run=partial(_branch_and_cut, methodology, own_cuts),
        parameters=asdict(methodology),
        variables=column_count,
        warm_up=partial(_warm_up, methodology),
    )


def _branch_and_cut(
    methodology: Methodology,
    own_cuts: tuple[str, OwnSeparator] | None,
    problem: Problem,
    context: Context,
) -> Outcome:
    formulation = Formulation(problem)
    own = None if own_cuts is None else OwnCuts(*own_cuts, formulation)
    separation = _Separation(methodology, formulation, context.deadline, own)
    if own is not None:
        context = replace(context, report=own.watching(context.report))
    outcome = solve_program(formulation, formulation.program(), context, separation)
    counts = {str(family.value): separation.counts[family] for family in Family}
    statistics = {
        "cuts": counts if own is None else counts | dict(own.counts),
        "separation_seconds": separation.seconds,
    }
    return replace(outcome, statistics=statistics)


class _Separation:
    """Gives a solver the cuts of a methodology as rows, and counts them."""

    def __init__(
        self,
        methodology: Methodology,
        formulation: Formulation,
        deadline: float,
        own: OwnCuts | None = None,
    ) -> None:
        self._methodology = methodology
        self._formulation = formulation
        self._covers = Covers(formulation.problem.covers)
        self._deadline = deadline
        self._own = own
        self.cuts_fractional_points = {methodology.root, methodology.nodes} != {"none"} or bool(own)
        self.counts: Counter[Family] = Counter()
        self.seconds = 0.0

    def lazy_rows(self, values: Values) -> list[Row]:
        return self._rows(values, "integer")

    def cutting_planes(self, values: Values, at_root: bool) -> list[Row]:
        separator = self._methodology.root if at_root else self._methodology.nodes
        return [] if separator == "none" and not self._own else self._rows(values, separator)

    def _rows(self, values: Values, separator: str) -> list[Row]:
        started = time.monotonic()
        point = self._formulation.point(values)
        if separator != "none" and point.is_integer():
            separator = "integer"
        cuts = _separate(separator, self._methodology, self._covers, point, self._deadline)
        if separator == "exact":
            cuts = select(cuts, point)
        self.counts.update(cut.family for cut in cuts)
        rows = [self._formulation.row(cut) for cut in cuts]
        if self._own is not None and not point.is_integer():
            rows += self._own.rows(point)
        self.seconds += time.monotonic() - started
        return rows


def _separate(
    separator: str, methodology: Methodology, covers: Covers, point: Point, deadline: float
) -> list[PaperCut]:
    ci = methodology.ci
    if separator == "none":
        return []
    if separator == "integer":
        return separate_integer(covers, point.rounded(), ci=ci)
    if separator == "heuristic":
        return separate_heuristically(covers, point, ci=ci)
    if separator == "exact":
        return separate_exactly(covers, point, ci=ci, deadline=deadline)
    return separate_first_found(
        covers, point, ci=ci, epsilon=methodology.epsilon, deadline=deadline
    )


def _warm_up(methodology: Methodology, solver: str, problem: Problem) -> None:
    """Load the solver, and the compiled code by separating two triangles."""
    load_solver(solver)
    covers = Covers(np.eye(6, dtype=np.bool_))
    point = Point(np.ones(6), np.arange(6), np.array([1, 2, 0, 4, 5, 3]), np.ones(6))
    for separator in {"integer", methodology.root, methodology.nodes} - {"none"}:
        _separate(separator, methodology, covers, point, math.inf)
    if methodology.ci:
        CutSet(covers, point).add_cover_intersections(covers.sets[0])


PAPER_METHODS = (
    variant("CSP-I", root="none", nodes="none"),
    variant("CSP-I&Fvp", root="exact", nodes="first-found"),
    variant("CSP-I&Fh", root="exact", nodes="heuristic"),
    variant("CSP-I&Fvp-X", root="exact", nodes="first-found", ci=True),
    variant("CSP-I&Fh-X", root="exact", nodes="heuristic", ci=True),
)
