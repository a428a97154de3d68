"""The loads that need seats, in groups that can board at the same stops."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cspbench.arrays import Bools, Ints
from cspbench.graphs.lists import Lists, lists_of_columns
from cspbench.problem.plan import sums_by
from cspbench.problem.seating import most_seated


class Riders(NamedTuple):
    capacity: int
    groups: Lists  # the stops of each
    loads: Ints
    captive: Ints  # the load that can board only at each stop

    @property
    def total(self) -> int:
        return int(self.loads.sum())

    @property
    def reach(self) -> csr_array:
        """A row for each group, with a 1 for each of its stops."""
        start, item = self.groups
        return csr_array((np.ones_like(item), item, start), (len(self.loads), len(self.captive)))

    def rounds_for(self, load: int) -> int:
        return -(-int(load) // self.capacity)


def group_riders(covers: Bools, loads: Ints, capacity: int) -> Riders:
    """`covers` has a row for each stop, and a column with some stop for each load."""
    columns = np.ascontiguousarray(np.packbits(covers, axis=0).T)
    keys = columns.view(np.dtype((np.void, columns.shape[1]))).ravel()
    _, firsts, owners = np.unique(keys, return_index=True, return_inverse=True)
    groups, totals = lists_of_columns(covers[:, firsts]), sums_by(owners, loads, len(firsts))
    is_captive = np.diff(groups.start) == 1
    captive = sums_by(groups.item[groups.start[:-1]], totals * is_captive, len(covers))
    return Riders(capacity, groups, totals, captive)


def crowded_groups(riders: Riders, rounds: Sequence[Sequence[int]]) -> Bools:
    """Mark groups that overfill the rounds which they can board: none, if all have seats."""
    stops = np.concatenate(rounds)
    starts = np.cumsum([0, *map(len, rounds)])
    visits = csr_array((np.ones_like(stops), stops, starts), (len(rounds), len(riders.captive)))
    groups, numbers = (riders.reach @ visits.T).nonzero()
    return most_seated(groups, numbers, riders.loads, riders.capacity)[1]


def stops_of(riders: Riders, groups: Bools) -> Bools:
    """Mark the stops at which any of these can board."""
    stops = np.zeros(len(riders.captive), bool)
    stops[riders.groups.item[np.repeat(groups, np.diff(riders.groups.start))]] = True
    return stops


def groups_within(riders: Riders, stops: Bools) -> Bools:
    """Mark those that can board at no other stop."""
    return np.logical_and.reduceat(stops[riders.groups.item], riders.groups.start[:-1])
