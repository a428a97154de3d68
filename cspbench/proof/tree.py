"""The tree of a certificate: steps and splits that leave no tour which beats the claim."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from cspbench.errors import CheckError
from cspbench.proof.allowance import BATCH, Allowance
from cspbench.proof.anchors import Fact
from cspbench.proof.certificate import DEEPEST_TREE, MOST_STEPS
from cspbench.proof.claim import Claim, Edges
from cspbench.proof.fields import at, integer, require, require_within, sequence, vertices
from cspbench.proof.listing import CutList
from cspbench.proof.prices import ReducedCosts
from cspbench.proof.step import apply_step, first_edges, narrowed

Progress = Callable[[int, int], None]  # takes the steps that are checked, and their number


@dataclass(frozen=True)
class _Case:
    """The tours of three or more vertices that beat the claim and meet the facts.

    All of them lie on `edges`, where None stands for every edge, and none is shorter than `bound`.
    """

    edges: Edges | None = None
    facts: frozenset[Fact] = frozenset()
    bound: int = 0


def _read_tree(value: object) -> list[Any]:
    """Return the nodes, if they are a whole binary tree in preorder."""
    nodes, depths, size = sequence(value, "the nodes"), [0], 0
    for number, node in enumerate(nodes):
        with at(f"node {number}"):
            require(depths, "it follows the end of the tree")
            depth = depths.pop()
            require_within(depth <= DEEPEST_TREE, f"the tree is over {DEEPEST_TREE} levels deep")
            steps, split = sequence(node, "a node", 2)
            size += 1 + len(sequence(steps, "the steps"))
            require_within(
                size <= MOST_STEPS, f"nodes and steps are more than the limit of {MOST_STEPS}"
            )
            depths += [] if split is None else [depth + 1] * 2
    require(not depths, f"the tree is incomplete: it lacks {len(depths)} of its branches")
    return nodes


class ProofTree:
    """The nodes, with the regions and the cuts that they use, read and ready to check."""

    def __init__(self, claim: Claim, content: dict[str, Any], allowance: Allowance) -> None:
        self._claim, self._n, self._allowance = claim, claim.problem.stops, allowance
        self._nodes = _read_tree(content.get("nodes"))
        self._listing = CutList(claim, content, allowance)
        self.steps = sum(len(steps) for steps, _ in self._nodes)

    def check(self, progress: Progress) -> None:
        waiting, done = [_Case()], 0
        for number, (steps, split) in enumerate(self._nodes):
            with at(f"node {number}"):
                case = waiting.pop()
                for count, step in enumerate(steps):
                    with at(f"step {count}"):
                        case = self._step(case, step)
                    progress(done := done + 1, self.steps)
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
        weighted = self._listing.weighted(step, case.facts)
        if self._is_closed(case):
            return case
        prices, claim = ReducedCosts(self._claim, weighted, self._allowance), self._claim
        if (edges := case.edges) is None:
            edges = first_edges(prices, self._n, claim.cost, claim.hubs)
        bound, edges = apply_step(prices, self._n, edges, claim.cost, claim.hubs)
        return _Case(edges, case.facts, max(case.bound, bound))

    def _split(self, case: _Case, split: Any) -> tuple[_Case, _Case]:
        """Return two cases that leave none of the tours out."""

        def knowing(fact: Fact) -> _Case:
            return replace(case, facts=case.facts | {fact})

        self._allowance.spend(BATCH)
        match split:
            case ["region", number]:
                region = self._listing.region(number)
                return self._without(case, region, 1), knowing(("visits", number))
            case ["edge", *ends]:
                u, v = sorted(vertices(ends, "the edge", self._n, 2))
                return self._without(case, [u, v], 2), knowing(("uses", u, v))
            case ["crossings", number, times]:
                self._listing.region(number)
                integer(times, "the times", self._n)
                return knowing(("few", number, times)), knowing(("many", number, times))
        raise CheckError("the split is of no known kind")

    def _without(self, case: _Case, stops: list[int], ends: int) -> _Case:
        """Drop the edges that have at least so many of their ends among the stops."""
        self._allowance.spend(self._n**2 if case.edges is None else self._n + case.edges.shape[1])
        edges = self._claim.edges() if case.edges is None else case.edges
        is_among = np.zeros(self._n, np.int8)
        is_among[stops] = 1
        return replace(case, edges=narrowed(edges, is_among[edges[0]] + is_among[edges[1]] < ends))
