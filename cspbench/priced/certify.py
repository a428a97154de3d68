"""Writing a search tree down as a certificate."""

from collections.abc import Sequence
from functools import cache
from itertools import starmap
from typing import Any

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.brevity import (
    Proofs,
    as_bits_if_shorter,
    first_within_limits,
    lowered_claim,
    needed_nodes,
)
from cspbench.priced.cuts.anchors import REGION, STOP, Anchor
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.districts.division import Division
from cspbench.priced.districts.plan import DistrictPlan
from cspbench.priced.lp.relaxation import Step
from cspbench.priced.network import SetOrigin
from cspbench.priced.tree.node import Node
from cspbench.priced.tree.shared import SearchTree
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_tour
from cspbench.proof.claim import worst_objective
from cspbench.proof.packing import pack_step

_LONGEST_PLAIN_STEP = 400  # cuts, so that small proofs can be read by eye


def write_certificate(
    problem: Problem, trees: Sequence[SearchTree], division: Division | None
) -> bytes:
    """Certify the best bound, or a lower one if its whole proof is past the format's limits.

    A tree is whole at every moment, so it may be one whose search was interrupted.
    """
    incumbent = trees[0].incumbent
    tour = incumbent.reported or None
    ub = None if tour is None else check_tour(problem, tour)
    best = incumbent.value if ub is None else ub
    heading = {"n": problem.n, "k": _uniform_k(problem), "fingerprint": problem.fingerprint}

    def content(claim: int, proof: dict[str, Any]) -> dict[str, Any]:
        lb = worst_objective(problem) + 1 if ub is None and claim == best else min(claim, best)
        return {**heading, "lb": lb, "ub": ub, "tour": tour, **proof}

    return first_within_limits(problem, starmap(content, proofs(problem, trees, division, best)))


def proofs(
    problem: Problem, trees: Sequence[SearchTree], division: Division | None, most: int
) -> Proofs:
    """Yield the proof of the best bound up to `most`, and then ever shorter ones down to 0."""
    tree = max(trees, key=lambda other: _bound(other, other.incumbent.value))
    claim = _bound(tree, most)
    if division is not None:
        yield from _by_districts(problem, tree, division, claim)
    yield from _by_tree(problem, tree, claim)


def _by_tree(problem: Problem, tree: SearchTree, claim: int) -> Proofs:
    while claim:
        yield claim, _Proof(problem, tree).of_tree(claim)
        claim = lowered_claim(tree.frontier.root, claim) or 0
    yield claim, _Proof(problem, tree).of_tree(claim)


def _by_districts(problem: Problem, tree: SearchTree, division: Division, rival: int) -> Proofs:
    """These end with the districts' roots, or once they show no more than the rival bound."""
    plan, trees = division.plan, [search.tree for search in division.searches]
    claims = [_bound(part, part.incumbent.value) for part in trees]
    while plan.bound(claims) > rival:
        yield plan.bound(claims), _of_districts(_Proof(problem, tree), plan, trees, claims)
        lower = list(map(lowered_claim, (part.frontier.root for part in trees), claims))
        if all(claim is None for claim in lower):
            return
        claims = [old if new is None else new for old, new in zip(claims, lower, strict=True)]


def _of_districts(
    whole: "_Proof", plan: DistrictPlan, trees: list[SearchTree], claims: list[int]
) -> dict[str, Any]:
    districts = [
        {"stops": own.stops.tolist(), "gates": plan.gates[own.stops].tolist(), "lb": claim}
        | _Proof(own.problem, part).of_tree(claim)
        for own, part, claim in zip(plan.districts, trees, claims, strict=True)
    ]
    return {**whole.of_step(plan.step), "unit": plan.unit, "districts": districts}


def _bound(tree: SearchTree, best: int) -> int:
    nodes = needed_nodes(tree.frontier.root, best)
    return min([best, *(node.bound for node in nodes if not node.children)])


def _uniform_k(problem: Problem) -> int | None:
    """Return how many others each stop covers, if that is the same for all."""
    sizes = set(problem.covers.sum(axis=1).tolist())
    return sizes.pop() - 1 if len(sizes) == 1 else None


