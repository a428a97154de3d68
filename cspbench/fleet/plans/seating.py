"""Who sits where in a draft.

Whoever has no seat is said to board at the depot, so that seating them is a move like any other.
Those who can board at every stop are only counted, as they take whatever seats are left.
"""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT
from cspbench.fleet.plans.draft import Draft
from cspbench.fleet.seats.riders import Riders
from cspbench.graphs.lists import Lists, lists_of_pairs, owners_of, select_lists
from cspbench.jit.decorators import inlined, inner


class Seating(NamedTuple):
    """An entry is a group at one of its stops, of which the first is the depot."""

    capacity: int
    total: int  # of all loads
    stops: Ints  # all but the depot
    groups: Lists
    group_of: Ints  # each entry
    entries_at: Lists  # each stop, the groups with the fewest stops first
    sharing: Lists  # the other stops that have a group in common with each
    boarded: Ints  # at each entry
    aboard: Ints  # at each stop
    movable: Ints  # the load that boards at a row's stop, and could at a column's
    round_of: Ints  # each visited stop
    starts: Ints  # the place of each round in the tour
    free: Ints  # seats on each round
    reach: Ints  # those, or for a full round what one chain of moves can free
    room: Ints  # an estimate of all that it can take on
    chain: Ints  # the stops from and to which a full round's riders move to free seats
    queue: Ints
    work: Ints  # its one entry counts steps


def empty_seating(riders: Riders) -> Seating:
    n, total = len(riders.captive), riders.total
    is_local = np.diff(riders.groups.start) < n - 1
    start, item = local = select_lists(riders.groups, is_local)
    riders = riders._replace(groups=local, loads=riders.loads[is_local])
    groups = Lists(start + np.arange(len(start)), np.insert(item, start[:-1], DEPOT))
    group_of = owners_of(groups)
    entries = np.argsort(np.diff(start)[group_of], kind="stable")
    pairs = csr_array(riders.reach.T @ riders.reach).nonzero()
    stops, others = (side[pairs[0] != pairs[1]].astype(np.int64) for side in pairs)
    boarded, aboard = np.zeros(len(group_of), np.int64), np.zeros(n, np.int64)
    movable = np.zeros((n, n), np.int64)
    boarded[groups.start[:-1]], aboard[DEPOT] = riders.loads, riders.total
    movable[DEPOT] = riders.loads @ riders.reach
    return Seating(
        capacity=riders.capacity,
        total=total,
        stops=np.arange(1, n),
        groups=groups,
        group_of=group_of,
        entries_at=lists_of_pairs(groups.item[entries], entries, n),
        sharing=lists_of_pairs(stops, others, n),
        boarded=boarded,
        aboard=aboard,
        movable=movable,
        chain=np.zeros((n + 1, 2), np.int64),
        **{
            name: np.zeros(n + 1, np.int64)
            for name in ("round_of", "starts", "free", "reach", "room", "queue", "work")
        },
    )


@inlined
def shift(seating: Seating, source: int, target: int, load: int) -> None:
    """Move a load from one entry of a group to another."""
    groups, group = seating.groups, seating.group_of[source]
    here, there = groups.item[source], groups.item[target]
    seating.boarded[source] -= load
    seating.boarded[target] += load
    seating.aboard[here] -= load
    seating.aboard[there] += load
    for entry in range(groups.start[group] + 1, groups.start[group + 1]):
        seating.movable[here, groups.item[entry]] -= load
        seating.movable[there, groups.item[entry]] += load
    seating.work[0] += 2 * (groups.start[group + 1] - groups.start[group])


@inlined
def seats_short(draft: Draft, seating: Seating) -> int:
    """Return by how much the loads pass the seats of all the rounds."""
    last = draft.round_at[draft.size[0] - 2]
    return int(seating.total - seating.capacity * (last + (draft.stop_counts[last] > 0)))


@inlined
def depot_entry(seating: Seating, entry: int) -> int:
    return int(seating.groups.start[seating.group_of[entry]])


@inlined
def has_unvisited_stop(draft: Draft, seating: Seating, entry: int) -> bool:
    """Tell whether the entry's group has another stop that could still be visited."""
    groups, group = seating.groups, seating.group_of[entry]
    other, end = groups.start[group] + 1, groups.start[group + 1]
    while other < end and (other == entry or draft.is_visited[groups.item[other]]):
        other += 1
    return bool(other < end)


@inner
def move(seating: Seating, here: int, there: int, load: int) -> None:
    """Move a load that is movable between two stops, of which one may be the depot."""
    groups, entries = seating.groups, seating.entries_at
    listed, sought = (there, here) if here == DEPOT else (here, there)
    for place in range(entries.start[listed], entries.start[listed + 1]):
        entry = entries.item[place]
        other, end = depot_entry(seating, entry), groups.start[seating.group_of[entry] + 1]
        if here == DEPOT or seating.boarded[entry]:
            while other < end and groups.item[other] != sought:
                other += 1
            source, target = (other, entry) if here == DEPOT else (entry, other)
            part = min(load, seating.boarded[source]) if other < end else 0
            if part:
                shift(seating, source, target, part)
                load -= part
        seating.work[0] += 4
        if load == 0:
            return


@inner
def can_do_without(draft: Draft, seating: Seating, stop: int) -> bool:
    """Tell whether all who board there plainly have a seat from another stop."""
    groups, entries = seating.groups, seating.entries_at
    is_alone = draft.stop_counts[seating.round_of[stop]] == 1
    if is_alone and seats_short(draft, seating) + seating.capacity > 0:
        return False
    for place in range(entries.start[stop], entries.start[stop + 1]):
        entry = entries.item[place]
        is_stuck = seating.boarded[entry] > 0
        end = groups.start[seating.group_of[entry] + 1]
        for other in groups.item[depot_entry(seating, entry) + 1 : end * is_stuck]:
            if other != stop and draft.is_visited[other]:
                own = seating.round_of[other]
                is_stuck &= (
                    own != seating.round_of[stop] and seating.free[own] < seating.aboard[stop]
                )
        if is_stuck:
            return False
    return True
