"""The check of a certificate, in integer arithmetic. docs/certificates.md gives the argument."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import check_tour
from cspbench.proof.budget import BATCH, Budget
from cspbench.proof.certificate import (
    DEEPEST_TREE,
    LARGEST_LOAD,
    MOST_CUTS,
    MOST_STEPS,
    SCALE,
    decode,
)
from cspbench.proof.families import Fact, Families, Inequality
from cspbench.proof.fields import at, integer, integers, require, sequence, vertices
from cspbench.proof.prices import Edges, Prices
from cspbench.proof.step import apply_step, first_edges

Progress = Callable[[int, int], None]  # takes the steps that are checked, and their number


@dataclass(frozen=True)
class Proved:
    """The optimum lies between these."""

    lb: float
    ub: float


@dataclass(frozen=True)
class _Case:
    """The tours of three or more vertices, shorter than the claim, that meet the facts.

    All of them lie on `edges`, where None stands for every edge, and none is shorter than `bound`.
    """

    edges: Edges | None = None
    facts: frozenset[Fact] = frozenset()
    bound: int = 0


def check_certificate(
    problem: Problem, data: bytes, progress: Progress = lambda done, total: None
) -> Proved:
    """Return what a certificate proves, in the units of `Problem.costs`.

    Raises:
        CheckError: At the first step that fails.
    """
    content, stops = decode(data), problem.stops
    if content.get("fingerprint") != problem.fingerprint:
        stated = f"n = {content.get('n')!r:.10}, k = {content.get('k')!r:.10}"
        raise CheckError(
            f"it is for other costs or cover sets, or other sites (it states {stated})"
        )
    dearest = int(problem.costs.max()) + int(problem.visit_costs.max())
    require(SCALE * dearest <= LARGEST_LOAD, "the costs are too large")
    with at("tour"):
        ub = check_tour(problem, vertices(content.get("tour"), "the tour", stops))
        require(content.get("ub") == ub, f"its length is {ub}, not {content.get('ub')!r:.30}")
    claim = integer(content.get("lb"), "the lower bound", below=ub + 1)
    if (short := best_short_tour(problem)) is not None:
        length = check_tour(problem, short)
        require(length >= claim, f"a tour of one or two vertices has length {length} < {claim}")
    nodes = _read_tree(content.get("nodes"))
    _Proof(problem, content, claim, Budget(len(data), stops)).check(nodes, progress)
    return Proved(claim, ub)


def _read_tree(value: object) -> list[Any]:
    """Return the nodes, if they are a whole binary tree in preorder."""
    nodes, depths, size = sequence(value, "the nodes"), [0], 0
    for number, node in enumerate(nodes):
        with at(f"node {number}"):
            require(depths, "it follows the end of the tree")
            depth = depths.pop()
            require(depth <= DEEPEST_TREE, f"the tree is over {DEEPEST_TREE} levels deep")
            steps, split = sequence(node, "a node", 2)
            size += 1 + len(sequence(steps, "the steps"))
            require(size <= MOST_STEPS, f"nodes and steps are more than the limit of {MOST_STEPS}")
            depths += [] if split is None else [depth + 1] * 2
    require(not depths, f"the tree is incomplete: it lacks {len(depths)} of its branches")
    return nodes


class _Proof:
    """That no tour of three or more vertices is shorter than the claim."""

    def __init__(
        self, problem: Problem, content: dict[str, Any], claim: int, budget: Budget
    ) -> None:
        self._problem, self._n, self._claim, self._budget = problem, problem.stops, claim, budget
        listed = sequence(content.get("regions"), "the regions", most=MOST_STEPS)
        self._regions = [vertices(region, "a region", self._n) for region in listed]
        families = Families(problem, self._regions, budget)
        self._cuts: list[Inequality] = []
        for number, cut in enumerate(sequence(content.get("cuts"), "the cuts", most=MOST_CUTS)):
            with at(f"cut {number}"):
                self._cuts.append(families.derive(cut))

    def check(self, nodes: list[Any], progress: Progress) -> None:
        waiting, done, total = [_Case()], 0, sum(len(steps) for steps, _ in nodes)
        for number, (steps, split) in enumerate(nodes):
            with at(f"node {number}"):
                case = waiting.pop()
                for count, step in enumerate(steps):
                    with at(f"step {count}"):
                        case = self._step(case, step)
                    progress(done := done + 1, total)
                if split is not None:
                    waiting += reversed(self._split(case, split))
                else:
                    fault = f"this leaf's bound is {case.bound}, below the claimed {self._claim}"
                    require(self._is_closed(case), fault)

    def _is_closed(self, case: _Case) -> bool:
        """Whether it is shown to hold no tour."""
        live = math.comb(self._n, 2) if case.edges is None else case.edges.shape[1]
        return case.bound >= self._claim or live < 3

    def _step(self, case: _Case, step: object) -> _Case:
        listed, factors = sequence(step, "a step", 2)
        numbers = integers(listed, "the cuts' numbers", len(self._cuts))
        multipliers = integers(factors, "the multipliers", LARGEST_LOAD + 1, len(numbers))
        require(len(set(numbers)) == len(numbers), "a cut is listed twice")
        stray = next((n for n in numbers if not self._cuts[n].needs <= case.facts), None)
        require(stray is None, f"cut {stray} rests on a branch that was not taken")
        if self._is_closed(case):
            return case
        weighted = [(self._cuts[n], m) for n, m in zip(numbers, multipliers, strict=True)]
        prices = Prices(self._problem, weighted, self._budget)
        edges = first_edges(prices, self._n, self._claim) if case.edges is None else case.edges
        bound, edges = apply_step(prices, self._n, edges, self._claim)
        return _Case(edges, case.facts, max(case.bound, bound))

    def _split(self, case: _Case, split: Any) -> tuple[_Case, _Case]:
        """Return two cases that leave none of the tours out."""

        def knowing(fact: Fact) -> _Case:
            return replace(case, facts=case.facts | {fact})

        self._budget.spend(BATCH)
        match split:
            case ["region", number]:
                return self._without(case, self._region(number), 1), knowing(("visits", number))
            case ["edge", *ends]:
                u, v = sorted(vertices(ends, "the edge", self._n, 2))
                return self._without(case, [u, v], 2), knowing(("uses", u, v))
            case ["crossings", number, times]:
                self._region(number)
                integer(times, "the times", self._n)
                return knowing(("few", number, times)), knowing(("many", number, times))
        raise CheckError("the split is of no known kind")

    def _region(self, number: object) -> list[int]:
        return self._regions[integer(number, "a region's number", len(self._regions))]

    def _without(self, case: _Case, stops: list[int], ends: int) -> _Case:
        """Drop the edges that have at least so many of their ends among the stops."""
        self._budget.spend(self._n**2 if case.edges is None else self._n + case.edges.shape[1])
        edges = (
            np.array(np.triu_indices(self._n, 1), np.int16) if case.edges is None else case.edges
        )
        return replace(case, edges=edges[:, np.isin(edges, stops).sum(axis=0) < ends])
