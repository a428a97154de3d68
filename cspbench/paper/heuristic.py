"""Algorithm 3: heuristic separation of fractional points, in the four steps of its prose."""

from itertools import combinations

from cspbench.arrays import Bools
from cspbench.paper.covers import Covers
from cspbench.paper.inequalities import CutSet, Family, PaperCut
from cspbench.paper.point import Point


def separate_heuristically(covers: Covers, point: Point, *, ci: bool) -> list[PaperCut]:
    """Return the violated cuts whose shore is a cover set or a connected component."""
    found = CutSet(covers, point)
    components = [(shore, point.heaviest(shore)) for shore in point.components()]
    # The left side of (10) is at least that of (7), so the other cover sets violate neither.
    boundaries = (covers.sets[:, point.tails] != covers.sets[:, point.heads]) @ point.x
    for cover_set in covers.sets[boundaries < 2 - found.threshold]:
        _add_for_visited_set(found, cover_set, ci)
    for shore, _ in components:
        if covers.in_gamma(shore):
            _add_for_visited_set(found, shore, ci)
    for shore, i in components:
        found.add(PaperCut(Family.VERTEX_SET, shore, (i,)))
    for (shore, i), (_, j) in combinations(components, 2):
        found.add(PaperCut(Family.VERTEX_VERTEX, shore, (i, j)))
    return found.cuts()


def _add_for_visited_set(found: CutSet, shore: Bools, ci: bool) -> None:
    """Steps 1 and 2, for a shore in γ(V)."""
    if not found.covers.cover_all(shore):
        found.add(PaperCut(Family.SET_SET, shore))
    elif ci:
        found.add_cover_intersections(shore)
