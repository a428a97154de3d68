"""The best tour that compiled code meets, until the incumbent can be told."""

from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.jit.decorators import compiled, inner
from cspbench.priced.primal.local.route import LENGTH, SIZE, UNSERVED, Route
from cspbench.priced.primal.local.terrain import Terrain


class Record(NamedTuple):
    totals: Ints  # at SIZE, LENGTH and UNSERVED. The size is 0 until the others are beaten
    tour: Ints


def new_record(n: int, length: int, unserved: int) -> Record:
    record = Record(np.zeros(3, np.int64), np.empty(n, np.int64))
    record.totals[LENGTH], record.totals[UNSERVED] = length, unserved
    return record


@inner
def challenge(terrain: Terrain, route: Route, record: Record) -> None:
    """Let the route take the record, if it fits the budget, and serves more or as much for less."""
    length, more = route.totals[LENGTH], record.totals[UNSERVED] - route.totals[UNSERVED]
    if length <= terrain.budget and (more > 0 or (more == 0 and length < record.totals[LENGTH])):
        record.totals[LENGTH], record.totals[UNSERVED] = length, route.totals[UNSERVED]
        record.totals[SIZE] = _write_tour(route.link, record.tour)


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
