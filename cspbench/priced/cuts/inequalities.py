"""The families of cuts. Each is a weighted sum of terms x(δ(S)) with a lower bound.

The LP has no y variables: y_v is x(δ(v)) / 2. A term may also be on one of the `levels` that are no
x(δ(S)): twice the extent m to which a set is missed, or the flow out of a vertex.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Ints
from cspbench.priced.cuts.anchors import REGION, Anchor, Crossings, Fact, Uses

Term = tuple[int, Sequence[int]]

_NO_FACTS: frozenset[Fact] = frozenset()


@dataclass(slots=True, eq=False)
class Cut:
    family: str
    arguments: tuple[Any, ...]  # as the certificate states them
    code: NDArray[np.int32]  # for each term: its weight, the size of S, the vertices of S
    rhs: int
    needs: frozenset[Fact]  # it is valid wherever these hold


def cover(
    anchor: Anchor, members: Sequence[int], demand: int = 1, waived: Sequence[int] = ()
) -> Cut:
    """Constraint (3): a set is visited often enough. `members` leaves the waived ones out."""
    visits = demand - len(waived)
    terms = [(1, [v]) for v in members] + [(visits, [anchor.level])] * (anchor.sign > 0)
    arguments = (anchor, waived) if waived else (anchor,)
    return _cut("cover", arguments, terms, 2 * visits, _regions([anchor]))


def flow(vertex: int, outflow: int) -> Cut:
    """As much leaves a vertex as enters it. These rows add up to zero, so each is an equation."""
    return _cut("flow", (vertex,), [(2, [outflow]), (-1, [vertex])], 0)


def served(missed: Iterable[tuple[int, Anchor]], prizes: Iterable[tuple[int, int]]) -> Cut:
    """No weight goes unserved: neither of some sets, nor of the stops that have a prize."""
    at_stops = [(prize, [v]) for prize, v in prizes]
    terms = [(-weight, [anchor.level]) for weight, anchor in missed] + at_stops
    return _cut("served", (), terms, 2 * sum(prize for prize, _ in at_stops))


def heavy(region: list[int], outer: Anchor | None) -> Cut:
    """A better tour needs the weight of a region. With an anchor outside, it leaves it again."""
    if outer is None:
        return _cut("heavy", (region, outer), [(1, [v]) for v in region], 2)
    return _cut("heavy", (region, outer), [(1, region)], 2, _regions([outer]))


def once(members: Sequence[int]) -> Cut:
    """At most one vertex of a cluster is visited."""
    return _cut("once", (members[0],), [(-1, [v]) for v in members], -2)


def degree(vertex: int) -> Cut:
    """y_v ≤ 1."""
    return _cut("degree", (vertex,), [(-1, [vertex])], -2)


def gate(vertex: int) -> Cut:
    """x(δ(v)) ≥ 0, whose multiplier comes off each edge at the vertex."""
    return _cut("gate", (vertex,), [(1, [vertex])], 0)


def edge_end(end: int, other: int) -> Cut:
    """x_e ≤ y_v for an end v of e."""
    return _cut("edge", (end, other), [(1, [end]), *_edge_terms(end, other, -1)], 0)


def edge_used(u: int, v: int) -> Cut:
    """x_e ≥ 1, below a branch that says so."""
    return _cut("used", (u, v), _edge_terms(u, v, 1), 2, frozenset([Uses(u, v)]))


def few_crossings(region: Anchor, members: Sequence[int], times: int) -> Cut:
    """The tour enters a region at most so many times, below a branch that says so."""
    needs: frozenset[Fact] = frozenset([Crossings("few", region, times)])
    return _cut("few", (region, times), [(-1, members)], -2 * times, needs)


def many_crossings(region: Anchor, members: Sequence[int], times: int) -> Cut:
    """The tour enters a region more than so many times, below a branch that says so."""
    needs: frozenset[Fact] = frozenset([Crossings("many", region, times)])
    return _cut("many", (region, times), [(1, members)], 2 * times + 2, needs)


def connect(shore: Ints, inner: Anchor, outer: Anchor) -> Cut:
    """Inequalities (7) to (9): a tour with an anchor on each side of S crosses δ(S) twice."""
    unsure = [entry for a in (inner, outer) if a.sign for entry in (a.sign, 1, a.level)]
    end = 2 + len(shore)
    code = np.empty(end + len(unsure), np.int32)
    code[0], code[1], code[2:end] = 1, len(shore), shore
    if unsure:
        code[end:] = unsure
    is_local = inner.kind is REGION or outer.kind is REGION
    needs = _regions((inner, outer)) if is_local else _NO_FACTS
    rhs = 2 - 2 * (inner.sign < 0) - 2 * (outer.sign < 0)
    return Cut("connect", (code[2:end], inner, outer), code, rhs, needs)


def connect_by_side(inside: Bools, inner: Anchor, outer: Anchor) -> Cut:
    """The same, written with the smaller shore."""
    if 2 * np.count_nonzero(inside) > len(inside):
        inside, inner, outer = ~inside, outer, inner
    return connect(np.flatnonzero(inside), inner, outer)


def load(inside: Bools, most: int) -> Cut:
    """A set without a hub is entered once for each `most` of its visits."""
    stops, shore = np.flatnonzero(inside), _smaller_side(inside)
    visits = np.column_stack((np.full_like(stops, -1), np.ones_like(stops), stops))
    code = np.concatenate(([most, len(shore)], shore, visits.ravel()), dtype=np.int32)
    return Cut("load", (stops,), code, 0, _NO_FACTS)


def seats(inside: Bools, rounds: int) -> Cut:
    """A set without a hub is entered by the rounds that its riders need."""
    return _cut(
        "seats", (np.flatnonzero(inside),), [(1, _smaller_side(inside).tolist())], 2 * rounds
    )


def vehicles(hubs: int, count: int) -> Cut:
    """Each round leaves the hubs once."""
    return _cut("vehicles", (), [(-1, range(hubs))], -2 * count)


def fork(core: list[int], parts: list[list[int]], inner: list[Anchor], outer: Anchor) -> Cut:
    """A tour visits the core or two of three parts, since each lacks one of the inner anchors."""
    terms = [(1, core + part) for part in parts] + [(-1, core)] * bool(core)
    arguments = core, list(zip(parts, inner, strict=True)), outer
    return _cut("fork", arguments, terms, 4, _regions([*inner, outer]))


def ramp(
    core: list[int],
    inner: Anchor,
    outer: Anchor,
    waived: list[int],
    partners: dict[int, int],
    q: int,
) -> Cut:
    """A tour that does not enter the core visits q of the inner set's other stops, and so q parts.

    Each of those stops lies in its own part and in its partner's, which may be the same.
    """
    pairs, parts = [[v, w] for v, w in partners.items() if v != w], {v: [v] for v in partners}
    for v, w in pairs:
        parts.setdefault(w, []).append(v)
    terms: list[Term] = [(1, part) for part in parts.values()]
    if core:
        levels = [list(partners)] + [[v for v, _ in pairs]] * bool(pairs)
        terms += [(q - len(levels), core)]
        terms += [term for level in levels for term in ((1, core + level), (-1, level))]
    return _cut("ramp", (core, inner, outer, waived, pairs), terms, 2 * q, _regions([outer]))


def blossom(handle: list[int], teeth: list[tuple[int, int]]) -> Cut:
    """x(δ(H)) − 2 x(F) ≥ 1 − |F| for an odd number of edges F in δ(H)."""
    terms = [(1, handle), *(term for u, v in teeth for term in _edge_terms(u, v, -1))]
    return _cut("blossom", (handle, teeth), terms, 1 - len(teeth))


def comb(handle: list[int], teeth: list[tuple[list[int], Anchor, Anchor]]) -> Cut:
    """x(δ(H)) + Σ x(δ(T)) ≥ 3t + 1, for t teeth with an anchor in H and one outside it."""
    anchors = [anchor for _, *pair in teeth for anchor in pair]
    unsure = [(anchor.sign, [anchor.level]) for anchor in anchors if anchor.sign]
    terms = [(1, handle), *((1, tooth) for tooth, _, _ in teeth), *unsure]
    rhs = 3 * len(teeth) + 1 - 2 * sum(anchor.sign < 0 for anchor in anchors)
    return _cut("comb", (handle, teeth), terms, rhs, _regions(anchors))


def halved(parts: Sequence[Cut]) -> Cut:
    """Half the sum of cuts whose terms are all single vertices, rounded up to whole visits."""
    weights = Counter[int]()
    for part in parts:
        for weight, _, vertex in part.code.reshape(-1, 3).tolist():
            weights[vertex] += weight
    terms = [(-(-w // 2), [v]) for v, w in sorted(weights.items()) if w not in (0, -1)]
    rhs, needs = sum(part.rhs for part in parts), _NO_FACTS.union(*(part.needs for part in parts))
    return _cut("rounded", (2, [(1, part) for part in parts]), terms, 2 * -(-rhs // 4), needs)


def _smaller_side(inside: Bools) -> Ints:
    return np.flatnonzero(inside if 2 * np.count_nonzero(inside) <= len(inside) else ~inside)


def _edge_terms(u: int, v: int, weight: int) -> list[Term]:
    """Write 2 x_uv, times a weight."""
    return [(weight, [u]), (weight, [v]), (-weight, [u, v])]


def _regions(anchors: Iterable[Anchor]) -> frozenset[Fact]:
    return frozenset(a for a in anchors if a.kind is REGION) or _NO_FACTS


def _cut(
    family: str,
    arguments: tuple[Any, ...],
    terms: Iterable[Term],
    rhs: int,
    needs: frozenset[Fact] = _NO_FACTS,
) -> Cut:
    code = [entry for weight, shore in terms for entry in (weight, len(shore), *shore)]
    return Cut(family, arguments, np.array(code, np.int32), rhs, needs)
