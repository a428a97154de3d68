"""The side conditions of each family of cuts, and the inequality that then holds.

Every inequality is Σ weight · x(δ(S)) ≥ rhs, for the edge vector x of any tour of three or more
vertices. If sets may be missed, its left side also has Σ weight · 2 m(g), where m(g) is 1 if the
tour misses the group g.
"""

from array import array
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from cspbench.proof.allowance import TERM, Allowance
from cspbench.proof.anchors import CheckedAnchor, CheckedAnchors, Fact
from cspbench.proof.claim import Claim
from cspbench.proof.fields import integer, require, sequence, vertex_set, vertices

Shore = bytes  # a set of stops, as ascending 16-bit numbers: small, and quick to look up
Term = tuple[int, Shore]

_LARGEST_DIVISOR = 1 << 16
_NO_FACTS: frozenset[Fact] = frozenset()  # shared, for an empty set is nearly half of a small cut


@dataclass(frozen=True, slots=True)
class DerivedCut:
    terms: list[Term]
    rhs: int
    needs: frozenset[Fact] = _NO_FACTS  # it holds only below branches that decide these
    misses: tuple[tuple[int, int], ...] = ()  # each a weight and a group
    flow: int | None = None  # a stop whose arcs out, less its arcs in, are on the left side

    def memory(self) -> int:
        """Return the most bytes that it takes, with what a step makes of it."""
        shores = sum(200 + 2 * len(shore) for _, shore in self.terms if len(shore) != 2)
        return 600 + 100 * (len(self.terms) + len(self.needs)) + 300 * len(self.misses) + shores


def shore_of(stops: Iterable[int]) -> Shore:
    return array("H", sorted(stops)).tobytes()


