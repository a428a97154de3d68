"""Straight cuts: a line sweeps the map, and each place where the point hardly crosses it is one.

A flow's shore is ragged, and the long edges of a short tour evade it by a small step aside. They
cannot evade a straight one, so it spares many passes.
"""

from bisect import bisect_left

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements

_LONGEST_TOUR, _VERTICES_FOR_A_VISIT = 40, 12  # past these, sweeps cost what they gain
_SWEEPS, _CUTS = 16, 16  # in a pass; from a sweep, about
_SPACING = 4  # vertices between two cuts, at least
_SITES = 0.15  # the share of the tour's visits that shape a line


def sweep_cuts(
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
    """A line at p has the vertices up to that place behind it."""
    n, within = len(places), required.first_within
    first = bisect_left(range(n), True, key=lambda p: within(places <= p) >= 0)
    end = bisect_left(range(n), True, first, key=lambda p: within(places > p) < 0)
    heads = places[point.head]
    crossing = np.bincount(heads, np.sign(heads[point.twin] - heads) * point.x, n).cumsum()
    lines = first + np.flatnonzero(crossing[first:end] < 2 - least)
    if not len(lines):
        return []
    behind, ahead = (required.anchor(within(side)) for side in (places <= first, places >= end))
    spacing = max(_SPACING, len(lines) // _CUTS)
    return [
        inequalities.connect_by_side(places <= p, behind, ahead)
        for p in lines[rng.integers(min(spacing, len(lines))) :: spacing].tolist()
    ]
