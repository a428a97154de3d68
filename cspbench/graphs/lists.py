"""Many sets of vertices in two flat arrays, and which of them imply the others."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.jit.decorators import compiled

_COLUMNS_AT_ONCE = 128  # so that they are transposed within the cache


class Lists(NamedTuple):
    """List i is `item[start[i]:start[i + 1]]`."""

    start: Ints
    item: Ints


def lists_of_pairs(owners: Ints, items: Ints, count: int) -> Lists:
    """Put each item in its owner's list, in the order given."""
    start = np.concatenate(([0], np.cumsum(np.bincount(owners, minlength=count))))
    keys = owners.astype(np.uint16) if count <= 1 << 16 else owners  # which numpy sorts by radix
    return Lists(start, items[np.argsort(keys, kind="stable")])


def lists_of_columns(matrix: Bools) -> Lists:
    start = np.concatenate(([0], matrix.sum(axis=0, dtype=np.int32).cumsum(dtype=np.int64)))
    item = np.empty(start[-1], np.int64)
    for first in range(0, matrix.shape[1], _COLUMNS_AT_ONCE):
        entries = np.flatnonzero(matrix[:, first : first + _COLUMNS_AT_ONCE].copy().T)
        item[start[first] : start[first] + len(entries)] = entries % len(matrix)
    return Lists(start, item)


def owners_of(lists: Lists) -> Ints:
    """Return the number of the list that each item is in."""
    return np.repeat(np.arange(len(lists.start) - 1), np.diff(lists.start))


def sorted_lists(lists: Lists) -> Lists:
    """Sort each list of vertices."""
    return Lists(lists.start, np.sort(owners_of(lists) << 16 | lists.item) & 0xFFFF)


def sums_over(lists: Lists, values: Floats) -> Floats:
    """Add up the values of each list's items. No list may be empty."""
    return np.add.reduceat(values[lists.item], lists.start[:-1])


def invert_lists(lists: Lists, n: int) -> Lists:
    """Return, for each of n vertices, the lists that it is in."""
    return lists_of_pairs(lists.item, owners_of(lists), n)


def select_lists(lists: Lists, keep: Bools) -> Lists:
    sizes = np.diff(lists.start)
    return Lists(np.concatenate(([0], np.cumsum(sizes[keep]))), lists.item[np.repeat(keep, sizes)])


def take_lists(lists: Lists, numbers: Ints) -> Lists:
    sizes = lists.start[numbers + 1] - lists.start[numbers]
    start = np.concatenate(([0], np.cumsum(sizes)))
    entries = np.arange(start[-1]) + np.repeat(lists.start[numbers] - start[:-1], sizes)
    return Lists(start, lists.item[entries])


def extend_lists(lists: Lists, more: Sequence[Ints]) -> Lists:
    ends = lists.start[-1] + np.cumsum(list(map(len, more)), dtype=np.int64)
    return Lists(np.concatenate((lists.start, ends)), np.concatenate((lists.item, *more)))


def with_single_stops(lists: Lists, n: int) -> Lists:
    """Put a list of each of n vertices alone before the others."""
    every = np.arange(n)
    return Lists(np.concatenate((every, n + lists.start)), np.concatenate((every, lists.item)))


def minimal_sets(sets: Lists, demands: Ints, n: int) -> Bools:
    """Mark the sets whose demand for visits follows from no other; of equal ones, the first.

    Set A implies set B if A's demand, less the members of A outside B, still meets B's. With
    every demand 1, that is if A lies within B.
    """
    order = np.lexsort((-demands, np.diff(sets.start) - demands))
    return _minimal(sets, demands, order, n)


@compiled
def _minimal(sets: Lists, demands: Ints, order: Ints, n: int) -> Bools:
    """In `order`, a set comes before all that it implies, so only those kept need be tried."""
    minimal, inside = np.zeros(len(order), np.bool_), np.full(n, -1)
    # For each vertex, a chain through the kept sets that have it among their first `demand`.
    latest, earlier = np.full(n, -1), np.empty(len(sets.item), np.int64)
    owner = np.empty(len(sets.item), np.int64)
    for b in order:
        for entry in range(sets.start[b], sets.start[b + 1]):
            inside[sets.item[entry]] = b
        is_implied = demands[b] == 0
        for entry in range(sets.start[b], sets.start[b + 1]):
            link = latest[sets.item[entry]]
            while link >= 0 and not is_implied:
                a, link = owner[link], earlier[link]
                spare, at = demands[a] - demands[b], sets.start[a]
                while spare >= 0 and at < sets.start[a + 1]:
                    spare, at = spare - (inside[sets.item[at]] != b), at + 1
                is_implied = spare >= 0
        if not is_implied:
            minimal[b] = True
            for entry in range(sets.start[b], min(sets.start[b] + demands[b], sets.start[b + 1])):
                owner[entry], earlier[entry] = b, latest[sets.item[entry]]
                latest[sets.item[entry]] = entry
    return minimal
