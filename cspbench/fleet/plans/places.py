"""Where in a draft a stop goes best."""

import numpy as np

from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.plans.draft import COST, ROADS, SEATS, STOPS, Draft, uniform
from cspbench.fleet.plans.seating import Seating
from cspbench.jit.decorators import inlined, inner
from cspbench.problem.model import NO_ROAD

MANY_PLACES = 120  # away from the depot, past which only those near a stop are tried

_NEAR_VISITS = 8
_CHANCE_TO_OVERLOOK = 0.05


@inlined
def best_place(
    network: RoundNetwork,
    draft: Draft,
    stop: int,
    first: int,
    seating: Seating | None,
    stranded: int,
    elsewhere: float,
) -> tuple[int, float]:
    """Return the place after which to put it, from `first` on, and what that costs.

    With seats, `stranded` of those who wait there have no other stop left. Each other one for whom
    the round has no room is guessed to cost `elsewhere`.
    """
    tour, prices, best, least = draft.tour, draft.prices, first, np.inf
    for entry in range(_list_places(draft, stop, first)):
        place = draft.places[entry]
        a, b, own = tour[place], tour[place + 1], draft.round_at[place]
        extra = draft.legs_into[stop, a] + draft.legs[stop, b] - draft.leg_at[place]
        if extra >= least and draft.faults[ROADS] == 0:
            continue
        extra += prices[COST] * max(extra - max(network.max_cost - draft.spent[own], 0.0), 0.0)
        extra += prices[STOPS] * (draft.stop_counts[own] >= network.max_stops)
        extra += prices[ROADS] * more_missing(network, a, stop, b)
        if seating is not None:
            room, waiting = seating.room[own], seating.movable[DEPOT, stop]
            extra += prices[SEATS] * max(stranded - room, 0)
            extra += elsewhere * max(waiting - max(stranded, room), 0)
        if extra < least and (least == np.inf or uniform(draft) > _CHANCE_TO_OVERLOOK):
            best, least = place, extra
    return best, least


@inner
def _list_places(draft: Draft, stop: int, first: int) -> int:
    """List all from `first` on, or else those beside the depot and the nearest visits."""
    places, end = draft.places, draft.size[0] - 1
    rounds, count = draft.round_at[end - 1] + 1, 0
    if end - first - 2 * rounds <= MANY_PLACES:
        for place in range(first, end):
            places[place - first] = place
        return int(end - first)
    for other in draft.neighbours[stop]:
        if draft.is_visited[other]:
            places[count], places[count + 1] = draft.place_of[other] - 1, draft.place_of[other]
            count += 2
            if count == 2 * _NEAR_VISITS:
                break
    for own in range(rounds):
        places[count], places[count + 1] = draft.round_starts[own], draft.round_starts[own + 1] - 1
        count += 2
    return count


@inlined
def more_missing(network: RoundNetwork, a: int, stop: int, b: int) -> int:
    """Return how many more legs have no road if the stop is put between two others."""
    costs = network.costs
    added = int(costs[a, stop] == NO_ROAD) + int(costs[stop, b] == NO_ROAD)
    return added - int(costs[a, b] == NO_ROAD)
