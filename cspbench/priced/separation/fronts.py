"""Straight cuts: a front sweeps the map, and each place where the point hardly crosses it is one.

A flow's shore is ragged, and the long edges of a short tour evade it by a small step aside. They
cannot evade a straight one, so it spares many rounds.
"""

from bisect import bisect_left

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements

_LONGEST_TOUR, _VERTICES_FOR_A_VISIT = 40, 12  # past these, sweeps cost what they gain
_SWEEPS, _CUTS = 16, 16  # in a round; from a sweep, about
_SPACING = 4  # vertices between two cuts, at least
_SITES = 0.15  # the share of the tour's visits that shape a front


def front_cuts(
    costs: Ints,
    tour: Ints,
    point: Support,
    required: Requirements,
    least: float,
    rng: np.random.Generator,
) -> list[Cut]:
    """Return cuts between two sure sets, if the tour is short for its map."""
    if not 2 <= len(tour) <= min(_LONGEST_TOUR, len(costs) // _VERTICES_FOR_A_VISIT):
        return []
    squares, cuts = costs[tour].astype(float) ** 2, []
    for _ in range(_SWEEPS):
        cuts += _cuts_along(_places(squares, rng), point, required, least, rng)
    return cuts


def _places(squares: Floats, rng: np.random.Generator) -> Ints:
    """Number the vertices from one stretch of the tour to the rest of it.

    In a plane, the squared distances from two sites differ alike all along a straight line.
    """
    visits = np.roll(np.arange(len(squares)), rng.integers(len(squares)))
    stretches = np.split(visits, [rng.integers(1, len(visits))])
    ours, theirs = (
        squares[rng.permutation(part)[: 1 + rng.binomial(len(part), _SITES)]].min(axis=0)
        for part in stretches
    )
    places = np.empty(len(ours), np.int64)
    places[(ours - theirs).argsort(kind="stable")] = np.arange(len(ours))
    return places


def _cuts_along(
    places: Ints, point: Support, required: Requirements, least: float, rng: np.random.Generator
) -> list[Cut]:
    """A front at p has the vertices up to that place behind it."""
    n, within = len(places), required.first_within
    first = bisect_left(range(n), True, key=lambda p: within(places <= p) >= 0)
    end = bisect_left(range(n), True, first, key=lambda p: within(places > p) < 0)
    heads = places[point.head]
    crossing = np.bincount(heads, np.sign(heads[point.twin] - heads) * point.x, n).cumsum()
    fronts = first + np.flatnonzero(crossing[first:end] < 2 - least)
    if not len(fronts):
        return []
    behind, ahead = (
        required.anchors[n + within(side)] for side in (places <= first, places >= end)
    )
    spacing = max(_SPACING, len(fronts) // _CUTS)
    return [
        inequalities.connect_by_side(places <= p, behind, ahead)
        for p in fronts[rng.integers(min(spacing, len(fronts))) :: spacing].tolist()
    ]
