"""The last tour under a budget: as short as it can be made, and with no stop for nothing."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import owners_of, take_lists
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, spare_visits, tour_length
from cspbench.priced.primal.annealer import step_effort
from cspbench.priced.primal.local.annealing import anneal, complete
from cspbench.priced.primal.local.record import new_record
from cspbench.priced.primal.local.route import LENGTH, SIZE, empty_route
from cspbench.priced.primal.local.terrain import WEIGHT, terrain_of

_HEAT = 0.05  # as a share of the mean edge


def polish(network: Network, incumbent: Incumbent, effort: float) -> None:
    if len(incumbent.tour) >= 3 and effort:
        _shorten(network, incumbent, int(effort / step_effort(network)))
    tour = incumbent.tour
    while len(tour) > 1 and (place := _idle_place(network, tour)) is not None:
        tour = np.delete(tour, place)
    if len(tour):
        incumbent.keep(tour, tour_length(network, tour))


def _shorten(network: Network, incumbent: Incumbent, steps: int) -> None:
    """Anneal while only the sets that are served have a weight, and no length is worth one."""
    tour, n = incumbent.tour, len(network.costs)
    is_served = spare_visits(network, tour)[: len(network.weights)] >= 0
    terrain = terrain_of(network._replace(weights=is_served.astype(np.int64)))
    terrain.prices[WEIGHT] = 2 * network.budget + 1
    route, appeal = empty_route(terrain, network.demands), np.ones(n)
    record = new_record(n, incumbent.length, 0)
    complete(terrain, route, tour, appeal, 0)
    anneal(terrain, route, appeal, np.linspace(_HEAT * incumbent.mean_edge, 0, steps), record, 0)
    if size := record.totals[SIZE]:
        incumbent.keep(record.tour[:size], int(record.totals[LENGTH]))


def _idle_place(network: Network, tour: Ints) -> int | None:
    """Return the place of a stop that nobody needs and that is no short cut, if there is one."""
    before, after, costs = np.roll(tour, 1), np.roll(tour, -1), network.costs
    savings = costs[before, tour] + costs[tour, after] - costs[before, after] + network.fees[tour]
    sets = take_lists(network.sets_at, tour)
    savings[owners_of(sets)[spare_visits(network, tour)[sets.item] == 0]] = -1
    return int(savings.argmax()) if savings.max() >= 0 else None
