"""Mending a seating after its draft has changed, until it is a maximum flow again."""

from cspbench.fleet.network import DEPOT
from cspbench.fleet.plans.draft import SEATS, Draft, below
from cspbench.fleet.plans.seating import (
    Seating,
    depot_entry,
    has_unvisited_stop,
    move,
    seats_short,
    shift,
)
from cspbench.jit.decorators import inner


@inner
def vacate(draft: Draft, seating: Seating) -> None:
    """Take the seats of those whose stops are no longer visited."""
    for stop in range(1, len(seating.aboard)):
        if seating.aboard[stop] and not draft.is_visited[stop]:
            move(seating, stop, DEPOT, seating.aboard[stop])


@inner
def reseat(draft: Draft, seating: Seating) -> None:
    """Seat as many as can be on the draft's rounds, and estimate the room that each has left."""
    rounds = seat_directly(draft, seating)
    if len(seating.sharing.item):
        _find_chains(draft, seating, rounds)
        while _seat_along_chains(draft, seating):
            _find_chains(draft, seating, rounds)
    draft.faults[SEATS] = max(seating.aboard[DEPOT], seats_short(draft, seating))


@inner
def seat_directly(draft: Draft, seating: Seating) -> int:
    """Fill the free seats, but move nobody between rounds. Returns the number of rounds.

    The estimates of room go down by the seats that are taken.
    """
    tour, size, free = draft.tour, draft.size[0] - 1, seating.free
    rounds = draft.round_at[size - 1] + 1
    for place in range(size):
        stop, own = tour[place], draft.round_at[place]
        if stop == DEPOT:
            seating.room[own] = (seating.room[own] - free[own]) * (tour[place + 1] != DEPOT)
            seating.starts[own], free[own] = place + 1, seating.capacity
        else:
            seating.round_of[stop] = own
            free[own] -= seating.aboard[stop]
    for own in range(rounds):
        if free[own] < 0:
            seating.room[own] = max(seating.room[own] + free[own], 0)
            _unload(draft, seating, own)
        seating.chain[own, 0] = DEPOT
    _seat_along_chains(draft, seating)
    for own in range(rounds):
        seating.room[own] += free[own]
    seating.work[0] += 4 * size
    return int(rounds)


@inner
def _unload(draft: Draft, seating: Seating, own: int) -> None:
    """Put off an overfull round first those whom another stop could still serve."""
    entries, count = seating.entries_at, draft.stop_counts[own]
    offset = below(draft, count)
    for step in range(2 * count):
        stop = draft.tour[seating.starts[own] + (offset + step) % count]
        for place in range(entries.start[stop + 1] - 1, entries.start[stop] - 1, -1):
            entry = entries.item[place]
            load = min(seating.boarded[entry], -seating.free[own])
            if load and (step >= count or has_unvisited_stop(draft, seating, entry)):
                shift(seating, entry, depot_entry(seating, entry), load)
                seating.free[own] += load
                if seating.free[own] == 0:
                    return


@inner
def _find_chains(draft: Draft, seating: Seating, rounds: int) -> None:
    """Search breadth first, back from the rounds with free seats."""
    sharing, reach, queue, size = seating.sharing, seating.reach, seating.queue, 0
    for own in range(rounds):
        reach[own] = seating.room[own] = seating.free[own]
        seating.chain[own, 0], queue[size] = DEPOT, own
        size += reach[own] > 0
    done = 0
    while done < size:
        target, done = queue[done], done + 1
        for place in range(draft.stop_counts[target]):
            there = draft.tour[seating.starts[target] + place]
            seating.work[0] += 4 + sharing.start[there + 1] - sharing.start[there]
            for entry in range(sharing.start[there], sharing.start[there + 1]):
                here = sharing.item[entry]
                own = seating.round_of[here]
                if not seating.aboard[here] or own == target:
                    continue
                load = min(seating.movable[here, there], reach[target])
                seating.room[own] = max(seating.room[own], seating.free[own] + load)
                if load and not reach[own]:
                    reach[own], seating.chain[own, 0], seating.chain[own, 1] = load, here, there
                    queue[size], size = own, size + 1


@inner
def _seat_along_chains(draft: Draft, seating: Seating) -> bool:
    """Tell whether anybody got a seat."""
    chain, waiting = seating.chain, seating.aboard[DEPOT]
    for place in range(draft.size[0] * (waiting > 0)):
        stop = draft.tour[place]
        load = seating.movable[DEPOT, stop]
        if stop == DEPOT or not load:
            continue
        own = seating.round_of[stop]
        while chain[own, 0] != DEPOT:
            load = min(load, seating.movable[chain[own, 0], chain[own, 1]])
            own = seating.round_of[chain[own, 1]]
        load = min(load, seating.free[own])
        if load:
            seating.free[own] -= load
            move(seating, DEPOT, stop, load)
            own = seating.round_of[stop]
            while chain[own, 0] != DEPOT:
                move(seating, chain[own, 0], chain[own, 1], load)
                own = seating.round_of[chain[own, 1]]
    return bool(seating.aboard[DEPOT] < waiting)
