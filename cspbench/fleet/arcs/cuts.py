"""Sets of stops that the roads of an LP point enter too seldom."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, maximum_flow

from cspbench.arrays import Bools, Floats, Ints
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.seats.hall import HallSearch
from cspbench.graphs.flow import can_send, new_flow
from cspbench.graphs.lists import Lists
from cspbench.graphs.support import ZERO, Support, build_support
from cspbench.jit.decorators import compiled

_BROKEN = 0.02
_SETS_AT_ONCE, _MOST_NEEDS = 50, 60
_LIKENESS, _MOST = 0.7, 1500
_GRAIN = 1 << 16  # of a unit of flow, since SciPy's flows are whole


class ArcCut(NamedTuple):
    """The roads into `inside` are driven at least `entries` times.

    If `is_by_load`, that is instead once for each `max_stops` visits inside.
    """

    inside: Bools
    entries: int = 1
    is_by_load: bool = False


def separate(
    network: RoundNetwork, progress: FleetProgress, tails: Ints, heads: Ints, x: Floats
) -> list[ArcCut]:
    n, used = len(network.stops), x > ZERO
    tails, heads, x = tails[used], heads[used], x[used]
    # As much leaves a set as enters it, so the directions of the roads do not matter.
    graph = build_support(n, np.column_stack((tails, heads)).astype(np.uint16), x)
    unreached = np.zeros((len(network.demands), n), bool)
    for first in range(0, len(unreached), _SETS_AT_ONCE):
        some = unreached[first : first + _SETS_AT_ONCE]
        _mark_unreached(graph, Lists(network.sets.start[first:], network.sets.item), some)
        progress.spend(len(some) * len(x) * 1e-6)
    found = unreached[unreached.any(axis=1)]
    entries = (found[:, heads] & ~found[:, tails]) @ x
    cuts = [ArcCut(inside) for inside in _unlike(found[np.argsort(entries, kind="stable")[:_MOST]])]
    return [*cuts, *_overloaded(network, tails, heads, x)]


def short_of_seats(hall: HallSearch, n: int, tails: Ints, heads: Ints, x: Floats) -> list[ArcCut]:
    """Return sets that are entered less often than their riders need rounds.

    The entries are the roads that touch a set, less its visits.
    """
    tails, heads, x = tails[x > ZERO], heads[x > ZERO], x[x > ZERO]
    ends, visits = np.eye(n, dtype=bool), np.bincount(heads, x, n)
    visited = np.flatnonzero(visits[1:]) + 1
    sets = np.vstack((ends[tails] | ends[heads], ends[visited]))
    sets[:, DEPOT] = False
    needs = map(hall.need_of, hall.suspects(sets, np.append(x, -visits[visited]), _MOST_NEEDS))
    return [
        ArcCut(inside, rounds)
        for rounds, inside in needs
        if x[inside[heads] & ~inside[tails]].sum() < rounds - _BROKEN
    ]


def _unlike(sets: Bools) -> Bools:
    """Leave out each set that is much like an earlier one."""
    members = csr_array(sets, dtype=np.int32)
    shared, sizes = (members @ members.T).toarray(), sets.sum(axis=1)
    is_like = shared > _LIKENESS * (sizes[:, None] + sizes - shared)
    is_kept = np.ones(len(sets), bool)
    for i in range(len(sets)):
        if is_kept[i]:
            is_kept[i + 1 :] &= ~is_like[i, i + 1 :]
    return sets[is_kept]


@compiled
def _mark_unreached(graph: Support, sets: Lists, inside: Bools) -> None:
    """For each set that less than one round reaches, mark its side of the least cut."""
    flow = new_flow(graph, np.full(1, DEPOT))
    for wanted in range(len(inside)):
        sources = sets.item[sets.start[wanted] : sets.start[wanted + 1]]
        if not can_send(graph, flow, sources, 2 * (1 - _BROKEN), len(graph.y)):
            for stop in range(len(graph.y)):
                inside[wanted, stop] = flow.reached[stop]


def _overloaded(network: RoundNetwork, tails: Ints, heads: Ints, x: Floats) -> list[ArcCut]:
    """Send each stop its share of a round from the depot, and see where that does not get."""
    n, y = len(network.stops), np.bincount(heads, x, len(network.stops))
    y[DEPOT] = 0
    ends = np.append(tails, np.arange(n)), np.append(heads, np.full(n, n))
    room = (np.append(x, y / network.max_stops) * _GRAIN).astype(np.int32)
    roads = csr_array((room, tuple(end.astype(np.int32) for end in ends)), (n + 1, n + 1))
    residual = csr_array((roads - maximum_flow(roads, DEPOT, n).flow) > 0)
    is_short = y > 0
    is_short[breadth_first_order(residual, DEPOT, return_predecessors=False)] = False
    short, cuts = np.flatnonzero(is_short), []
    count, parts = connected_components(roads[short][:, short], directed=False)
    for part in range(count):
        inside = np.isin(np.arange(n), short[parts == part])
        if x[inside[heads] & ~inside[tails]].sum() < y[inside].sum() / network.max_stops - _BROKEN:
            cuts.append(ArcCut(inside, 0, is_by_load=True))
    return cuts
