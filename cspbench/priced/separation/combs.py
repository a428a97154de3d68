"""Combs, as blossoms of a graph in which sets that the tour enters once are shrunk to *cells*."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.support import Support, build_support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.anchors import SET, Anchor, stop_anchor
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import pack, violated, violations
from cspbench.priced.separation.blossoms import odd_handles

_NEARLY = 0.05
_LARGEST_CELL = 30


def comb_cuts(point: Support, cuts: Sequence[Cut], least: float) -> list[Cut]:
    """The first cells are the smallest tight shores among `cuts`, and the whole vertices."""
    n = len(point.y)
    cell, anchors = _first_cells(point, cuts)
    joins = _shrink(point, cell, anchors)
    pairs = [(a, b, x) for a, others in joins.items() for b, x in others.items() if a < b]
    edges = np.array([pair[:2] for pair in pairs], np.uint16).reshape(-1, 2)
    shrunk = build_support(n, edges, np.array([pair[2] for pair in pairs], float))

    def members(cells: Sequence[int]) -> list[int]:
        return list(np.flatnonzero(np.isin(cell, cells)).tolist())

    found = []
    for handle, teeth in odd_handles(shrunk, least):
        ends = {end for tooth in teeth for end in tooth}
        if len(teeth) >= 3 and len(ends) == 2 * len(teeth) and ends <= anchors.keys():
            anchored = [(members([a, b]), anchors[a], anchors[b]) for a, b in teeth]
            found.append(inequalities.comb(members(handle), anchored))
    return violated(found, point, least)


def _first_cells(point: Support, cuts: Sequence[Cut]) -> tuple[Ints, dict[int, Anchor]]:
    """Return each vertex's cell, named by a member, and an anchor for the cells that have one."""
    n, is_taken = len(point.y), point.y > 1 - _NEARLY
    cell, anchors = np.arange(n), {v: stop_anchor(v) for v in np.flatnonzero(is_taken).tolist()}
    small = [
        cut
        for cut in cuts
        if cut.family == "connect"
        and cut.arguments[1].kind is SET
        and len(cut.arguments[0]) <= _LARGEST_CELL
    ]
    small.sort(key=lambda cut: len(cut.arguments[0]))
    for i in np.flatnonzero(violations(pack(small), point) > -_NEARLY).tolist():
        shore, anchor, _ = small[i].arguments
        if not is_taken[shore].any():
            is_taken[shore], cell[shore], anchors[int(shore[0])] = True, shore[0], anchor
    return cell, anchors


def _shrink(point: Support, cell: Ints, anchors: dict[int, Anchor]) -> dict[int, dict[int, float]]:
    """Merge cells by Padberg and Rinaldi's triangle rule. Return the x between the cells."""
    joins: dict[int, dict[int, float]] = defaultdict(dict)
    tails, heads = cell[point.head[point.twin]].tolist(), cell[point.head].tolist()
    for a, b, x in zip(tails, heads, point.x.tolist(), strict=True):
        if a != b:
            joins[a][b] = joins[a].get(b, 0) + x
    waiting = list(anchors)
    while waiting:
        ours = joins[a := waiting.pop()]
        for b in [b for b, x in ours.items() if x > 1 - _NEARLY]:
            theirs = joins[b]
            if any(
                ours.get(c, 0) + theirs.get(c, 0) > 1 - _NEARLY for c in {*ours, *theirs} - {a, b}
            ):
                del ours[b], theirs[a]
                for c, x in theirs.items():
                    ours[c] = joins[c][a] = ours.get(c, 0) + x
                    del joins[c][b]
                theirs.clear()
                cell[cell == b] = a
                waiting.append(a)
                break
    return joins
