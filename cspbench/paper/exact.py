"""Algorithm 2: exact separation of fractional points, and its first-found policy."""

import math
import time
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.jit.decorators import compiled
from cspbench.paper.covers import Covers
from cspbench.paper.inequalities import CutSet, Family, PaperCut
from cspbench.paper.min_cut import FlowNetwork, min_cut, network_of
from cspbench.paper.point import Point

# The three minimum cuts of a pair (v, u), in the order of the algorithm.
_SET_TO_SET, _VERTEX_TO_SET, _VERTEX_TO_VERTEX = range(3)


def separate_exactly(
    covers: Covers, point: Point, *, ci: bool, deadline: float = math.inf
) -> list[PaperCut]:
    """Return the violated minimum cuts of all pairs, or of those reached by the deadline."""
    found = CutSet(covers, point)
    for cut in _minimum_cuts(found, ci, deadline):
        found.add(cut)
    return found.cuts()


def separate_first_found(
    covers: Covers, point: Point, *, ci: bool, epsilon: float, deadline: float = math.inf
) -> list[PaperCut]:
    """Return the first cut that is violated by more than ε, if there is one."""
    found = CutSet(covers, point, epsilon)
    for cut in _minimum_cuts(found, ci, deadline):
        if found.add(cut):
            break
    return found.cuts()


class _Bounds(NamedTuple):
    """Lower bounds on minimum cuts, which rule out most pairs without a flow of their own.

    A cut between two targets parts one of them from the hub, a vertex with the largest y. So it
    weighs at least the smaller of their two flows from the hub.
    """

    hub_to_set: Floats
    hub_to_vertex: Floats
    set_to_set: Floats  # filled in by the pair (v, u) for the pair (u, v)


def _minimum_cuts(found: CutSet, ci: bool, deadline: float) -> Iterator[PaperCut]:
    """Yield the minimum cuts that are violated by more than the threshold, pair by pair."""
    y, sets, minimal = found.point.y, found.covers.sets, found.covers.minimal
    network = network_of(found.point)
    singletons = np.eye(len(y), dtype=np.bool_)
    hub = singletons[y.argmax()]
    bounds = _Bounds(
        _flows_from(hub, network, sets), _flows_from(hub, network, singletons), np.zeros(sets.shape)
    )
    for v in range(len(y)):
        if time.monotonic() >= deadline:
            return
        pairs, shores = _scan(v, network, y, sets, minimal, singletons, bounds, ci, found.threshold)
        for (kind, u), shore in zip(pairs.tolist(), shores, strict=True):
            if kind == _VERTEX_TO_VERTEX:
                yield PaperCut(Family.VERTEX_VERTEX, shore, (v, u))
            elif kind == _VERTEX_TO_SET:
                yield PaperCut(Family.VERTEX_SET, shore, (v,))
            elif _meet(sets[v], sets[u]):
                yield PaperCut(Family.COVER_INTERSECTION, shore, cover_set=sets[u])
            else:
                yield PaperCut(Family.SET_SET, shore)


@compiled
def _flows_from(hub: Bools, network: FlowNetwork, targets: Bools) -> Floats:
    """Return the flow from the hub to each target, up to 2."""
    flows = np.full(len(targets), 2.0)
    shore = np.empty_like(hub)
    for at in range(len(targets)):
        if not _meet(hub, targets[at]):
            flows[at] = min_cut(network, hub, targets[at], 2.0, shore)
    return flows


@compiled
def _scan(
    v: int,
    network: FlowNetwork,
    y: Floats,
    sets: Bools,
    minimal: Bools,
    singletons: Bools,
    bounds: _Bounds,
    ci: bool,
    threshold: float,
) -> tuple[Ints, Bools]:
    """Run the inner loop for one v. Return (kind, u) and the shore of each violated cut.

    (7) and (8) need only the minimal cover sets: a cut that has C(u) on one side has every
    cover set within C(u) there too, and so is a cut of that pair as well.
    """
    hub_to_set, hub_to_vertex, set_to_set = bounds
    pairs = np.empty((3 * len(y), 2), dtype=np.int64)
    shores = np.empty((3 * len(y), len(y)), dtype=np.bool_)
    count = 0
    for u in range(len(y)):
        overlap = _meet(sets[v], sets[u])
        for kind in range(3):
            if kind == _SET_TO_SET:
                applies, required = ci if overlap else minimal[v] and minimal[u], 2.0
                by_hub = 0.0 if overlap else min(hub_to_set[v], hub_to_set[u])
                at_least = max(by_hub, set_to_set[u, v])
            elif kind == _VERTEX_TO_SET:
                applies, required = minimal[u] and not sets[u, v], 2 * y[v]
                at_least = min(hub_to_vertex[v], hub_to_set[u])
            else:
                applies, required = True, 2 * (y[v] + y[u] - 1)
                at_least = min(hub_to_vertex[v], hub_to_vertex[u])
            limit = required - threshold
            if not applies or at_least >= limit or u == v:
                continue
            sources = sets[v] if kind == _SET_TO_SET else singletons[v]
            sinks = singletons[u] if kind == _VERTEX_TO_VERTEX else sets[u]
            weight = min_cut(network, sources, sinks, limit, shores[count])
            if kind == _SET_TO_SET:
                set_to_set[v, u] = weight
            if weight >= limit:
                continue
            # (7) and (8) do not depend on u, so many u give the same cut.
            depends_on_u = kind == _VERTEX_TO_VERTEX or (kind == _SET_TO_SET and overlap)
            pairs[count, 0], pairs[count, 1] = kind, u
            if depends_on_u or not _is_repeat(pairs, shores, sets, v, count):
                count += 1
    return pairs[:count], shores[:count].copy()


@compiled
def _is_repeat(pairs: Ints, shores: Bools, sets: Bools, v: int, last: int) -> bool:
    for at in range(last - 1, -1, -1):
        kind, u = pairs[at, 0], pairs[at, 1]
        if kind != pairs[last, 0] or not _equal(shores[at], shores[last]):
            continue
        if kind != _SET_TO_SET or not _meet(sets[v], sets[u]):
            return True
    return False


@compiled
def _meet(first: Bools, second: Bools) -> bool:
    common = False
    for v in range(len(first)):
        common |= first[v] & second[v]
    return common


@compiled
def _equal(first: Bools, second: Bools) -> bool:
    differ = False
    for v in range(len(first)):
        differ |= first[v] ^ second[v]
    return not differ
