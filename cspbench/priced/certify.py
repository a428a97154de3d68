"""Writing a search tree down as a certificate."""

from collections.abc import Iterator, Sequence
from typing import Any

from cspbench.priced.cuts.inequalities import FIRST_REGION, Cut
from cspbench.priced.cuts.requirements import Regions
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network
from cspbench.priced.tree.node import Node
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_tour
from cspbench.proof.certificate import encode, serialise
from cspbench.proof.checker import is_within_limits
from cspbench.proof.claim import worst_objective


def write_certificate(
    problem: Problem, network: Network, incumbent: Incumbent, root: Node, regions: Regions
) -> bytes:
    """Certify the tree's bound, or a lower one if the whole tree is past the format's limits.

    The tree is whole at every moment, so it may be one whose search was interrupted.
    """
    tour = incumbent.reported or None
    ub = None if tour is None else check_tour(problem, tour)
    best = incumbent.objective if ub is None else ub
    claim = min([best, *(node.bound for node in _needed(root, best) if not node.children)])
    heading = {"n": problem.n, "k": _uniform_k(problem), "fingerprint": problem.fingerprint}
    while True:
        nodes = list(_needed(root, claim))
        proof = _Proof(problem, regions, network.owners.tolist()).of(nodes, claim)
        lb = worst_objective(problem) + 1 if ub is None and claim == best else claim
        data = encode(serialise({**heading, "lb": lb, "ub": ub, "tour": tour, **proof}))
        if claim == 0 or is_within_limits(problem, data):
            return data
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
            case "fork", (core, parts, outer):
                anchored = [[part, self._anchor(inner)] for part, inner in parts]
                return [cut.family, core, anchored, self._anchor(outer)]
            case "ramp", (core, inner, outer, *rest):
                return [cut.family, core, self._anchor(inner), self._anchor(outer), *rest]
            case "cover", (anchor, *waived):
                return [cut.family, self._anchor(anchor), *waived]
            case "heavy", (region, outer):
                inner = 2 * self._problem.n + self._region(tuple(region))
                if outer is None:
                    return ["cover", inner]
                return ["connect", region, inner, self._anchor(outer)]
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
