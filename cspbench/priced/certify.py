"""Writing a search tree down as a certificate."""

from collections.abc import Iterator, Sequence
from typing import Any

from cspbench.priced.cuts.inequalities import FIRST_REGION, Cut
from cspbench.priced.cuts.requirements import Regions
from cspbench.priced.tree.node import Node
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_tour
from cspbench.proof.certificate import (
    DEEPEST_TREE,
    LARGEST_FILE,
    MOST_CUTS,
    MOST_LISTS,
    MOST_STEPS,
    count_lists,
    encode,
    serialise,
)


def write_certificate(
    problem: Problem, tour: list[int], root: Node, regions: Regions, owners: Sequence[int]
) -> bytes:
    """Certify the tree's bound, or a lower one if the whole tree is past the format's limits.

    The tree is whole at every moment, so it may be one whose search was interrupted.
    """
    ub = check_tour(problem, tour)
    claim = min([ub, *(node.bound for node in _needed(root, ub) if not node.children)])
    while True:
        nodes = list(_needed(root, claim))
        proof = _Proof(problem, regions, owners).of(nodes, claim)
        text = serialise(
            {
                "n": problem.n,
                "k": _uniform_k(problem),
                "fingerprint": problem.fingerprint,
                "lb": claim,
                "ub": ub,
                "tour": tour,
                **proof,
            }
        )
        if (
            len(text) <= LARGEST_FILE
            and len(proof["cuts"]) <= MOST_CUTS
            and count_lists(text) <= MOST_LISTS
            and sum(1 + len(steps) for steps, _ in proof["nodes"]) <= MOST_STEPS
            and max(node.depth for node in nodes) <= DEEPEST_TREE
        ):
            return encode(text)
        inner_bounds = sorted(node.bound for node in nodes if node.bound < claim)
        claim = inner_bounds[len(inner_bounds) // 2] if inner_bounds else 0


def _uniform_k(problem: Problem) -> int | None:
    """Return how many others each stop covers, if that is the same for all."""
    sizes = set(problem.covers.sum(axis=1).tolist())
    return sizes.pop() - 1 if len(sizes) == 1 else None


def _needed(root: Node, claim: int) -> Iterator[Node]:
    """Yield the tree in preorder, without what lies below a node that reaches the claim."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        if node.bound < claim:
            waiting += reversed(node.children)


class _Proof:
    """Numbers the cuts and the regions that the proof uses, and no others."""

    def __init__(self, problem: Problem, regions: Regions, owners: Sequence[int]) -> None:
        self._problem, self._all_regions, self._owners = problem, regions, owners
        self._cuts: dict[Cut, int] = {}
        self._regions: dict[tuple[int, ...], int] = {}

    def of(self, nodes: list[Node], claim: int) -> dict[str, Any]:
        written = [self._node(node, claim) if claim else [[], None] for node in nodes]
        cuts = [self._cut(cut) for cut in self._cuts]
        return {"regions": list(self._regions), "cuts": cuts, "nodes": written}

    def _node(self, node: Node, claim: int) -> list[Any]:
        steps = list(node.eliminations)
        if node.bounding is not None and not any(step is node.bounding for step in steps):
            steps.append(node.bounding)
        written = [
            [[self._cuts.setdefault(cut, len(self._cuts)) for cut in cuts], multipliers.tolist()]
            for cuts, multipliers in steps
        ]
        if node.branches is None or node.bound >= claim:
            return [written, None]
        is_edge, vertices, times = node.branches[0]
        if is_edge:
            return [written, ["edge", *vertices]]
        region = self._region(vertices)
        return [written, ["crossings", region, times] if times else ["region", region]]

    def _cut(self, cut: Cut) -> list[Any]:
        match cut.family, cut.arguments:
            case "connect", (shore, inner, outer):
                return [cut.family, shore.tolist(), self._anchor(inner), self._anchor(outer)]
            case "quota", (shore, inner, outer, waived):
                return [cut.family, shore, self._anchor(inner), self._anchor(outer), waived]
            case "cover", (anchor,):
                return [cut.family, self._anchor(anchor)]
            case "few" | "many", (anchor, times):
                return [cut.family, self._region(self._all_regions.members(anchor)), times]
            case "comb", (handle, teeth):
                return [cut.family, handle, [[t, *map(self._anchor, pair)] for t, *pair in teeth]]
            case "rounded", (divisor, parts):
                return [cut.family, divisor, [[times, self._cut(part)] for times, part in parts]]
        return [cut.family, *cut.arguments]

    def _anchor(self, anchor: int) -> int:
        """Turn the search's number for an anchor into the certificate's."""
        n, stops = self._problem.n, self._problem.stops
        if anchor < stops:
            return anchor
        if anchor >= FIRST_REGION:
            return 2 * n + self._region(self._all_regions.members(anchor))
        owner = self._owners[anchor - stops]
        return n + owner if owner >= 0 else 2 * n + self._region((-1 - owner,))

    def _region(self, members: tuple[int, ...]) -> int:
        return self._regions.setdefault(members, len(self._regions))
