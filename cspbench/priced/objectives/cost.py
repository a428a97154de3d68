"""The plain objective: the cost of a tour that visits every set as it demands."""

from collections.abc import Set

import numpy as np

from cspbench.graphs.lists import minimal_sets
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, SetName, build_network, every_set, set_names
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.primal.annealer import Annealer
from cspbench.priced.primal.local.data import TourData, tour_data
from cspbench.problem.cycles import as_cycles
from cspbench.problem.model import Problem


class PricedCost(PricedObjective):
    comes_apart = True

    @classmethod
    def of(cls, problem: Problem, kept: Set[SetName] = frozenset()) -> "PricedCost":
        """Leave out each set whose demand follows from another's, unless it is to be `kept`."""
        cycles = as_cycles(problem)
        sets = every_set(problem, cycles)
        is_chosen = minimal_sets(sets.members, sets.demands, problem.stops)
        if kept:
            is_chosen |= [name in kept for name in set_names(sets)]
        return cls(build_network(problem, cycles, sets.take(np.flatnonzero(is_chosen))))

    @staticmethod
    def sample(plain: Problem) -> Problem:
        return plain

    def tour_data(self, network: Network) -> TourData:
        return tour_data(network)

    def annealer(self, rng: np.random.Generator, incumbent: Incumbent) -> Annealer:
        return Annealer(rng, incumbent)
