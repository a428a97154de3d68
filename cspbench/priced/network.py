"""The instance in the form that the compiled loops want: neighbour lists and minimal cover sets."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import Lists, invert_lists, lists_of_columns, minimal_sets, select_lists
from cspbench.problem.instance import Instance

_NEIGHBOURS = 200


class Network(NamedTuple):
    """A tour covers every vertex if and only if it meets each of `sets`."""

    costs: Ints
    neighbours: Ints  # of each vertex, nearest first
    sets: Lists  # the cover sets C(v) that contain no other
    owners: Ints  # the v of each
    sets_at: Lists  # the sets that each vertex is in


def build_network(instance: Instance) -> Network:
    cover_sets = lists_of_columns(instance.covers)
    minimal = minimal_sets(cover_sets, np.ones(instance.n, np.int64), instance.n)
    sets = select_lists(cover_sets, minimal)
    # One array type for every instance, so that each loop is compiled once.
    costs = np.ascontiguousarray(instance.costs).view()
    costs.flags.writeable = False
    return Network(
        costs, _nearest(costs), sets, np.flatnonzero(minimal), invert_lists(sets, instance.n)
    )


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
