"""Writing the tree down as a proof by columns."""

from typing import Any

from cspbench.fleet.certify import by_columns, written_count
from cspbench.fleet.columns.generation import RoundNode
from cspbench.fleet.columns.rows import Count, SetRow, all_in_one
from cspbench.fleet.network import RoundNetwork
from cspbench.fleet.reasons import Reason
from cspbench.priced.brevity import Proofs, lowered_claim, needed_nodes


def by_the_tree(network: RoundNetwork, root: RoundNode, claim: int) -> Proofs:
    """The tree is whole at every moment, so it may be one whose search was interrupted."""
    while claim > 0:
        counts = _Counts(network)
        nodes = [_written(node, claim, counts) for node in needed_nodes(root, claim)]
        nodes[:0] = [step for row in list(counts.apart) for step in _two_rounds(row, claim, counts)]
        yield claim, by_columns(counts.written, nodes)
        claim = lowered_claim(root, claim) or 0


class _Counts:
    """Numbers those that the proof uses. The two rows of a split have one count."""

    def __init__(self, network: RoundNetwork) -> None:
        self._network = network
        self._numbers: dict[tuple[str, bytes, Reason], int] = {}
        self.written: list[Any] = []
        self.apart: dict[SetRow, None] = {}  # the rows that only a split can justify

    def number(self, row: SetRow) -> int:
        if row.apart:
            self.apart[row] = None
        kind = "rounds" if row.count is Count.TOUCH else "visits"
        if (key := (kind, row.marks, row.reason)) not in self._numbers:
            self._numbers[key] = len(self.written)
            self.written.append(written_count(self._network, kind, row.members, row.reason))
        return self._numbers[key]


def _written(node: RoundNode, claim: int, counts: _Counts) -> list[Any]:
    if node.bound < claim:
        at_most = node.children[0].branches[-1]
        return ["split", counts.number(at_most), at_most.limit]
    assert node.step is not None, "a bound above the parent's has a step of its own"
    return _bound(*node.step, counts)


def _two_rounds(row: SetRow, claim: int, counts: _Counts) -> list[list[Any]]:
    """Split off the plans that break a row, and bound them. What follows is for the others."""
    sizes = {other: claim * size for other, size in all_in_one(row.apart).items()}
    return [["split", counts.number(row), 1], _bound(sizes, 1, counts)]


def _bound(sizes: dict[SetRow, int], scale: int, counts: _Counts) -> list[Any]:
    multipliers = [row.sign * size for row, size in sizes.items()]
    return ["bound", scale, list(map(counts.number, sizes)), multipliers]
