"""Algorithm 1: separation of integer points."""

import numpy as np

from cspbench.arrays import Bools
from cspbench.paper.covers import Covers
from cspbench.paper.inequalities import CutSet, Family, PaperCut
from cspbench.paper.point import Point


def separate_integer(covers: Covers, point: Point, *, ci: bool) -> list[PaperCut]:
    """Return cuts that an integer point violates: none just if it is a single cycle."""
    found = CutSet(covers, point)
    subcycles = point.components()
    for subcycle in subcycles:
        i = point.heaviest(subcycle)
        if covers.cover_all(subcycle):
            for other in subcycles:
                if other is not subcycle:
                    found.add(PaperCut(Family.VERTEX_VERTEX, subcycle, (i, point.heaviest(other))))
        elif covers.in_gamma(subcycle):
            found.add(PaperCut(Family.SET_SET, subcycle))
        else:
            found.add(PaperCut(Family.VERTEX_SET, subcycle, (i,)))
            _add_augmented(found, subcycle, ci)
    return found.cuts()


def _add_augmented(found: CutSet, subcycle: Bools, ci: bool) -> None:
    """Lines 8 to 22: bring the subcycle into γ(V) with a cover set that meets no other one."""
    on_other_subcycles = (found.point.y > 0.5) & ~subcycle
    for v in np.flatnonzero(subcycle):
        augmented = subcycle | found.covers.sets[v]
        if (augmented & on_other_subcycles).any():
            continue
        if not found.covers.cover_all(augmented):
            found.add(PaperCut(Family.SET_SET, augmented))
        elif ci:
            found.add_cover_intersections(augmented)