class Families:
    def __init__(self, claim: Claim, regions: list[list[int]], allowance: Allowance) -> None:
        self._problem, self._regions, self._allowance = claim.problem, regions, allowance
        self._claim, self._anchors = claim, CheckedAnchors(claim, regions, allowance)
        # Shared, so that repeating a short cut cannot fill the memory.
        self._singles = [shore_of([v]) for v in range(claim.problem.stops)]
        self._visits = [(1, single) for single in self._singles]

    def derive(self, cut: object) -> DerivedCut:
        inequality = self._derive(cut)
        self._allowance.hold(inequality.memory())
        return inequality

    def _derive(self, cut: Any) -> DerivedCut:
        match cut:
            case ["degree", vertex]:
                (stop,) = self._stops([vertex], "the cut")
                require(stop >= self._claim.hubs, "a hub may be visited more than once")
                return DerivedCut([(-1, self._singles[stop])], -2)
            case ["edge", *ends]:
                u, v = self._stops(ends, "the edge", 2)
                return DerivedCut([(1, self._singles[u]), *self._twice_the_edge(u, v, -1)], 0)
            case ["used", *ends]:
                u, v = sorted(self._stops(ends, "the edge", 2))
                return DerivedCut(self._twice_the_edge(u, v, 1), 2, frozenset([("uses", u, v)]))
            case ["flow", vertex]:
                require(self._problem.has_roads, "the edges have no direction")
                return DerivedCut([], 0, flow=self._stops([vertex], "the cut")[0])
            case ["cover", number]:
                return self._cover(number, [])
            case ["cover", number, waived]:
                return self._cover(number, waived)
            case ["once", vertex]:
                return self._once(vertex)
            case ["few" | "many" as side, region, times]:
                return self._crossings(side, region, times)
            case ["connect", shore, inner, outer]:
                return self._connect(self._set(shore, "the shore"), inner, outer)
            case ["quota", shore, inner, outer, waived]:
                return self._quota(self._set(shore, "the shore"), inner, outer, waived)
            case ["ramp", core, inner, outer, waived, pairs]:
                return self._ramp(self._set(core, "the core"), inner, outer, waived, pairs)
            case ["fork", core, parts, outer]:
                return self._fork(self._set(core, "the core"), parts, outer)
            case ["blossom", handle, teeth]:
                return self._blossom(self._set(handle, "the handle"), teeth)
            case ["comb", handle, teeth]:
                return self._comb(self._set(handle, "the handle"), teeth)
            case ["rounded", divisor, parts]:
                return self._rounded(divisor, parts)
        terms, rhs = self._claim.own_cut(cut, self._allowance)
        return DerivedCut([(weight, shore_of(shore)) for weight, shore in terms], rhs)

    def _crossings(self, side: str, region: int, times: int) -> DerivedCut:
        members = self._regions[integer(region, "a region's number", len(self._regions))]
        needs = frozenset([(side, region, integer(times, "the times", self._problem.stops))])
        self._allowance.spend(TERM * len(members))
        if side == "few":
            return DerivedCut([(-1, shore_of(members))], -2 * times, needs)
        return DerivedCut([(1, shore_of(members))], 2 * times + 2, needs)

    def _cover(self, number: object, waived: object) -> DerivedCut:
        anchor = self._anchors[number]
        require(not anchor.is_stop, "the anchor must be a cover set or a region")
        stops, visits = self._stops_beyond(set(), anchor, waived)
        return self._unless_missed([self._visits[v] for v in stops], 2 * visits, [anchor], visits)

    def _once(self, vertex: object) -> DerivedCut:
        require(self._problem.exactly_once, "a cluster may be visited more than once")
        cluster = self._anchors[self._problem.n + integer(vertex, "the vertex", self._problem.n)]
        return DerivedCut([(-1, self._singles[v]) for v in cluster.members], -2)

    def _connect(self, shore: set[int], inner: object, outer: object) -> DerivedCut:
        first, second = self._anchors[inner], self._anchors[outer]
        require(first.lies_in(shore), "the inner anchor is not inside the shore")
        require(second.lies_in(shore, complement=True), "the outer anchor meets the shore")
        return self._unless_missed([(1, shore_of(shore))], 2, [first, second])

    def _quota(self, shore: set[int], inner: object, outer: object, waived: object) -> DerivedCut:
        first, second = self._anchors[inner], self._anchors[outer]
        require(not (first.is_stop or second.is_stop), "the anchors must be cover sets or regions")
        require(second.lies_in(shore, complement=True), "the outer anchor meets the shore")
        beyond, visits = self._stops_beyond(shore, first, waived)
        terms = [(visits, shore_of(shore)), *(self._visits[v] for v in beyond)]
        return self._unless_missed(terms, 2 * visits, [first, second], visits)

    def _ramp(
        self, core: set[int], inner: object, outer: object, waived: object, pairs: object
    ) -> DerivedCut:
        first, second = self._anchors[inner], self._anchors[outer]
        beyond, visits = self._stops_beyond(core, first, waived)
        whole = core.union(beyond)
        require(second.lies_in(whole, complement=True), "the outer anchor meets the ramp")
        listed = [self._stops(pair, "a pair", 2) for pair in sequence(pairs, "the pairs")]
        paired = {v for v, _ in listed}.intersection(beyond)
        require(len(paired) == len(listed), "a paired stop is repeated, or not on the ramp")
        levels = [set(beyond), paired] if paired else [set(beyond)]
        require(visits >= len(levels), "the inner anchor has too little demand")
        terms = [(visits - len(levels), shore_of(core))]
        for level in levels:
            terms += [(1, shore_of(core | level)), (-1, shore_of(level))]
        joined = {partner: levels[0] & {partner} for _, partner in listed}
        for v, partner in listed:
            joined[partner].add(v)
        terms += [self._visits[v] for v in beyond if v not in joined]
        terms += [(1, shore_of(part)) for part in joined.values()]
        return self._unless_missed(terms, 2 * visits, [first, second], visits)

    def _fork(self, core: set[int], parts: object, outer: object) -> DerivedCut:
        pairs = [sequence(part, "a part", 2) for part in sequence(parts, "the parts", 3)]
        stops = [set(self._stops(members, "a part")) for members, _ in pairs]
        whole = core.union(*stops)
        require(len(whole) == len(core) + sum(map(len, stops)), "the core and the parts overlap")
        anchors = [self._anchors[number] for _, number in pairs]
        rests = [whole - part for part in stops]
        require(
            all(map(CheckedAnchor.lies_in, anchors, rests)), "an anchor is not in the fork's rest"
        )
        second = self._anchors[outer]
        require(second.lies_in(whole, complement=True), "the outer anchor meets the fork")
        terms = [*((1, shore_of(core | part)) for part in stops), (-1, shore_of(core))]
        return self._unless_missed(terms, 4, [*anchors, second], 2)

    def _blossom(self, handle: set[int], teeth: object) -> DerivedCut:
        edges = [self._stops(tooth, "a tooth", 2) for tooth in self._teeth(teeth)]
        terms = [(1, shore_of(handle))]
        require(len(edges) % 2 == 1, "the number of teeth is even")
        require(len(set(map(frozenset, edges))) == len(edges), "a tooth is repeated")
        for u, v in edges:
            require((u in handle) != (v in handle), "a tooth does not leave the handle")
            terms += self._twice_the_edge(u, v, -1)
        return DerivedCut(terms, 1 - len(edges))

    def _comb(self, handle: set[int], teeth: object) -> DerivedCut:
        teeth = self._teeth(teeth)
        require(len(teeth) % 2 == 1 and len(teeth) > 1, "the teeth must be 3, 5, 7 or so on")
        terms, anchors, taken = [(1, shore_of(handle))], [], set[int]()
        for tooth in teeth:
            members, *numbers = sequence(tooth, "a tooth", 3)
            stops = set(self._stops(members, "a tooth"))
            require(taken.isdisjoint(stops), "two teeth overlap")
            taken |= stops
            for number, part in zip(numbers, (stops & handle, stops - handle), strict=True):
                anchor = self._anchors[number]
                require(anchor.lies_in(part), "an anchor is not inside its part of a tooth")
                anchors.append(anchor)
            terms.append((1, shore_of(stops)))
        return self._unless_missed(terms, 3 * len(teeth) + 1, anchors)

    def _rounded(self, divisor: int, parts: object) -> DerivedCut:
        """Each term is even and not negative, so weights round up, and the sum up to even.

        A part's flow is zero on every tour, and is left out.
        """
        require(integer(divisor, "the divisor", _LARGEST_DIVISOR) > 0, "the divisor is zero")
        weights, groups, rhs, needs = Counter[Shore](), Counter[int](), 0, set[Fact]()
        for part in sequence(parts, "the parts"):
            multiplier, cut = sequence(part, "a part", 2)
            integer(multiplier, "a part's multiplier", _LARGEST_DIVISOR)
            require(sequence(cut, "a part's cut")[:1] != ["rounded"], "a part is itself rounded")
            inequality = self.derive(cut)
            for weight, shore in inequality.terms:
                weights[shore] += multiplier * weight
            for weight, group in inequality.misses:
                groups[group] += multiplier * weight
            rhs += multiplier * inequality.rhs
            needs |= inequality.needs
        terms = [(-(-weight // divisor), shore) for shore, weight in weights.items()]
        misses = tuple((-(-weight // divisor), group) for group, weight in groups.items())
        return DerivedCut(terms, 2 * -(-rhs // (2 * divisor)), frozenset(needs), misses)

    def _stops_beyond(
        self, shore: set[int], anchor: CheckedAnchor, waived: object
    ) -> tuple[list[int], int]:
        """Return an anchor less the shore and the waived stops, and its demand less the latter."""
        left_out = set(self._stops(waived, "the waived stops"))
        visits = anchor.visits - len(left_out)
        require(visits > 0 or not left_out, "the whole demand is waived")
        left_out |= shore
        return [v for v in anchor.members if v not in left_out], visits

    def _unless_missed(
        self, terms: list[Term], rhs: int, anchors: list[CheckedAnchor], weight: int = 1
    ) -> DerivedCut:
        """Add weight · 2 m(A) for each anchor. For the stop v, 2 m is 2 − x(δ(v))."""
        stops = [(-weight, self._singles[a.members[0]]) for a in anchors if a.is_stop]
        misses = tuple((weight, a.group) for a in anchors if a.group is not None)
        needs = frozenset(fact for anchor in anchors for fact in anchor.needs) or _NO_FACTS
        return DerivedCut(terms + stops, rhs - 2 * weight * len(stops), needs, misses)

    def _twice_the_edge(self, u: int, v: int, weight: int) -> list[Term]:
        """2 x_uv = x(δ(u)) + x(δ(v)) − x(δ({u, v}))."""
        return [(weight, self._singles[u]), (weight, self._singles[v]), (-weight, shore_of([u, v]))]

    def _teeth(self, value: object) -> list[Any]:
        return sequence(value, "the teeth", most=2 * self._problem.stops)

    def _stops(self, value: object, what: str, length: int | None = None) -> list[int]:
        return vertices(value, what, self._problem.stops, length)

    def _set(self, value: object, what: str) -> set[int]:
        return vertex_set(value, what, self._problem.stops)
