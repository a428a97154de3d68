"""Keeping a proof short: the part of a tree that a claim needs, and a lower claim if need be."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, Protocol, Self, TypeVar

import numpy as np

from cspbench.arrays import Ints
from cspbench.memory import return_free_memory
from cspbench.problem.model import Problem
from cspbench.proof.certificate import encode, serialise
from cspbench.proof.checker import is_within_limits

Proofs = Iterator[tuple[int, dict[str, Any]]]  # each with its claim; ever shorter and weaker

_BITS_FOR_A_LISTED_STOP = 16  # that take as much text
_LARGE = 1 << 20  # bytes


class _BoundedNode(Protocol):
    bound: int

    @property
    def children(self) -> Sequence[Self]: ...


_Node = TypeVar("_Node", bound=_BoundedNode)


def needed_nodes(root: _Node, claim: int) -> Iterator[_Node]:
    """Yield the tree in preorder, without what lies below a node that reaches the claim."""
    waiting = [root]
    while waiting:
        node = waiting.pop()
        yield node
        if node.bound < claim:
            waiting += reversed(node.children)


def lowered_claim(root: _BoundedNode, claim: int) -> int | None:
    """Return a claim that needs about half of the nodes, or None if it needs only the root."""
    bounds = sorted(node.bound for node in needed_nodes(root, claim) if node.bound < claim)
    return bounds[len(bounds) // 2] if bounds else None


def as_bits_if_shorter(stops: Ints, among: int) -> str | None:
    """Write a large set as bits, which are shorter and quicker to read than a list."""
    if _BITS_FOR_A_LISTED_STOP * len(stops) < among:
        return None
    return np.packbits(np.bincount(stops, minlength=1), bitorder="little")[::-1].tobytes().hex()


def first_within_limits(problem: Problem, contents: Iterable[dict[str, Any]]) -> bytes:
    """Return the first certificate that is small enough to be checked, or else the last."""
    # No name holds a content, so that its memory is free for the reading.
    for data in map(encode, map(serialise, contents)):
        if len(data) > _LARGE:
            return_free_memory()
        if is_within_limits(problem, data):
            break
    return data
