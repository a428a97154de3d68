"""`recreate` for rounds with seats: putting stops into a draft until everybody has one."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.plans.draft import SEATS, Draft, below, insert, list_unmet, uniform
from cspbench.fleet.plans.places import best_place
from cspbench.fleet.plans.reseat import reseat, seat_directly, vacate
from cspbench.fleet.plans.seating import (
    Seating,
    depot_entry,
    has_unvisited_stop,
    seats_short,
    shift,
)
from cspbench.jit.decorators import inlined, inner

_CHANCE_OF_A_NEW_ROUND, _CHANCE_OF_ANY_STOP = 0.05, 0.15
_RANDOM, _HEAVY, _FAR, _NEAR = range(4)  # which sets are served first
_ORDERS = (_RANDOM,) * 4 + (_HEAVY,) * 4 + (_FAR,) * 2 + (_NEAR,)
_RIVALS = 8


@inner
def refill(network: RoundNetwork, draft: Draft, seating: Seating, unmet: Ints) -> None:
    """Serve each set, and then add stops for those who still have no seat."""
    vacate(draft, seating)
    reseat(draft, seating)
    sets, groups, count = network.sets, seating.groups, list_unmet(draft, unmet)
    first_place = draft.size[0] - 2 if uniform(draft) < _CHANCE_OF_A_NEW_ROUND else 0
    noise = np.inf if uniform(draft) < _CHANCE_OF_ANY_STOP else uniform(draft) ** 2
    of_a_round = uniform(draft) ** 2 * draft.spent[0]
    order = _ORDERS[below(draft, len(_ORDERS))]
    is_seated = True
    while True:
        if count:
            wanted, count = _draw(network, draft, seating, unmet, count, order), count - 1
            if draft.lacking[wanted] <= 0:
                continue
            stops = sets.item[sets.start[wanted] : sets.start[wanted + 1]]
        else:
            if not is_seated:
                reseat(draft, seating)
            wanted, group = -1, _waiting_group(draft, seating)
            if group >= 0:
                stops = groups.item[groups.start[group] + 1 : groups.start[group + 1]]
            elif seats_short(draft, seating) > 0 and draft.tour[draft.size[0] - 2] == DEPOT:
                stops, first_place = seating.stops, draft.size[0] - 2
            else:
                return
        stop, after = _choose(network, draft, seating, stops, first_place, of_a_round, noise)
        if stop < 0 or (wanted < 0 and seating.room[draft.round_at[after]] == 0):
            return
        _stranded(draft, seating, stop, True)
        insert(network, draft, stop, after)
        seat_directly(draft, seating)
        first_place, noise, is_seated = 0, min(noise, 1.0), False


@inlined
def _draw(
    network: RoundNetwork, draft: Draft, seating: Seating, unmet: Ints, count: int, order: int
) -> int:
    """Take from the list the set that comes first of a few."""
    drawn, best = 0, -np.inf
    for _ in range(1 if order == _RANDOM else _RIVALS):
        rival = below(draft, count)
        stop = network.sets.item[network.sets.start[unmet[rival]]]
        urgency = draft.legs[DEPOT, stop] * (1 if order == _FAR else -1)
        urgency = seating.movable[DEPOT, stop] if order == _HEAVY else urgency
        if urgency > best:
            drawn, best = rival, urgency
    wanted, unmet[drawn] = unmet[drawn], unmet[count - 1]
    return int(wanted)


@inner
def _waiting_group(draft: Draft, seating: Seating) -> int:
    """Draw one that lacks seats and has an unvisited stop, or return −1."""
    entries, n = seating.entries_at, len(seating.aboard)
    chosen, seen = DEPOT, 0
    for stop in range(1, n * (seating.aboard[DEPOT] > 0)):
        if seating.movable[DEPOT, stop] and not draft.is_visited[stop]:
            seen += 1
            chosen = stop if below(draft, seen) == 0 else chosen
    group, seen = -1, 0
    for place in range(entries.start[chosen], entries.start[chosen + 1] * (chosen != DEPOT)):
        if seating.boarded[depot_entry(seating, entries.item[place])]:
            seen += 1
            group = seating.group_of[entries.item[place]] if below(draft, seen) == 0 else group
    return group


@inner
def _choose(
    network: RoundNetwork,
    draft: Draft,
    seating: Seating,
    stops: Ints,
    first_place: int,
    of_a_round: float,
    noise: float,
) -> tuple[int, int]:
    """Return the unvisited stop that seats most for least, and the place after which it goes."""
    chosen, after, least = -1, 0, np.inf
    elsewhere = min(of_a_round / seating.capacity, draft.prices[SEATS])
    for stop in stops:
        if draft.is_visited[stop]:
            continue
        waiting = seating.movable[DEPOT, stop]
        stranded = max(_stranded(draft, seating, stop, False), min(waiting, 1))
        place, extra = best_place(network, draft, stop, first_place, seating, stranded, elsewhere)
        gain = max(min(waiting, seating.room[draft.round_at[place]]), 1)
        score = extra + of_a_round / (1 + draft.stop_counts[0])
        score = score / gain * (1 + noise * uniform(draft)) if score > 0 else score * gain
        score = uniform(draft) if noise == np.inf else score
        seating.work[0] += 2 * draft.size[0]
        if score < least:
            chosen, after, least = stop, place, score
    return chosen, after


@inner
def _stranded(draft: Draft, seating: Seating, stop: int, boards: bool) -> int:
    """Return the load without a seat for which no other stop is left, and perhaps board it."""
    entries, total = seating.entries_at, 0
    for place in range(entries.start[stop], entries.start[stop + 1]):
        entry = entries.item[place]
        load = seating.boarded[depot_entry(seating, entry)]
        if load and not has_unvisited_stop(draft, seating, entry):
            total += load
            if boards:
                shift(seating, depot_entry(seating, entry), entry, load)
    seating.work[0] += 3 * (entries.start[stop + 1] - entries.start[stop])
    return total
