"""The side conditions of each family of cuts, and the inequality that then holds.

Every inequality is Σ weight · x(δ(S)) ≥ rhs, for the edge vector x of any covering tour of three
or more vertices. Anchor v < n is the vertex v, n + v is the cover set C(v), and 2n + i is region i.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.instance import Instance
from cspbench.proof.fields import integer, require, sequence, vertices

Term = tuple[int, list[int]]
Fact = int | frozenset[int]  # the anchor of a visited region, or the ends of a used edge


@dataclass(frozen=True)
class Inequality:
    terms: list[Term]
    rhs: int
    needs: frozenset[Fact] = frozenset()  # it holds only below branches that decide these


class Families:
    def __init__(self, instance: Instance, regions: list[list[int]]) -> None:
        self._n, self._covers, self._regions = instance.n, instance.covers, regions
        self._singles = [(1, [v]) for v in range(instance.n)]
        self._cover_cuts: dict[int, Inequality] = {}

    def derive(self, cut: Any) -> Inequality:
        n = self._n
        match cut:
            case ["degree", vertex]:
                return Inequality([(-1, vertices([vertex], "the cut", n))], -2)
            case ["edge", *ends]:
                u, v = vertices(ends, "the edge", n, 2)
                return Inequality([(1, [u]), *_twice_the_edge(u, v, -1)], 0)
            case ["used", *ends]:
                u, v = vertices(ends, "the edge", n, 2)
                return Inequality(_twice_the_edge(u, v, 1), 2, frozenset([frozenset((u, v))]))
            case ["cover", anchor]:
                return self._cover(anchor)
            case ["connect", shore, inner, outer]:
                return self._connect(vertices(shore, "the shore", n), inner, outer)
            case ["blossom", handle, teeth]:
                return self._blossom(vertices(handle, "the handle", n), teeth)
        raise CheckError("it is of no known family")

    def _cover(self, anchor: int) -> Inequality:
        """Made once for each anchor, so that repeating a short cut cannot fill the memory."""
        members = self._members(anchor)
        require(anchor >= self._n, "the anchor must be a cover set or a region")
        if anchor not in self._cover_cuts:
            terms = [self._singles[v] for v in members]
            self._cover_cuts[anchor] = Inequality(terms, 2, self._regions_among([anchor]))
        return self._cover_cuts[anchor]

    def _connect(self, shore: list[int], inner: int, outer: int) -> Inequality:
        inside = set(shore)
        require(inside.issuperset(self._members(inner)), "the inner anchor is not inside the shore")
        require(inside.isdisjoint(self._members(outer)), "the outer anchor meets the shore")
        optional = [(-1, [anchor]) for anchor in (inner, outer) if anchor < self._n]
        needs = self._regions_among([inner, outer])
        return Inequality([(1, shore), *optional], 2 - 2 * len(optional), needs)

    def _blossom(self, handle: list[int], teeth: object) -> Inequality:
        edges = [vertices(tooth, "a tooth", self._n, 2) for tooth in sequence(teeth, "the teeth")]
        inside, terms = set(handle), [(1, handle)]
        require(len(edges) % 2 == 1, "the number of teeth is even")
        require(len(set(map(frozenset, edges))) == len(edges), "a tooth is repeated")
        for u, v in edges:
            require((u in inside) != (v in inside), "a tooth does not leave the handle")
            terms += _twice_the_edge(u, v, -1)
        return Inequality(terms, 1 - len(edges))

    def _members(self, anchor: object) -> list[int]:
        kind, index = divmod(
            integer(anchor, "an anchor", 2 * self._n + len(self._regions)), self._n
        )
        if kind == 0:
            return [index]
        if kind == 1:
            return [int(v) for v in np.flatnonzero(self._covers[:, index])]
        return self._regions[(kind - 2) * self._n + index]

    def _regions_among(self, anchors: Iterable[int]) -> frozenset[Fact]:
        return frozenset(anchor for anchor in anchors if anchor >= 2 * self._n)


def _twice_the_edge(u: int, v: int, weight: int) -> list[Term]:
    """2 x_uv = x(δ(u)) + x(δ(v)) − x(δ({u, v}))."""
    return [(weight, [u]), (weight, [v]), (-weight, [u, v])]
