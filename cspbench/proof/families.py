"""The side conditions of each family of cuts, and the inequality that then holds.

Every inequality is Σ weight · x(δ(S)) ≥ rhs, for the edge vector x of any tour of three or more
vertices. Anchor v < n is the stop v, n + v is the cover set C(v), and 2n + i is region i.
"""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.proof.budget import TERM, Budget
from cspbench.proof.fields import integer, require, sequence, vertices

Shore = bytes  # a set of stops, as ascending 16-bit numbers: small, and quick to look up
Term = tuple[int, Shore]
# What a branch has decided, such as ("visits", region), ("uses", u, v) or ("few", region, times).
Fact = tuple[str, *tuple[int, ...]]

_LARGEST_DIVISOR = 1 << 16


@dataclass(frozen=True)
class Inequality:
    terms: list[Term]
    rhs: int
    needs: frozenset[Fact] = frozenset()  # it holds only below branches that decide these


@dataclass(frozen=True)
class _Anchor:
    """The tour visits `visits` of the members: surely, or else if it visits that one stop."""

    members: list[int]
    visits: int = 1
    is_sure: bool = True
    needs: frozenset[Fact] = frozenset()


def _lies_in(anchor: _Anchor, stops: set[int]) -> bool:
    return len(set(anchor.members) - stops) < anchor.visits


def _lies_outside(anchor: _Anchor, stops: set[int]) -> bool:
    return len(stops.intersection(anchor.members)) < anchor.visits


def shore_of(stops: Iterable[int]) -> Shore:
    return array("H", sorted(stops)).tobytes()


