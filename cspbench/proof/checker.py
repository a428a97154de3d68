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
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.anchors import Fact
from cspbench.proof.certificate import (
    DEEPEST_TREE,
    MOST_CUTS,
    MOST_STEPS,
    decode,
)
from cspbench.proof.claim import Claim, Edges, worst_objective
from cspbench.proof.families import Families, Inequality
from cspbench.proof.fields import at, integer, integers, require, sequence, vertices
from cspbench.proof.prices import Prices
from cspbench.proof.step import apply_step, first_edges, narrowed
from cspbench.proof.units import LARGEST_LOAD, SCALE
from cspbench.proof.unserved import LARGEST_WEIGHT

Progress = Callable[[int, int], None]  # takes the steps that are checked, and their number


@dataclass(frozen=True)
class Proved:
    """The optimum lies between these. Under a budget they are weight that is left unserved.

    `ub` is None if the certificate has no tour, and `lb` is infinite if it proves that none exists.
    """

    lb: float
    ub: float | None

    @property
    def no_tour(self) -> bool:
        return self.lb == math.inf


@dataclass(frozen=True)
class _Case:
    """The tours of three or more vertices that beat the claim and meet the facts.

    All of them lie on `edges`, where None stands for every edge, and none is shorter than `bound`.
    """

    edges: Edges | None = None
    facts: frozenset[Fact] = frozenset()
    bound: int = 0


def check_certificate(
    problem: Problem, data: bytes, progress: Progress = lambda done, total: None
) -> Proved:
    """Return what a certificate proves, in the problem's integer units.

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
    weights = [] if problem.budget is None else problem.weights.tolist()
    require(sum(weights) <= LARGEST_WEIGHT, "the weights are too large")
    with at("tour"):
        ub = _check_its_tour(problem, content.get("tour"), content.get("ub"))
    above = worst_objective(problem) + 1 if ub is None else ub
    lb = integer(content.get("lb"), "the lower bound", below=above + 1)
    if (short := best_short_tour(problem)) is not None:
        value = check_tour(problem, short)
        require(
            value >= lb, f"a tour of one or two vertices has {_measure(problem)} {value} < {lb}"
        )
    nodes = _read_tree(content.get("nodes"))
    _Proof(Claim(problem, lb), content, Allowance(len(data), stops)).check(nodes, progress)
    return Proved(math.inf if ub is None and lb == above else lb, ub)


def _check_its_tour(problem: Problem, tour: object, stated: object) -> int | None:
    if tour is None and stated is None:
        return None
    ub = check_tour(problem, vertices(tour, "the tour", problem.stops))
    require(stated == ub, f"its {_measure(problem)} is {ub}, not {stated!r:.30}")
    return ub


def _measure(problem: Problem) -> str:
    return "length" if problem.budget is None else "unserved weight"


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
    """That no tour of three or more vertices beats the claim."""

    def __init__(self, claim: Claim, content: dict[str, Any], allowance: Allowance) -> None:
        self._claim, self._n, self._allowance = claim, claim.problem.stops, allowance
        listed = sequence(content.get("regions"), "the regions", most=MOST_STEPS)
        self._regions = [vertices(region, "a region", self._n) for region in listed]
        families = Families(claim, self._regions, allowance)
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
                    cost = self._claim.cost
                    fault = f"this leaf's bound is {case.bound}, below the claimed {cost}"
                    require(self._is_closed(case), fault)

    def _is_closed(self, case: _Case) -> bool:
        """Whether it is shown to hold no tour."""
        live = self._claim.edge_count if case.edges is None else case.edges.shape[1]
        return case.bound >= self._claim.cost or live < 3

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
        prices, cost = Prices(self._claim, weighted, self._allowance), self._claim.cost
        edges = first_edges(prices, self._n, cost) if case.edges is None else case.edges
        bound, edges = apply_step(prices, self._n, edges, cost)
        return _Case(edges, case.facts, max(case.bound, bound))

    def _split(self, case: _Case, split: Any) -> tuple[_Case, _Case]:
        """Return two cases that leave none of the tours out."""

        def knowing(fact: Fact) -> _Case:
            return replace(case, facts=case.facts | {fact})

        self._allowance.spend(BATCH)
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
        self._allowance.spend(self._n**2 if case.edges is None else self._n + case.edges.shape[1])
        edges = self._claim.edges() if case.edges is None else case.edges
        is_among = np.zeros(self._n, np.int8)
        is_among[stops] = 1
        return replace(case, edges=narrowed(edges, is_among[edges[0]] + is_among[edges[1]] < ends))
