"""The objective that weighs the drive against the walks, as in the ring star problem."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.problem.objective import Digest, Objective, Partners, Ranked, serving_all

if TYPE_CHECKING:
    from cspbench.problem.model import Problem


class WalkLists(NamedTuple):
    """Vertex v may walk to `stops[start[v]:start[v + 1]]`, which are nearest first.

    They are its whole cover set, and its demand is 1. A vertex whose walk does not count has none.
    """

    start: Ints
    stops: Ints
    distances: Floats  # in the unit of the reach
    costs: Ints  # with the rate and the weight, in units of 10^−decimals
    rates: tuple[int, int]  # in those, of a unit of the problem's travel and of its visit costs
    decimals: int

    @property
    def walkers(self) -> Ints:
        return np.flatnonzero(np.diff(self.start))

    def taken(self, tour: Sequence[int] | Ints) -> Ints:
        """Return the place of each walker's nearest stop on a tour that serves them all."""
        visited = np.flatnonzero(np.isin(self.stops, tour, kind="table"))
        return visited[visited.searchsorted(self.start[self.walkers])]

    def extremes(self) -> tuple[int, int]:
        """Return the cost if all take their shortest walk, and if all take their longest."""
        places = self.start[self.walkers], self.start[self.walkers + 1] - 1
        return sum(self.costs[places[0]].tolist()), sum(self.costs[places[1]].tolist())


class CostAndWalks(Objective):
    name, noun, unit, serves_all = "cost_and_walks", "cost of drive and walks", "cost", True

    def __init__(self, problem: "Problem", walks: WalkLists) -> None:
        super().__init__(problem)
        self.walks, self.rates = walks, walks.rates

    @property
    def decimals(self) -> int:
        return self.walks.decimals

    def value(self, tour: Sequence[int], cost: int) -> int:
        visits = int(self._problem.visit_costs[np.asarray(tour)].sum())
        walking = sum(self.walks.costs[self.walks.taken(tour)].tolist())
        return self.rates[0] * (cost - visits) + self.rates[1] * visits + int(walking)

    def worst(self, most_cost: int) -> int:
        return most_cost + self.walks.extremes()[1]

    def short_tours(self, starts: Sequence[int], partners: Partners) -> Iterator[Ranked]:
        walks, fees, sizes = self.walks, self._problem.visit_costs, np.diff(self.walks.start)
        for first, others, costs in serving_all(self._problem, starts, partners):
            # Who cannot walk to the first stop counts with their longest walk, until the second.
            alone = np.zeros(len(sizes), np.int64)
            alone[walks.walkers] = walks.costs[walks.start[walks.walkers + 1] - 1]
            places = np.flatnonzero(walks.stops == first)
            alone[walks.start.searchsorted(places, "right") - 1] = walks.costs[places]
            saved = np.zeros(len(fees), np.int64)
            np.add.at(saved, walks.stops, (alone.repeat(sizes) - walks.costs).clip(0))
            visits = fees[first] + fees[others] * (others != first)
            driven = self.rates[0] * (costs - visits) + self.rates[1] * visits
            best = np.lexsort((costs, driven - saved[others]))[0]
            tour = list(dict.fromkeys((first, int(others[best]))))
            value = int(driven[best] + alone.sum() - saved[others[best]])
            yield value, int(costs[best]), len(tour), tour

    def walked(self, tour: Sequence[int]) -> tuple[Floats, Floats]:
        """Return how far each walker goes, and their weights in the user's units."""
        weights = self._problem.weights[self.walks.walkers] / 10.0**self._problem.weight_decimals
        return self.walks.distances[self.walks.taken(tour)], weights

    def digests(self) -> list[Digest]:
        walks, (travel, visits) = self.walks, self.rates
        return [
            (f"walks {walks.decimals} {travel} {visits}", walks.start, walks.stops, walks.costs)
        ]
