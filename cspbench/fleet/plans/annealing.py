"""Simulated annealing over ruin and recreate."""

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.fleet.network import DEPOT, RoundNetwork
from cspbench.fleet.plans.draft import SEATS, Draft, mark, settle, uniform
from cspbench.fleet.plans.recreate import drop_spare_stops, pass_through, recreate
from cspbench.fleet.plans.refill import refill
from cspbench.fleet.plans.reseat import reseat, vacate
from cspbench.fleet.plans.ruin import ruin
from cspbench.fleet.plans.seating import Seating
from cspbench.jit.decorators import compiled, inner


@compiled
def anneal(
    network: RoundNetwork,
    draft: Draft,
    seating: Seating | None,
    steps: int,
    temperature: float,
    best: Ints,
    broken: Floats,
    scratch: Ints,
) -> int:
    """Take so many steps, and return the size of the best plan on the way, which is in `best`.

    `broken` gets the share of the steps after which the draft broke each limit.
    """
    kept, unmet = scratch[: len(draft.tour)], scratch[len(draft.tour) :]
    if seating is not None:
        settle(network, draft)
        vacate(draft, seating)
        reseat(draft, seating)
    current, least, best_size = settle(network, draft), np.inf, 0
    for wanted in range(len(draft.lacking)):
        if draft.lacking[wanted] > 0:
            current = np.inf
    for _ in range(steps):
        kept_size = _copy(draft.tour, draft.size[0], kept)
        unseated = draft.faults[SEATS]
        ruin(network, draft)
        if seating is None:
            recreate(network, draft, unmet)
        if seating is not None:
            refill(network, draft, seating, unmet)
        drop_spare_stops(network, draft, seating)
        size = draft.size[0]
        pass_through(network, draft)
        if seating is not None and draft.size[0] > size:
            reseat(draft, seating)
        cost = settle(network, draft)
        if cost < least and _keeps_the_limits(draft):
            least, best_size = cost, _copy(draft.tour, draft.size[0], best)
        if cost < current - temperature * np.log(1 - uniform(draft)):
            current = cost
        else:
            draft.faults[SEATS] = unseated  # The next step mends the seating itself.
            _restore(network, draft, kept, kept_size)
        for kind in range(len(broken)):
            broken[kind] += (draft.faults[kind] > 0) / steps
    return best_size


@inner
def _keeps_the_limits(draft: Draft) -> bool:
    total = 0.0
    for fault in draft.faults:
        total += fault
    return total == 0


@inner
def _copy(source: Ints, size: int, target: Ints) -> int:
    for place in range(size):
        target[place] = source[place]
    return size


@inner
def _restore(network: RoundNetwork, draft: Draft, tour: Ints, size: int) -> None:
    """Count again only the visits that differ."""
    for place in range(size):
        if tour[place] != DEPOT and not draft.is_visited[tour[place]]:
            mark(network, draft, tour[place], 1)
        draft.is_visited[tour[place]] = False
    for place in range(draft.size[0]):
        if draft.is_visited[draft.tour[place]]:
            mark(network, draft, draft.tour[place], -1)
    for place in range(size):
        draft.is_visited[tour[place]] = tour[place] != DEPOT
    draft.size[0] = _copy(tour, size, draft.tour)
    settle(network, draft)
