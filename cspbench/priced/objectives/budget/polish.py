"""The last tour under a budget: as short as it can be made, and with no stop for nothing."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import owners_of, take_lists
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, spare_visits, tour_length
from cspbench.priced.objectives.budget.moves import WEIGHT, budget_moves
from cspbench.priced.primal.annealer import step_effort
from cspbench.priced.primal.local.annealing import anneal, complete
from cspbench.priced.primal.local.best import tour_to_beat
from cspbench.priced.primal.local.data import tour_data
from cspbench.priced.primal.local.route import LENGTH, SIZE, empty_route

_HEAT = 0.05  # as a share of the mean edge
_EFFORT = 30_000


def polish(incumbent: Incumbent) -> None:
    """It loses no weight, and goes on past the deadline."""
    network = incumbent.objective.network
    if len(incumbent.tour) >= 3 and not len(network.clusters.item):
        _shorten(network, incumbent)
    tour = incumbent.tour
    while len(tour) > 1 and (place := _idle_place(network, tour)) is not None:
        tour = np.delete(tour, place)
    if len(tour):
        incumbent.keep(tour, tour_length(network, tour))


def _shorten(network: Network, incumbent: Incumbent) -> None:
    """Anneal while only the sets that are served have a weight, and no length is worth one."""
    tour, n = incumbent.tour, len(network.costs)
    is_served = spare_visits(network, tour)[: network.missable] >= 0
    moves = budget_moves(is_served.astype(np.int64), len(network.demands), incumbent.most_cost)
    moves.prices[WEIGHT] = 2 * incumbent.most_cost + 1
    data = tour_data(network, moves, incumbent.most_cost)
    steps = int(_EFFORT / step_effort(data))
    route, appeal = empty_route(data), np.ones(n)
    to_beat = tour_to_beat(n, incumbent.length, 0)
    complete(data, route, tour, appeal, 0)
    anneal(data, route, appeal, np.linspace(_HEAT * incumbent.mean_edge, 0, steps), to_beat, 0)
    if size := to_beat.totals[SIZE]:
        incumbent.keep(to_beat.tour[:size], int(to_beat.totals[LENGTH]))


def _idle_place(network: Network, tour: Ints) -> int | None:
    """Return the place of a stop that nobody needs and that is no short cut, if there is one."""
    before, after, costs = np.roll(tour, 1), np.roll(tour, -1), network.costs
    savings = costs[before, tour] + costs[tour, after] - costs[before, after] + network.fees[tour]
    sets = take_lists(network.sets_at, tour)
    savings[owners_of(sets)[spare_visits(network, tour)[sets.item] == 0]] = -1
    return int(savings.argmax()) if savings.max() >= 0 else None