class _Proof:
    """Numbers the cuts and the regions that the proof uses, and no others."""

    def __init__(self, problem: Problem, tree: SearchTree) -> None:
        self._problem, self._root = problem, tree.frontier.root
        self._anchors = tree.brancher.anchors
        self._cuts: dict[Cut, int] = {}
        self._anchor = cache(self._name)
        self._stops = np.arange(problem.stops).astype(object)  # one number each, for all shores
        self._regions: dict[tuple[int, ...], int] = {}

    def of_tree(self, claim: int) -> dict[str, Any]:
        nodes = needed_nodes(self._root, claim)
        written = [self._node(node, claim) if claim else [[], None] for node in nodes]
        return {**self._listing(), "nodes": written}

    def of_step(self, step: Step) -> dict[str, Any]:
        written = self._step(step)
        return {**self._listing(), "step": written}

    def _listing(self) -> dict[str, Any]:
        cuts = [self._cut(cut) for cut in self._cuts]
        return {"regions": list(self._regions), "cuts": cuts}

    def _step(self, step: Step) -> list[list[int]] | str:
        (cuts, multipliers), known = step, self._cuts
        numbers = [known.setdefault(cut, len(known)) for cut in cuts]
        if len(numbers) > _LONGEST_PLAIN_STEP:
            return pack_step(np.array(numbers), multipliers)
        return [numbers, multipliers.tolist()]

    def _node(self, node: Node, claim: int) -> list[Any]:
        """Only a leaf needs its bound. The nodes above it only eliminate edges."""
        steps = list(node.eliminations)
        if node.branches is None or node.bound >= claim:
            if node.bounding is not None and not any(step is node.bounding for step in steps):
                steps.append(node.bounding)
            return [list(map(self._step, steps)), None]
        written = list(map(self._step, steps))
        is_edge, vertices, times = node.branches[0]
        if is_edge:
            return [written, ["edge", *vertices]]
        region = self._region(vertices)
        return [written, ["crossings", region, times] if times else ["region", region]]

    def _cut(self, cut: Cut) -> list[Any]:
        match cut.family, cut.arguments:
            case "connect", (shore, inner, outer):
                return [cut.family, self._shore(shore), self._anchor(inner), self._anchor(outer)]
            case "fork", (core, parts, outer):
                anchored = [[part, self._anchor(inner)] for part, inner in parts]
                return [cut.family, core, anchored, self._anchor(outer)]
            case "ramp", (core, inner, outer, *rest):
                return [cut.family, core, self._anchor(inner), self._anchor(outer), *rest]
            case "load" | "seats", (stops,):
                return [cut.family, self._shore(stops)]
            case "cover", (anchor, *waived):
                return [cut.family, self._anchor(anchor), *waived]
            case "heavy", (region, outer):
                inner = 2 * self._problem.n + self._region(tuple(region))
                if outer is None:
                    return ["cover", inner]
                return ["connect", region, inner, self._anchor(outer)]
            case "few" | "many", (anchor, times):
                return [cut.family, self._region(self._anchors.members(anchor)), times]
            case "comb", (handle, teeth):
                anchored = [[tooth, *map(self._anchor, pair)] for tooth, *pair in teeth]
                return [cut.family, self._shore(np.array(handle)), anchored]
            case "rounded", (divisor, parts):
                return [cut.family, divisor, [[times, self._cut(part)] for times, part in parts]]
        return [cut.family, *cut.arguments]

    def _shore(self, stops: Ints) -> list[int] | str:
        return as_bits_if_shorter(stops, self._problem.stops) or list(self._stops[stops].tolist())

    def _name(self, anchor: Anchor) -> int | list[int]:
        """Return the name by which a certificate knows it."""
        n, network = self._problem.n, self._anchors.network
        if anchor.kind is STOP:
            return anchor.number
        if anchor.kind is REGION:
            return 2 * n + self._region(self._anchors.members(anchor))
        owner = int(network.owners[anchor.number])
        if network.origins[anchor.number] == SetOrigin.REQUIRED:
            return 2 * n + self._region((owner,))
        if network.origins[anchor.number] == SetOrigin.NEAREST:
            start = network.sets.start
            return [owner, int(start[anchor.number + 1] - start[anchor.number])]
        return n + owner

    def _region(self, members: tuple[int, ...]) -> int:
        return self._regions.setdefault(members, len(self._regions))
