"""Putting stops into a draft until it meets every demand, and tidying it."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.plans.draft import (
    ROADS,
    STOPS,
    Draft,
    below,
    insert,
    list_unmet,
    mark,
    settle,
    uniform,
)
from cspbench.fleet.plans.places import best_place, more_missing
from cspbench.fleet.plans.reseat import reseat, vacate
from cspbench.fleet.plans.seating import Seating, can_do_without
from cspbench.jit.decorators import inner
from cspbench.problem.model import NO_ROAD

_CHANCE_OF_A_NEW_ROUND, _CHANCE_OF_ANY_STOP = 0.05, 0.15


@inner
def recreate(network: RoundNetwork, draft: Draft, unmet: Ints) -> None:
    """Serve the sets in a random order, each by the stop that serves most for least."""
    sets, sets_at, count = network.sets, network.sets_at, list_unmet(draft, unmet)
    first_place = draft.size[0] - 2 if uniform(draft) < _CHANCE_OF_A_NEW_ROUND else 0
    is_blind = uniform(draft) < _CHANCE_OF_ANY_STOP
    # Without this overhead, a stop on the way would win however little it serves.
    overhead = uniform(draft) ** 2 * draft.spent[0] / (1 + draft.stop_counts[0])
    noise = uniform(draft) ** 2
    for left in range(count, 0, -1):
        drawn = below(draft, left)
        wanted, unmet[drawn] = unmet[drawn], unmet[left - 1]
        if draft.lacking[wanted] <= 0:
            continue
        chosen, after, least = -1, 0, np.inf
        for entry in range(sets.start[wanted], sets.start[wanted + 1]):
            stop, gain = sets.item[entry], 0
            if draft.is_visited[stop]:
                continue
            for other in range(sets_at.start[stop], sets_at.start[stop + 1]):
                gain += draft.lacking[sets_at.item[other]] > 0
            place, extra = best_place(network, draft, stop, first_place, None, 0, 0.0)
            score = extra + overhead
            score = score / gain * (1 + noise * uniform(draft)) if score > 0 else score * gain
            score = uniform(draft) if is_blind else score
            if score < least:
                chosen, after, least = stop, place, score
        insert(network, draft, chosen, after)
        first_place, is_blind = 0, False


@inner
def drop_spare_stops(network: RoundNetwork, draft: Draft, seating: Seating | None) -> None:
    """Remove the stops that no demand needs, unless the way past them is the better one."""
    tour, legs, sets_at = draft.tour, draft.legs, network.sets_at
    size = draft.size[0]
    start = below(draft, size)
    for step in range(size):
        place = (start + step) % size
        if place >= draft.size[0] or tour[place] == DEPOT:
            continue
        a, stop, b = tour[place - 1], tour[place], tour[place + 1]
        entry = sets_at.start[stop]
        while entry < sets_at.start[stop + 1] and draft.lacking[sets_at.item[entry]] < 0:
            entry += 1
        if entry == sets_at.start[stop + 1]:
            saved = legs[a, stop] + legs[stop, b] - legs[a, b]
            saved += draft.prices[ROADS] * more_missing(network, a, stop, b)
            saved += draft.prices[STOPS] * (
                draft.stop_counts[draft.round_at[place]] > network.max_stops
            )
            if saved >= 0 and (saved > 0 or network.costs[a, b] != NO_ROAD):
                if seating is not None and not can_do_without(draft, seating, stop):
                    continue
                mark(network, draft, stop, -1)
                settle(network, draft)
                if seating is not None:
                    vacate(draft, seating)
                    reseat(draft, seating)


@inner
def pass_through(network: RoundNetwork, draft: Draft) -> None:
    """Bypass each missing road through further stops, and try that on one other leg."""
    tour, legs, place, tried = draft.tour, draft.legs, 0, below(draft, draft.size[0])
    while place < draft.size[0] - 1:
        a, b = tour[place], tour[place + 1]
        is_missing = draft.faults[ROADS] > 0 and network.costs[a, b] == NO_ROAD
        has_room = draft.stop_counts[draft.round_at[place]] < network.max_stops
        if has_room and (is_missing or place == tried):
            chosen, least = -1, legs[a, b] + is_missing * draft.prices[ROADS]
            for stop in range(1, len(draft.is_visited)):
                way = legs[a, stop] + draft.legs_into[b, stop]
                if way < least and network.costs[a, stop] != NO_ROAD and not draft.is_visited[stop]:
                    chosen, least = stop, way
            if chosen >= 0:
                insert(network, draft, chosen, place)
        place += 1
