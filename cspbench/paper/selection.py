"""Which of a pass's cuts go to the LP.

Algorithm 2 finds thousands of cuts a pass, most of them near copies. An LP that takes them all
spends minutes on dense rows. The rest are found again if they stay violated, so the bound at
the end of the passes is the same.
"""

from collections.abc import Sequence

import numpy as np

from cspbench.paper.inequalities import PaperCut
from cspbench.paper.point import Point

_MOST_CUTS = 150
# Two cuts are near copies if their small sides share this much of their union.
_SIMILARITY = 0.8


def select(cuts: Sequence[PaperCut], point: Point) -> list[PaperCut]:
    """Return unlike cuts, by most violation for each nonzero of the row; some if there are any."""
    if len(cuts) <= 1:
        return list(cuts)
    sides = np.array([cut.small_side() for cut in cuts])
    sizes = sides.sum(axis=1)
    scores = np.array([cut.violation(point) for cut in cuts]) / np.maximum(sizes, 1) ** 2
    remaining = np.argsort(-scores, kind="stable")
    chosen: list[PaperCut] = []
    while len(remaining) > 0 and len(chosen) < _MOST_CUTS:
        best, rest = remaining[0], remaining[1:]
        chosen.append(cuts[best])
        shared = sides[:, sides[best]].sum(axis=1)[rest]
        remaining = rest[shared < _SIMILARITY * (sizes[rest] + sizes[best] - shared)]
    return chosen
