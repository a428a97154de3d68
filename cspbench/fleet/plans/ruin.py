"""Taking stops out of a draft, and cutting and rejoining its rounds."""

import numpy as np

from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.plans.draft import Draft, below, mark, settle, uniform
from cspbench.jit.decorators import inner

_MOST_STRINGS, _LONGEST_STRING = 4, 10
_CHANCE_TO_REJOIN = 0.15


@inner
def ruin(network: RoundNetwork, draft: Draft) -> None:
    """Remove a few strings of stops near one place, after Christiaens and Vanden Berghe."""
    tour, centre = draft.tour, draft.tour[below(draft, draft.size[0])]
    if centre == DEPOT:
        centre = below(draft, len(draft.is_visited))
    elif uniform(draft) < _CHANCE_TO_REJOIN:
        _rejoin(draft, centre)
        settle(network, draft)
    longest, spared = 1 + below(draft, _LONGEST_STRING), -1
    for _ in range(1 + below(draft, _MOST_STRINGS)):
        nearest, least = -1, np.inf
        for place in range(draft.size[0] - 1):
            stop = tour[place]
            if draft.is_visited[stop] and draft.round_at[place] != spared:
                distance = min(draft.legs[centre, stop], draft.legs_into[centre, stop])
                if distance < least:
                    nearest, least = place, distance
        spared = -1
        if nearest >= 0:
            own = draft.round_at[nearest]
            length = 1 + below(draft, min(longest, draft.stop_counts[own]))
            first = nearest - below(draft, length)
            for place in range(max(first, 0), min(first + length, draft.size[0] - 1)):
                if draft.round_at[place] == own and draft.is_visited[tour[place]]:
                    mark(network, draft, tour[place], -1)
            if uniform(draft) < 0.7:
                spared = own
    settle(network, draft)


@inner
def _rejoin(draft: Draft, centre: int) -> None:
    """Cut the leg from a stop and another near it, and join the ends the other way.

    Within a round that turns a stretch about. Two rounds swap their tails.
    """
    tour, legs, here = draft.tour, draft.legs, 0
    while tour[here] != centre:
        here += 1
    there, least = here, np.inf
    for place in range(draft.size[0] - 1):
        a, b, c, d = centre, tour[here + 1], tour[place], tour[place + 1]
        is_within = draft.round_at[place] == draft.round_at[here]
        added = legs[a, c] + legs[b, d] if is_within else legs[a, d] + legs[c, b]
        change = added * (1 + uniform(draft)) - legs[c, d]
        if abs(place - here) > 1 and change < least:
            there, least = place, change
    first, second = min(here, there) + 1, max(here, there) + 1
    if draft.round_at[first - 1] == draft.round_at[second - 1]:
        _reverse(draft, first, second)
        return
    first_end, second_end = first, second
    while tour[first_end] != DEPOT:
        first_end += 1
    while tour[second_end] != DEPOT:
        second_end += 1
    _reverse(draft, first, first_end)
    _reverse(draft, first_end, second)
    _reverse(draft, second, second_end)
    _reverse(draft, first, second_end)


@inner
def _reverse(draft: Draft, start: int, end: int) -> None:
    tour = draft.tour
    for step in range((end - start) // 2):
        tour[start + step], tour[end - 1 - step] = tour[end - 1 - step], tour[start + step]
