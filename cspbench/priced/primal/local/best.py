"""The best tour that compiled code meets, until the incumbent can be told."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.primal.local.data import TourData, by_objective
from cspbench.priced.primal.local.route import LENGTH, PENALTY, SIZE, Route


class BestTour(NamedTuple):
    totals: Ints  # at SIZE, LENGTH and PENALTY. The size is 0 until the others are beaten
    tour: Ints


def tour_to_beat(n: int, length: int, penalty: int) -> BestTour:
    to_beat = BestTour(np.zeros(3, np.int64), np.empty(n, np.int64))
    to_beat.totals[LENGTH], to_beat.totals[PENALTY] = length, penalty
    return to_beat


@inner
def challenge(data: TourData, route: Route, to_beat: BestTour) -> None:
    """Keep the route if it is admitted, and better."""
    length = route.totals[LENGTH]
    if length <= data.most_length and beats(data, route.totals, to_beat.totals):
        to_beat.totals[LENGTH], to_beat.totals[PENALTY] = length, route.totals[PENALTY]
        to_beat.totals[SIZE] = _write_tour(route.link, to_beat.tour)


@by_objective(inline=True)
def beats(data: TourData, ours: Ints, theirs: Ints) -> bool:
    return bool(ours[LENGTH] + ours[PENALTY] < theirs[LENGTH] + theirs[PENALTY])


@inner
def _write_tour(link: Ints, order: Ints) -> int:
    first = 0
    while link[first, 0] < 0:
        first += 1
    order[0], size = first, 1
    while link[order[size - 1], 0] != first:
        order[size], size = link[order[size - 1], 0], size + 1
    return size


@compiled
def tour_of(link: Ints) -> Ints:
    order = np.empty(len(link), np.int64)
    return order[: _write_tour(link, order)]
