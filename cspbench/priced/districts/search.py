"""The search in one district, a node at a time."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.graphs.support import Edges
from cspbench.priced.districts.inheritance import Renumbering
from cspbench.priced.districts.plan import Plan
from cspbench.priced.lp.engines import relaxation_from
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import rank_along
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.search import Search
from cspbench.priced.tree.shared import Tree
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import tour_cost

_SHARE = 0.15  # of the effort, for tours, which here only help to close nodes


class DistrictSearch(Search):
    def __init__(
        self, whole: Tree, plan: Plan, number: int, rng: np.random.Generator, keep_proof: bool
    ) -> None:
        self.district, self._legacy = plan.districts[number], plan.legacies[number]
        self._numbers = Renumbering(whole.network, self.district)
        network, problem = self._numbers.network, self.district.problem
        incumbent, self._unit = whole.incumbent.for_part(network), plan.unit
        if (short := best_short_tour(problem)) is not None:
            incumbent.keep(np.array(short), tour_cost(problem, short))
        heuristic = Heuristic(network, rng, incumbent)
        visits = self._numbers.place[whole.incumbent.tour].tolist()
        heuristic.start_from(np.array([*dict.fromkeys(visits)]))  # the outside only once
        rank = rank_along(network, incumbent.tour)
        super().__init__(Tree(network, incumbent), heuristic, rank, rng, keep_proof)

    @property
    def gap(self) -> int:
        return self._incumbent.objective - self._frontier.lower_bound

    def advance(self, edges: Edges, x: Floats) -> None:
        """Process the next node. The root goes on from the whole map's LP, with these columns."""
        if self.bounder.root_value is not None:
            self.take_node()
            return
        (cuts, multipliers), ends = self._legacy, self._numbers.place[edges]
        cuts, duals = [*map(self._numbers.cut, cuts)], multipliers / self._unit
        tour = self._incumbent.tour
        relaxation = relaxation_from(self._network, tour, self._rank, ends, x, cuts, duals)
        self._process(self._frontier.root, relaxation)

    def _share_for_tours(self, relaxation: Relaxation) -> float:
        return _SHARE
