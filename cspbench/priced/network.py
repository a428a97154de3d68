"""The instance in the form that the compiled loops want: neighbour lists and minimal cover sets."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.compiled import compiled
from cspbench.problem.instance import Instance

_NEIGHBOURS = 200


class Lists(NamedTuple):
    """List i is `item[start[i]:start[i + 1]]`."""

    start: Ints
    item: Ints


class Network(NamedTuple):
    """A tour covers every vertex if and only if it meets each of `sets`."""

    costs: Ints
    neighbours: Ints  # of each vertex, nearest first
    sets: Lists  # the cover sets C(v) that contain no other
    owners: Ints  # the v of each
    sets_at: Lists  # the sets that each vertex is in


def lists_of_rows(matrix: Bools) -> Lists:
    start = np.concatenate(([0], np.cumsum(matrix.sum(axis=1))))
    return Lists(start, np.ascontiguousarray(np.nonzero(matrix)[1]))


def extend_lists(lists: Lists, more: Sequence[Ints]) -> Lists:
    ends = lists.start[-1] + np.cumsum([len(items) for items in more], dtype=np.int64)
    return Lists(np.concatenate((lists.start, ends)), np.concatenate((lists.item, *more)))


def build_network(instance: Instance) -> Network:
    cover_sets = np.ascontiguousarray(instance.covers.T)
    owners = np.flatnonzero(_minimal(lists_of_rows(cover_sets), cover_sets.copy()))
    # One array type for every instance, so that each loop is compiled once.
    costs = np.ascontiguousarray(instance.costs).view()
    costs.flags.writeable = False
    minimal = cover_sets[owners]
    return Network(costs, _nearest(costs), lists_of_rows(minimal), owners, lists_of_rows(minimal.T))


def _nearest(costs: Ints) -> Ints:
    n = len(costs)
    count = min(_NEIGHBOURS, n - 1)
    neighbours = np.empty((n, count), np.int64)
    for first in range(0, n, 256):
        keys = costs[first : first + 256] * n + np.arange(n)
        keys[np.arange(len(keys)), first + np.arange(len(keys))] = -1
        nearest = np.sort(np.partition(keys, count, axis=1)[:, : count + 1], axis=1)
        neighbours[first : first + 256] = nearest[:, 1:] % n
    return neighbours


@compiled
def _minimal(sets: Lists, contains: Bools) -> Bools:
    """Mark the cover sets that hold no other, and the first of each group of equal ones."""
    minimal = np.ones(len(contains), np.bool_)
    for v in range(len(contains)):
        members = sets.item[sets.start[v] : sets.start[v + 1]]
        for u in members:  # C(u) holds u, so only these can lie inside C(v)
            size = sets.start[u + 1] - sets.start[u]
            if size < len(members) or (size == len(members) and u < v):
                entry = sets.start[u]
                while entry < sets.start[u + 1] and contains[v, sets.item[entry]]:
                    entry += 1
                if entry == sets.start[u + 1]:
                    minimal[v] = False
                    break
    return minimal
