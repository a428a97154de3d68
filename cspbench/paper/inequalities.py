"""Inequalities (7) to (10): what each says, when it is valid, and by how much it is violated.

(7)   x(δ(S)) ≥ 2                    S ∈ γ(V) and D(S) ≠ V
(8)   x(δ(S)) ≥ 2 y_i                i ∈ S and D(S) ≠ V
(9)   x(δ(S)) ≥ 2 (y_i + y_j − 1)    i ∈ S and j ∉ S
(10)  x(δ(S) ∪ δ(S ∩ C(v))) ≥ 2      S ∈ γ(V) and D(S ∩ C(v)) ≠ V

The paper omits the last condition. Without it, (10) cuts off a tour that stays in S ∩ C(v).
"""

from collections.abc import Hashable
from dataclasses import dataclass
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Bools, Floats, Ints
from cspbench.jit.decorators import compiled
from cspbench.paper.covers import Covers
from cspbench.paper.point import Point

# Well above the solvers' feasibility tolerance, so that a row in the LP is never found again.
MIN_VIOLATION = 1e-4

Parts = NDArray[np.uint8]


class Family(IntEnum):
    """The inequalities by what they separate, with the paper's numbers."""

    SET_SET = 7
    VERTEX_SET = 8
    VERTEX_VERTEX = 9
    COVER_INTERSECTION = 10


@dataclass(frozen=True, eq=False)
class PaperCut:
    """One inequality. All four families read x(edges between parts) ≥ 2 (1 − Σ (1 − y_i)).

    Attributes:
        shore: The set S.
        vertices: Those in the sum: i for (8), i and j for (9), and otherwise none.
        cover_set: C(v), for (10).
    """

    family: Family
    shore: Bools
    vertices: tuple[int, ...] = ()
    cover_set: Bools | None = None

    def parts(self) -> Parts:
        """Label each vertex: 0 outside S, 2 in S ∩ C(v), and 1 in the rest of S."""
        parts = self.shore.astype(np.uint8)
        return parts if self.cover_set is None else parts + (self.shore & self.cover_set)

    def small_side(self) -> Bools:
        """Return the vertices outside the largest part, on which the cut's row is written."""
        parts = self.parts()
        return np.not_equal(parts, np.bincount(parts).argmax())

    def violation(self, point: Point) -> float:
        """Return the right side minus the left side."""
        required = 2 * (1 - sum(1 - float(point.y[i]) for i in self.vertices))
        return required - _weight_between(self.parts(), point.tails, point.heads, point.x)

    def is_valid(self, covers: Covers) -> bool:
        """Say whether the cut meets the conditions under which every tour satisfies it."""
        shore = self.shore
        match self.family, self.vertices, self.cover_set:
            case Family.SET_SET, (), None:
                return covers.in_gamma(shore) and not covers.cover_all(shore)
            case Family.VERTEX_SET, (i,), None:
                return bool(shore[i]) and not covers.cover_all(shore)
            case Family.VERTEX_VERTEX, (i, j), None:
                return bool(shore[i] and not shore[j])
            case Family.COVER_INTERSECTION, (), cover_set if cover_set is not None:
                return covers.in_gamma(shore) and not covers.cover_all(shore & cover_set)
        return False

    def identity(self) -> Hashable:
        """Return a key that two cuts share just if they are the same inequality."""
        # Name each part after its first vertex, so that S and its complement give one key.
        return _first_of_part(self.parts()).tobytes(), frozenset(self.vertices)


class CutSet:
    """The paper's set T. It takes only cuts that are valid, violated by more than ε, and new."""

    def __init__(self, covers: Covers, point: Point, epsilon: float = 0.0) -> None:
        self.covers = covers
        self.point = point
        self.threshold = epsilon + MIN_VIOLATION
        self._found: dict[Hashable, tuple[float, PaperCut]] = {}

    def add(self, cut: PaperCut) -> bool:
        """Offer a cut, and say whether it is now in the set."""
        violation = cut.violation(self.point)
        if violation <= self.threshold or not cut.is_valid(self.covers):
            return False
        self._found.setdefault(cut.identity(), (violation, cut))
        return True

    def add_cover_intersections(self, shore: Bools) -> None:
        """Offer (10) for this shore and every v."""
        point, sets = self.point, self.covers.sets
        weights = _intersection_weights(shore, sets, point.tails, point.heads, point.x)
        for v in np.flatnonzero(2 - weights > self.threshold):
            self.add(PaperCut(Family.COVER_INTERSECTION, shore, cover_set=sets[v]))

    def cuts(self) -> list[PaperCut]:
        """Return the cuts, the most violated first."""
        return [cut for _, cut in sorted(self._found.values(), key=lambda found: -found[0])]


@compiled
def _weight_between(parts: Parts, tails: Ints, heads: Ints, x: Floats) -> float:
    weight = 0.0
    for edge in range(len(x)):
        if parts[tails[edge]] != parts[heads[edge]]:
            weight += x[edge]
    return weight


@compiled
def _intersection_weights(shore: Bools, sets: Bools, tails: Ints, heads: Ints, x: Floats) -> Floats:
    weights = np.empty(len(sets))
    parts = np.empty(len(shore), dtype=np.uint8)
    for v in range(len(sets)):
        for w in range(len(shore)):
            parts[w] = 1 + sets[v, w] if shore[w] else 0
        weights[v] = _weight_between(parts, tails, heads, x)
    return weights


@compiled
def _first_of_part(parts: Parts) -> NDArray[np.int32]:
    first = np.full(3, -1)
    names = np.empty(len(parts), dtype=np.int32)
    for v in range(len(parts)):
        if first[parts[v]] < 0:
            first[parts[v]] = v
        names[v] = first[parts[v]]
    return names
