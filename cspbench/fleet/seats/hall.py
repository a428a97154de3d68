"""Hall's condition: those who can board only within a set of stops need enough rounds there."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.seats.riders import (
    Riders,
    crowded_groups,
    group_riders,
    groups_within,
    stops_of,
)
from cspbench.fleet.seats.walks import Family, Finds, Trial, shrink, walk
from cspbench.graphs.lists import Lists, invert_lists, lists_of_columns

_LEAST_LACK = 0.02
_MOST_FINDS, _MOST_TRIED = 5000, 2  # the latter for each set that is wanted
_DWELL, _LIKENESS = 8, 0.8
_WORK_AT_ONCE, _EFFORT_OF_WORK = 1e7, 3e-9


class Need(NamedTuple):
    """Every plan has at least so many rounds that touch these stops."""

    rounds: int
    stops: Bools


class HallSearch:
    def __init__(self, riders: Riders, progress: FleetProgress) -> None:
        self._riders = riders
        self._progress = progress
        self._reach = riders.reach.T.astype(bool).tocsr()
        self._at_stop = invert_lists(riders.groups, len(riders.captive))
        self._rng = np.random.default_rng(0)

    def need_of(self, stops: Bools) -> Need:
        """Count the rounds in integers, apart from the search that suggested the set."""
        return Need(self._riders.rounds_for(self._load_within(stops)), stops)

    def smallest(self, stops: Bools) -> Need:
        """Return a subset that needs as many rounds, which makes the stronger row."""
        riders, stops = self._riders, stops.copy()
        spare = (self._load_within(stops) - 1) % riders.capacity
        shrink(riders.groups, self._at_stop, riders.loads, stops, spare)
        return self.need_of(stops)

    def short_of_rounds(self, rounds: Bools, values: Floats, count: int) -> list[Need]:
        """Find up to `count` needs that a mix of rounds fails. Each row marks a round's stops."""
        needs: dict[bytes, tuple[float, Need]] = {}
        suspects = self.suspects(rounds, values, _MOST_TRIED * count)
        if values.min(initial=1) > 0.5 or not suspects:
            suspects += self._overfilled(rounds, values)
        for stops in suspects:
            need = self.smallest(stops)
            lack = need.rounds - float((rounds @ need.stops) @ values)
            if lack > _LEAST_LACK:
                needs[need.stops.tobytes()] = lack, need
        return [need for _, need in sorted(needs.values(), key=lambda pair: -pair[0])[:count]]

    def suspects(self, sets: Bools, values: Floats, count: int) -> list[Bools]:
        """Return sets of stops whose riders need more rounds than the values of the `sets` there.

        The search is among the stops in use, as any other can join a set for nothing.
        """
        riders, is_used = self._riders, np.asarray(sets.any(axis=0))
        covers, used = self._reach[is_used].toarray(), np.flatnonzero(is_used)
        is_served = covers.any(axis=0)
        if not is_served.any():
            return []
        merged = group_riders(covers[:, is_served], riders.loads[is_served], riders.capacity)
        n, loads = len(used), merged.loads.astype(float)
        groups, rounds = merged.groups, lists_of_columns(sets[:, used].T)
        families = _family(groups, loads, n), _family(rounds, values, n)
        trial = Trial(
            np.zeros(n, bool), *families, np.zeros(n), np.zeros(n, np.int64), float(riders.capacity)
        )
        finds = Finds(
            np.zeros((_MOST_FINDS, n), bool), np.zeros(_MOST_FINDS), np.zeros(1, np.int64)
        )
        of_a_step = 4 * n + 2 * sum((np.diff(s.start) ** 2).sum() for s in (groups, rounds)) / n
        of_a_run = 2 * of_a_step * (n + _DWELL * min(n, riders.rounds_for(riders.total)))
        seeds = self._rng.permutation(n)[: 1 + int(_WORK_AT_ONCE / of_a_run)]
        steps = walk(trial, finds, seeds, self._rng.uniform(0.2, 1.5, n), _DWELL, _LEAST_LACK)
        found, lacks = finds.sets[: finds.size[0]], finds.lacks[: finds.size[0]]
        suspects = []
        for inside in _varied(found[np.argsort(-lacks, kind="stable")], count):
            stops = ~is_used
            stops[used] = inside
            suspects.append(stops & is_used | stops_of(riders, groups_within(riders, stops)))
        work = steps * of_a_step + covers.size + 10 * len(suspects) * len(riders.groups.item)
        self._progress.spend(5e-4 + 3e-5 * len(suspects) + work * _EFFORT_OF_WORK)
        return suspects

    def _overfilled(self, rounds: Bools, values: Floats) -> list[Bools]:
        """Try the most used rounds that share no stop. For a whole plan, that misses nothing."""
        chosen, is_taken = [], np.zeros(rounds.shape[1], bool)
        for marks in rounds[np.argsort(-values, kind="stable")]:
            if not (marks & is_taken).any():
                chosen.append(np.flatnonzero(marks).tolist())
                is_taken |= marks
        if not chosen or not (groups := crowded_groups(self._riders, chosen)).any():
            return []
        return [stops_of(self._riders, groups)]

    def _load_within(self, stops: Bools) -> int:
        return int(self._riders.loads @ groups_within(self._riders, stops))


def _varied(sets: Bools, count: int) -> list[Bools]:
    """Take so many, the first of each size in turn, but none that is much like an earlier one."""
    sizes = sets.sum(axis=1)
    octaves = np.log2(np.maximum(sizes, 1)).astype(int)
    queues = [np.flatnonzero(octaves == octave) for octave in np.unique(octaves)]
    bits, chosen = np.packbits(sets, axis=1), list[Bools]()
    while queues and len(chosen) < count:
        queue = queues.pop()
        chosen.append(sets[queue[0]])
        shared = np.bitwise_count(bits[queue] & bits[queue[0]]).sum(axis=1, dtype=np.int64)
        if len(rest := queue[shared < _LIKENESS * (sizes[queue] + sizes[queue[0]] - shared)]):
            queues.insert(0, rest)
    return chosen


def _family(sets: Lists, weights: Floats, n: int) -> Family:
    counts = np.zeros(len(weights), np.int64)
    return Family(sets, invert_lists(sets, n), weights, counts, np.zeros(n), np.zeros(1))
