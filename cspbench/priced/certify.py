"""Writing a search tree down as a certificate."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Regions
from cspbench.priced.tree.node import Node
from cspbench.problem.instance import Instance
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
    instance: Instance, tour: list[int], claim: int, root: Node, regions: Regions
) -> bytes:
    """Certify the claimed bound, or a lower one if the whole tree is past the format's limits."""
    while True:
        nodes = list(_needed(root, claim))
        proof = _Proof(instance.n, regions).of(nodes, claim)
        text = serialise(
            {
                "n": instance.n,
                "k": instance.k,
                "fingerprint": instance.fingerprint,
                "lb": claim,
                "ub": check_tour(instance, tour),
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

    def __init__(self, n: int, regions: Regions) -> None:
        self._n, self._all_regions = n, regions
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
        if node.split is None or node.bound >= claim:
            return [written, None]
        if node.split.is_edge:
            return [written, ["edge", *node.split.vertices]]
        return [written, ["region", self._region(node.split.vertices)]]

    def _cut(self, cut: Cut) -> list[Any]:
        if cut.family == "connect":
            shore, inner, outer = cut.arguments
            return [
                cut.family,
                np.asarray(shore).tolist(),
                self._anchor(inner),
                self._anchor(outer),
            ]
        if cut.family == "cover":
            return [cut.family, self._anchor(cut.arguments[0])]
        return [cut.family, *cut.arguments]

    def _anchor(self, anchor: int) -> int:
        if anchor < 2 * self._n:
            return anchor
        return 2 * self._n + self._region(self._all_regions.members[anchor - 2 * self._n])

    def _region(self, members: tuple[int, ...]) -> int:
        return self._regions.setdefault(members, len(self._regions))
