"""The cuts that only a budget has: they tie the missed sets to the stops more tightly."""

from collections.abc import Callable

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import sums_over
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import violated

_LEVELS = (1e-3, 0.25, 0.5, 0.75, 0.99)  # of y


def waived_covers(required: Requirements, point: Support, least: float) -> list[Cut]:
    """Without its most visited stops, a set that is not missed still has the rest of its demand."""
    y, demands = point.y, required.demands[: required.missable]
    is_touched = sums_over(required.sets, y)[: required.missable] > 0
    cuts = []
    for index in np.flatnonzero((demands > 1) & is_touched).tolist():
        members, demand = required.members(index), int(demands[index])
        members = members[np.argsort(-y[members], kind="stable")]
        rest = y[members][::-1].cumsum()[::-1][:demand]
        short = 1 - point.missed[index] - rest / (demand - np.arange(demand))
        if (waived := int(short.argmax())) and short[waived] > least / 2:
            kept, left_out = sorted(members[waived:].tolist()), members[:waived].tolist()
            cuts.append(inequalities.cover(required.anchor(index), kept, demand, left_out))
    return cuts


def heavy_regions(
    misses_too_much: Callable[[Ints], bool], required: Requirements, point: Support, least: float
) -> list[Cut]:
    """A better tour visits each region without which too much weight goes unserved."""
    cuts = []
    for level in _LEVELS:
        is_used = point.y > level
        if not is_used.all() and misses_too_much(np.flatnonzero(is_used)):
            cuts.append(_leave(required, is_used))
    return violated(cuts, point, least)


def _leave(required: Requirements, stops: Bools) -> Cut:
    inside = required.first_within(stops)
    outer = None if inside < 0 else required.anchor(inside)
    return inequalities.heavy(np.flatnonzero(~stops).tolist(), outer)
