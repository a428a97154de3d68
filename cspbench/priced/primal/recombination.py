"""The best of two tours, part by part: partition crossover (Whitley, Hains and Howe) with covers.

The edges on which two tours differ fall into parts that share no vertex, and no set whose demand
rests on them. Any part of one tour can replace that of the other, if one cycle results.
"""

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.compiled import compiled, inner
from cspbench.priced.network import Network

_MOST_PAIRS = 2000


def recombine(network: Network, tour: Ints, other: Ints) -> Ints:
    """Return `tour` with each part of `other` that shortens it."""
    ours, theirs = (_adjacency(len(network.costs), order) for order in (tour, other))
    part = _parts(network, ours, theirs)
    differs = (ours != theirs).any(axis=1)
    changes = (_twice_length(network, theirs) - _twice_length(network, ours))[differs]
    labels, numbers = np.unique(part[differs], return_inverse=True)
    change = np.bincount(numbers, changes)
    order = np.argsort(change, kind="stable")
    return _adopt(ours, theirs, part, labels[order], change[order], np.zeros(len(labels), bool))


def _adjacency(n: int, tour: Ints) -> Ints:
    adjacent = np.full((n, 2), -1)
    adjacent[tour] = np.sort(np.column_stack((np.roll(tour, 1), np.roll(tour, -1))), axis=1)
    return adjacent


def _twice_length(network: Network, adjacent: Ints) -> Ints:
    legs = np.take_along_axis(network.costs, adjacent, axis=1).sum(axis=1)
    return np.where(adjacent[:, 0] >= 0, legs + 2 * network.fees, 0)


@inner
def _root(part: Ints, vertex: int) -> int:
    while part[vertex] != vertex:
        part[vertex] = part[part[vertex]]
        vertex = part[vertex]
    return vertex


@compiled
def _parts(network: Network, ours: Ints, theirs: Ints) -> Ints:
    sets, part = network.sets, np.arange(len(ours))
    for v in range(len(ours)):
        for side in range(2):
            if ours[v, side] >= 0 and ours[v, side] not in (theirs[v, 0], theirs[v, 1]):
                part[_root(part, v)] = _root(part, ours[v, side])
            if theirs[v, side] >= 0 and theirs[v, side] not in (ours[v, 0], ours[v, 1]):
                part[_root(part, v)] = _root(part, theirs[v, side])
    for i in range(len(network.demands)):
        lacking, first = network.demands[i], -1
        for v in sets.item[sets.start[i] : sets.start[i + 1]]:
            lacking -= ours[v, 0] >= 0 and theirs[v, 0] >= 0
        for v in sets.item[sets.start[i] : sets.start[i + 1]]:
            if lacking > 0 and (ours[v, 0] >= 0) != (theirs[v, 0] >= 0):
                first = v if first < 0 else first
                part[_root(part, v)] = _root(part, first)
    for v in range(len(part)):
        part[v] = _root(part, v)
    return part


@inner
def _cycle(ours: Ints, theirs: Ints, part: Ints, taken: Bools, order: Ints) -> int:
    """Write out the mixture of the two tours, and return its size, or 0 if it is not one cycle."""
    size = vertex = 0
    for v in range(len(part)):
        if (theirs if taken[part[v]] else ours)[v, 0] >= 0:
            size, vertex = size + 1, v
    before = -1
    for i in range(size):
        if i > 0 and vertex == order[0]:
            return 0
        adjacent, order[i] = theirs if taken[part[vertex]] else ours, vertex
        before, vertex = vertex, adjacent[vertex, int(adjacent[vertex, 0] == before)]
    return size


@compiled
def _adopt(ours: Ints, theirs: Ints, part: Ints, labels: Ints, change: Ints, done: Bools) -> Ints:
    """Take the parts that gain, best first: alone, or with one other that mends the cycle."""
    taken, order, tries = np.zeros(len(part), np.bool_), np.empty(len(part), np.int64), 0
    for is_paired in (False, True):
        for i in range(len(labels)):
            for j in range(i + 1, len(labels)) if is_paired else range(i, i + 1):
                if done[i] or change[i] + change[j] >= 0 or tries > _MOST_PAIRS:
                    break
                if not done[j]:
                    taken[labels[i]] = taken[labels[j]] = True
                    done[i] = done[j] = _cycle(ours, theirs, part, taken, order) > 0
                    taken[labels[i]] = taken[labels[j]] = done[i]
                    tries += is_paired
    return order[: _cycle(ours, theirs, part, taken, order)]
