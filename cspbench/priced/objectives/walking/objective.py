"""The cost of the drive and the walks. Each nested set has a column m, which costs its price."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.graphs.lists import invert_lists, minimal_sets
from cspbench.graphs.support import Support
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, Sets, build_network, every_set
from cspbench.priced.objectives.interface import PricedObjective, Ratio
from cspbench.priced.objectives.walking.moves import WalkingMoves, walking_moves
from cspbench.priced.objectives.walking.nested import NestedSets
from cspbench.priced.primal.annealer import Annealer
from cspbench.priced.primal.local.data import TourData, tour_data
from cspbench.problem.cycles import as_cycles
from cspbench.problem.model import Problem
from cspbench.problem.rates import list_walks, with_rates
from cspbench.problem.walking import WalkLists
from cspbench.proof.units import SCALE

# The most that is added to twice a depth. The LP shuns whole areas where walks look too cheap, so
# its point is followed less far than a tour.
_FIRST_DEPTH, _GROWTH = 100, 8


class _Walking(NamedTuple):
    """What stays the same at any depths."""

    walks: WalkLists
    network: Network  # with only the sets that every tour visits
    nested: NestedSets
    moves: WalkingMoves


class PricedWalking(PricedObjective):
    """The LP counts the walks beyond each walker's shortest."""

    grows = True

    def __init__(self, walking: _Walking, depths: Ints) -> None:
        self._walking, self._depths, plain = walking, depths, walking.network
        nearest, self._prices, self._deepest = walking.nested.listed(depths)
        sets = nearest.then(Sets(plain.sets, plain.demands, plain.origins, plain.owners))
        super().__init__(
            plain._replace(
                sets=sets.members,
                missable=len(self._prices),
                demands=sets.demands,
                origins=sets.origins,
                owners=sets.owners,
                sets_at=invert_lists(sets.members, len(plain.costs)),
            )
        )
        self.least, self.miss_costs = walking.walks.extremes()[0], self._prices.astype(float)

    @classmethod
    def of(cls, problem: Problem) -> "PricedWalking":
        """At first no nested set is listed."""
        cycles, walks = as_cycles(problem), problem.walks
        assert walks is not None
        sets = every_set(problem, cycles)
        is_chosen = minimal_sets(sets.members, sets.demands, problem.stops)
        # A missing road must cost more than any tour does with its walks.
        cycles = cycles._replace(most_cost=problem.objective.worst(cycles.most_cost))
        network = build_network(problem, cycles, sets.take(np.flatnonzero(is_chosen)))
        nested = NestedSets(walks, problem.required)
        moves = walking_moves(nested.lists, nested.costs, nested.ranks, problem.stops)
        return cls(_Walking(walks, network, nested, moves), np.zeros_like(walks.walkers))

    @staticmethod
    def sample(plain: Problem) -> Problem:
        walks = list_walks(plain, [(slice(0, plain.stops), plain.costs.astype(float))])
        return with_rates(replace(plain, required=(0,)), walks, 1, 1)

    def value(self, tour: Ints, length: int) -> int:
        walks = self._walking.walks
        return length + int(walks.costs[walks.taken(tour)].sum())

    def penalty(self, value: int, length: int) -> int:
        return value - length

    def tour_data(self, network: Network) -> TourData:
        """The moves know the walks themselves, and need no nested set."""
        plain = self._walking.network._replace(costs=network.costs, neighbours=network.neighbours)
        return tour_data(plain, self._walking.moves)

    def annealer(self, rng: np.random.Generator, incumbent: Incumbent) -> Annealer:
        annealer, network = Annealer(rng, incumbent), self.network
        annealer.step_effort += 10 + self._depths.sum() / len(network.costs)
        return annealer

    def most_cost(self, best: int) -> int:
        return best - 1 - self.least

    def bounds(self, twice_bound: int, penalties: Ints, target: int) -> tuple[int, Ratio]:
        """A set is taken for missed if its penalty is above its price."""
        over = penalties // SCALE >= self._prices
        twice_bound -= 2 * (sum(penalties[over].tolist()) - SCALE * int(self._prices[over].sum()))
        return twice_bound, (twice_bound + 2 * SCALE * self.least, 2 * SCALE)

    def grown(self, tour: Ints, point: Support | None, slight: float) -> "PricedWalking | None":
        nested, depths = self._walking.nested, self._depths
        y = np.bincount(tour, minlength=len(self.network.costs)).astype(float)
        wanted = nested.shortfall(depths, y, np.zeros(len(depths)))[1].clip(
            max=2 * depths + _FIRST_DEPTH
        )
        if point is not None:
            missed = np.append(point.missed, 0)[self._deepest]
            lost, for_the_point = nested.shortfall(depths, point.y, missed)
            if lost <= slight:
                return None
            wanted = np.maximum(wanted, for_the_point.clip(max=2 * depths + _GROWTH))
        return PricedWalking(self._walking, wanted) if (wanted > depths).any() else None