class Families:
    def __init__(self, problem: Problem, regions: list[list[int]], budget: Budget) -> None:
        self._problem, self._regions, self._budget = problem, regions, budget
        self._required = set(problem.required)
        # Shared, so that repeating a short cut cannot fill the memory.
        self._singles = [shore_of([v]) for v in range(problem.stops)]
        self._anchors: dict[int, _Anchor] = {}
        self._sums: dict[tuple[int, int], list[Term]] = {}

    def derive(self, cut: Any) -> Inequality:
        match cut:
            case ["degree", vertex]:
                return Inequality([(-1, shore_of(self._stops([vertex], "the cut")))], -2)
            case ["edge", *ends]:
                u, v = self._stops(ends, "the edge", 2)
                return Inequality([(1, self._singles[u]), *self._twice_the_edge(u, v, -1)], 0)
            case ["used", *ends]:
                u, v = sorted(self._stops(ends, "the edge", 2))
                return Inequality(self._twice_the_edge(u, v, 1), 2, frozenset([("uses", u, v)]))
            case ["cover", number]:
                anchor = self._anchor(number)
                require(anchor.is_sure, "the anchor must be a cover set or a region")
                return Inequality(self._sum(number, 1), 2 * anchor.visits, anchor.needs)
            case ["once", vertex]:
                require(self._problem.exactly_once, "a cluster may be visited more than once")
                n = self._problem.n
                return Inequality(self._sum(n + integer(vertex, "the vertex", n), -1), -2)
            case ["few" | "many" as side, region, times]:
                return self._crossings(side, region, times)
            case ["connect", shore, inner, outer]:
                return self._connect(set(self._stops(shore, "the shore")), inner, outer)
            case ["quota", shore, inner, outer, waived]:
                return self._quota(set(self._stops(shore, "the shore")), inner, outer, waived)
            case ["blossom", handle, teeth]:
                return self._blossom(set(self._stops(handle, "the handle")), teeth)
            case ["comb", handle, teeth]:
                return self._comb(set(self._stops(handle, "the handle")), teeth)
            case ["rounded", divisor, parts]:
                return self._rounded(divisor, parts)
        raise CheckError("it is of no known family")

    def _crossings(self, side: str, region: int, times: int) -> Inequality:
        members = self._regions[integer(region, "a region's number", len(self._regions))]
        needs = frozenset([(side, region, integer(times, "the times", self._problem.stops))])
        self._budget.spend(TERM * len(members))
        if side == "few":
            return Inequality([(-1, shore_of(members))], -2 * times, needs)
        return Inequality([(1, shore_of(members))], 2 * times + 2, needs)

    def _connect(self, shore: set[int], inner: object, outer: object) -> Inequality:
        first, second = self._anchor(inner), self._anchor(outer)
        require(_lies_in(first, shore), "the inner anchor is not inside the shore")
        require(_lies_outside(second, shore), "the outer anchor meets the shore")
        return self._if_visited([(1, shore_of(shore))], 2, [first, second])

    def _quota(self, shore: set[int], inner: object, outer: object, waived: object) -> Inequality:
        first, second = self._anchor(inner), self._anchor(outer)
        require(first.is_sure and second.is_sure, "the anchors must be cover sets or regions")
        require(_lies_outside(second, shore), "the outer anchor meets the shore")
        left_out = self._stops(waived, "the waived stops")
        visits = first.visits - len(left_out)
        require(visits > 0, "the whole demand is waived")
        beyond = sorted(set(first.members).difference(shore, left_out))
        terms = [(visits, shore_of(shore)), *((1, self._singles[v]) for v in beyond)]
        return self._if_visited(terms, 2 * visits, [first, second])

    def _blossom(self, handle: set[int], teeth: object) -> Inequality:
        edges = [self._stops(tooth, "a tooth", 2) for tooth in sequence(teeth, "the teeth")]
        terms = [(1, shore_of(handle))]
        require(len(edges) % 2 == 1, "the number of teeth is even")
        require(len(set(map(frozenset, edges))) == len(edges), "a tooth is repeated")
        for u, v in edges:
            require((u in handle) != (v in handle), "a tooth does not leave the handle")
            terms += self._twice_the_edge(u, v, -1)
        return Inequality(terms, 1 - len(edges))

    def _comb(self, handle: set[int], teeth: object) -> Inequality:
        teeth = sequence(teeth, "the teeth")
        require(len(teeth) % 2 == 1 and len(teeth) > 1, "the teeth must be 3, 5, 7 or so on")
        terms, anchors, taken = [(1, shore_of(handle))], [], set[int]()
        for tooth in teeth:
            members, *numbers = sequence(tooth, "a tooth", 3)
            stops = set(self._stops(members, "a tooth"))
            require(taken.isdisjoint(stops), "two teeth overlap")
            taken |= stops
            for number, part in zip(numbers, (stops & handle, stops - handle), strict=True):
                anchor = self._anchor(number)
                require(_lies_in(anchor, part), "an anchor is not inside its part of a tooth")
                anchors.append(anchor)
            terms.append((1, shore_of(stops)))
        return self._if_visited(terms, 3 * len(teeth) + 1, anchors)

    def _rounded(self, divisor: int, parts: object) -> Inequality:
        """Each x(δ(S)) is even and not negative: weights round up, and the sum up to even."""
        require(integer(divisor, "the divisor", _LARGEST_DIVISOR) > 0, "the divisor is zero")
        weights, rhs, needs = Counter[Shore](), 0, set[Fact]()
        for part in sequence(parts, "the parts"):
            multiplier, cut = sequence(part, "a part", 2)
            integer(multiplier, "a part's multiplier", _LARGEST_DIVISOR)
            require(sequence(cut, "a part's cut")[:1] != ["rounded"], "a part is itself rounded")
            inequality = self.derive(cut)
            for weight, shore in inequality.terms:
                weights[shore] += multiplier * weight
            rhs += multiplier * inequality.rhs
            needs |= inequality.needs
        terms = [(-(-weight // divisor), shore) for shore, weight in weights.items()]
        return Inequality(terms, 2 * -(-rhs // (2 * divisor)), frozenset(needs))

    def _if_visited(self, terms: list[Term], rhs: int, anchors: list[_Anchor]) -> Inequality:
        """Let the right side fall by 2 for each anchor that is a stop and is not visited."""
        unsure = [(-1, self._singles[a.members[0]]) for a in anchors if not a.is_sure]
        needs = frozenset(fact for anchor in anchors for fact in anchor.needs)
        return Inequality(terms + unsure, rhs - 2 * len(unsure), needs)

    def _anchor(self, value: object) -> _Anchor:
        number = integer(value, "an anchor", 2 * self._problem.n + len(self._regions))
        if number not in self._anchors:
            self._anchors[number] = self._read_anchor(number)
        self._budget.spend(TERM * len(self._anchors[number].members))
        return self._anchors[number]

    def _read_anchor(self, number: int) -> _Anchor:
        problem, n = self._problem, self._problem.n
        if number < n:
            return _Anchor(self._stops([number], "the anchors"), is_sure=False)
        if number < 2 * n:
            members = np.flatnonzero(problem.covers[:, number - n]).tolist()
            return _Anchor(members, int(problem.demands[number - n]))
        members = self._regions[number - 2 * n]
        if self._required.isdisjoint(members):
            return _Anchor(members, needs=frozenset([("visits", number - 2 * n)]))
        return _Anchor(members)

    def _sum(self, anchor: int, weight: int) -> list[Term]:
        """Write 2 y(A), times a weight."""
        members = self._anchor(anchor).members
        if (anchor, weight) not in self._sums:
            self._sums[anchor, weight] = [(weight, self._singles[v]) for v in members]
        return self._sums[anchor, weight]

    def _twice_the_edge(self, u: int, v: int, weight: int) -> list[Term]:
        """2 x_uv = x(δ(u)) + x(δ(v)) − x(δ({u, v}))."""
        return [(weight, self._singles[u]), (weight, self._singles[v]), (-weight, shore_of([u, v]))]

    def _stops(self, value: object, what: str, length: int | None = None) -> list[int]:
        return vertices(value, what, self._problem.stops, length)
