"""The best zone for one vertex, in a fork or on a ramp.

Both cuts ask a tour to visit a *core*, or else q *parts*, and to come out again. An edge weighs 1
for each part that it enters or leaves. From the core it weighs q, less the parts at its other end.

In a fork, zone FIRST_PART + i is the part that holds none of set i. On a ramp each member of the
set has a part of its own, and in zone FIRST_PART + w it lies in that of w as well.
"""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.graphs.support import Support
from cspbench.jit.decorators import inlined

OUTSIDE, CORE, FIRST_PART, FORK_ZONES = 0, 1, 2, 5

_GAIN = 1e-9  # the least that a move must save


class Zones(NamedTuple):
    """Between tries, all but `listed` are zero."""

    zone: Ints
    barred: Ints  # for each vertex that is listed, a bit for each zone that it may not enter
    listed: Ints
    tally: Floats  # one vertex's x towards each zone of a fork, or each part of a ramp


@inlined
def best_in_fork(v: int, graph: Support, work: Zones) -> tuple[int, float]:
    """Return the zone, and what the vertex's edges weigh there."""
    zone, barred, _, tally = work
    for arc in range(np.uint32(graph.start[v]), np.uint32(graph.start[v + 1])):
        tally[np.uint32(zone[np.uint32(graph.head[arc])])] += graph.x[arc]
    best, least = zone[v], _weight_in_fork(zone[v], tally)
    for other in range(FORK_ZONES):
        if not barred[v] >> other & 1 and _weight_in_fork(other, tally) < least - _GAIN:
            best, least = other, _weight_in_fork(other, tally)
    for other in range(FORK_ZONES):
        tally[other] = 0
    return best, least


@inlined
def _weight_in_fork(zone: int, tally: Floats) -> float:
    parts = tally[FIRST_PART] + tally[FIRST_PART + 1] + tally[FIRST_PART + 2]
    if zone == OUTSIDE:
        return float(parts + 2 * tally[CORE])
    if zone == CORE:
        return float(parts + 2 * tally[OUTSIDE])
    return float(tally[OUTSIDE] + tally[CORE] + 2 * (parts - tally[zone]))


@inlined
def best_on_ramp(v: int, graph: Support, q: int, work: Zones) -> tuple[int, float]:
    """Return the zone, and what the vertex's edges weigh there."""
    zone, barred, _, tally = work
    first, end = np.uint32(graph.start[v]), np.uint32(graph.start[v + 1])
    to_core = to_rest = to_parts = 0.0
    partner = zone[v] - FIRST_PART if zone[v] >= FIRST_PART else v
    nearest, most = v, 0.0  # among the other parts
    for arc in range(first, end):
        head, x = np.uint32(graph.head[arc]), graph.x[arc]
        to_core, to_rest = to_core + (zone[head] == CORE) * x, to_rest + (zone[head] != CORE) * x
        if zone[head] >= FIRST_PART:
            for second in range(1 + (zone[head] != FIRST_PART + head)):
                part = zone[head] - FIRST_PART if second else graph.head[arc]
                tally[part], to_parts = tally[part] + x, to_parts + x
                if part != v and tally[part] > most:
                    nearest, most = part, tally[part]
    in_core, other, weight = q * to_rest - to_parts, OUTSIDE, to_parts + q * to_core
    if barred[v] >> OUTSIDE & 1:
        # Each part that the vertex joins adds this, less twice its x towards that part.
        joining = to_rest - to_core
        extra = 0.0 if partner == v else joining - 2 * tally[partner]
        if extra > _GAIN:
            partner, extra = v, 0.0
        if q > 2 and nearest != v and joining - 2 * most < extra - _GAIN:
            partner, extra = nearest, joining - 2 * most
        other, weight = FIRST_PART + partner, weight + joining - 2 * tally[v] + extra
    for arc in range(first, end):
        head = np.uint32(graph.head[arc])
        tally[head] = tally[max(0, zone[head] - FIRST_PART)] = 0
    if in_core < weight + (_GAIN if zone[v] == CORE else -_GAIN):
        return CORE, in_core
    return other, weight
