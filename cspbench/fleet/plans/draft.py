"""A plan in the making, which may break the limits at a price."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from cspbench.arrays import Bools, Floats, Ints
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.jit.decorators import inlined, inner
from cspbench.priced.network import nearest_first
from cspbench.problem.model import NO_ROAD

STOPS, COST, ROADS, SEATS = LIMITS = range(4)  # the places in `Draft.faults` and `Draft.prices`

_FAR = 1 << 40
_NEAR = 12  # roads from each stop, along which the detour past a missing road is estimated


class Draft(NamedTuple):
    """The depot stands before each round of `tour`, and at its end.

    While a vehicle is free, the last round is empty.
    """

    legs: Floats  # with the fee at the end; where no road leads, an estimate of the detour
    legs_into: Floats  # its transpose
    neighbours: Ints  # of each stop, the nearest first
    tour: Ints
    size: Ints  # its one entry counts those of `tour`
    place_of: Ints  # each visited stop
    round_starts: Ints  # the places of the depot
    places: Ints  # room to list some
    round_at: Ints  # the round of the leg from each place in the tour
    leg_at: Floats  # and its cost
    # Looking a leg up in a large table is slow, so each stop keeps the last that left it.
    next_stop: Ints
    next_leg: Floats
    lacks_road: Bools
    stop_counts: Ints  # of each round
    spent: Floats  # and its cost
    is_visited: Bools
    lacking: Ints  # each set's demand, less its visits
    faults: Floats  # by how much each limit is broken
    prices: Floats  # of a unit of that
    random: NDArray[np.uint64]


def empty_draft(network: RoundNetwork, rng: np.random.Generator) -> Draft:
    n, legs = len(network.stops), _estimated_legs(network)
    far = float((legs[DEPOT] + legs[:, DEPOT]).max()) + 1
    return Draft(
        legs=legs,
        legs_into=legs.T.copy(),
        neighbours=nearest_first(np.minimum(legs, legs.T).clip(max=_FAR).astype(np.int64)),
        tour=np.zeros(2 * n + 2, np.int64),
        place_of=np.zeros(n, np.int64),
        round_starts=np.zeros(n + 2, np.int64),
        places=np.zeros(4 * n + 4, np.int64),
        size=np.ones(1, np.int64),
        round_at=np.zeros(2 * n + 2, np.int64),
        leg_at=np.zeros(2 * n + 2),
        next_stop=np.full(n, -1),
        next_leg=np.zeros(n),
        lacks_road=np.zeros(n, bool),
        stop_counts=np.zeros(n + 1, np.int64),
        spent=np.zeros(n + 1),
        is_visited=np.zeros(n, bool),
        lacking=network.demands.copy(),
        faults=np.zeros(len(LIMITS)),
        prices=np.array([far, 10.0, far / 10, far]),
        random=rng.integers(1, 2**63, 1, np.uint64),
    )


def _estimated_legs(network: RoundNetwork) -> Floats:
    is_missing = network.costs == NO_ROAD
    legs = (network.costs + network.fees).astype(float)
    if is_missing.any():
        legs[is_missing] = np.inf
        n, count = len(legs), min(_NEAR, len(legs))
        heads = np.argpartition(legs, count - 1, axis=1)[:, :count].ravel()
        tails = np.repeat(np.arange(n), count)
        roads = csr_array((legs[tails, heads], (tails.astype(np.int32), heads.astype(np.int32))))
        roads.resize(n, n)
        past_depot = network.homeward[:, None] + (network.outward + network.fees).astype(float)
        legs = np.where(is_missing, np.minimum(dijkstra(roads), past_depot), legs)
    legs[DEPOT, DEPOT] = 0
    return legs


@inlined
def uniform(draft: Draft) -> float:
    """Draw from [0, 1), by Marsaglia's xorshift."""
    state = draft.random[0]
    state ^= state << np.uint64(13)
    state ^= state >> np.uint64(7)
    state ^= state << np.uint64(17)
    draft.random[0] = state
    return float(state >> np.uint64(11)) / 2.0**53


@inlined
def below(draft: Draft, count: int) -> int:
    return int(uniform(draft) * count)


@inner
def mark(network: RoundNetwork, draft: Draft, stop: int, change: int) -> None:
    """Count a visit, with the change 1, or take it back, with −1."""
    draft.is_visited[stop] = change > 0
    for entry in range(network.sets_at.start[stop], network.sets_at.start[stop + 1]):
        draft.lacking[network.sets_at.item[entry]] -= change


@inlined
def list_unmet(draft: Draft, unmet: Ints) -> int:
    """List each set once for each visit that it lacks, and return the length of the list."""
    count = 0
    for wanted in range(len(draft.lacking)):
        for _ in range(draft.lacking[wanted]):
            unmet[count] = wanted
            count += 1
    return count


@inner
def insert(network: RoundNetwork, draft: Draft, stop: int, after: int) -> None:
    for place in range(draft.size[0], after + 1, -1):
        draft.tour[place] = draft.tour[place - 1]
    draft.tour[after + 1] = stop
    draft.size[0] += 1
    mark(network, draft, stop, 1)
    settle(network, draft)


@inner
def settle(network: RoundNetwork, draft: Draft) -> float:
    """Close the gaps of unvisited stops and empty rounds, and return the cost with penalties."""
    tour, size, rounds, total = draft.tour, 1, 0, 0.0
    count, spent, extra_stops, extra_cost, missing = 0, 0.0, 0, 0.0, 0
    for place in range(1, draft.size[0]):
        last, stop = tour[size - 1], tour[place]
        if last == DEPOT if stop == DEPOT else not draft.is_visited[stop]:
            continue
        if draft.next_stop[last] != stop:
            draft.next_stop[last], draft.next_leg[last] = stop, draft.legs[last, stop]
            draft.lacks_road[last] = network.costs[last, stop] == NO_ROAD
        leg = draft.next_leg[last]
        tour[size], draft.round_at[size - 1], draft.leg_at[size - 1] = stop, rounds, leg
        draft.place_of[stop] = draft.round_starts[rounds + 1] = size
        size, count, spent = size + 1, count + (stop != DEPOT), spent + leg
        missing += draft.lacks_road[last]
        if stop == DEPOT:
            draft.stop_counts[rounds], draft.spent[rounds] = count, spent
            extra_stops += max(count - network.max_stops, 0)
            extra_cost += max(spent - network.max_cost, 0.0)
            rounds, total, count, spent = rounds + 1, total + spent, 0, 0.0
    if rounds < network.vehicles:
        tour[size], draft.round_at[size - 1], draft.leg_at[size - 1] = DEPOT, rounds, 0.0
        draft.stop_counts[rounds], draft.spent[rounds] = 0, 0.0
        draft.round_starts[rounds + 1] = size
        size += 1
    draft.size[0] = size
    draft.faults[STOPS], draft.faults[COST], draft.faults[ROADS] = extra_stops, extra_cost, missing
    for kind in range(len(draft.faults)):
        total += draft.faults[kind] * draft.prices[kind]
    return total
