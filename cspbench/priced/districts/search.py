"""The search in one district, a node at a time."""

import numpy as np

from cspbench.arrays import Floats
from cspbench.graphs.support import Edges
from cspbench.priced.districts.inheritance import Renumbering
from cspbench.priced.districts.plan import DistrictPlan
from cspbench.priced.lp.engines import relaxation_from
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.network import rank_along
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.search import TreeSearch
from cspbench.priced.tree.shared import SearchTree
from cspbench.problem.short_tours import best_short_tour
from cspbench.problem.tour import tour_cost

_SHARE = 0.15  # of the effort, for tours, which here only help to close nodes


class DistrictSearch(TreeSearch):
    def __init__(
        self,
        whole: SearchTree,
        plan: DistrictPlan,
        number: int,
        rng: np.random.Generator,
        keep_proof: bool,
    ) -> None:
        self.district, self._legacy = plan.districts[number], plan.legacies[number]
        self._numbers = Renumbering(whole.network, self.district)
        objective, problem = self._numbers.objective, self.district.problem
        incumbent, self._unit = whole.incumbent.for_part(objective), plan.unit
        if (short := best_short_tour(problem)) is not None:
            incumbent.keep(np.array(short), tour_cost(problem, short))
        heuristic = Heuristic(rng, incumbent)
        visits = self._numbers.place[whole.incumbent.tour].tolist()
        heuristic.start_from(np.array([*dict.fromkeys(visits)]))  # the outside only once
        rank = rank_along(objective.network, incumbent.tour)
        super().__init__(SearchTree(incumbent), heuristic, rank, rng, keep_proof)

    @property
    def gap(self) -> int:
        return self._incumbent.value - self._frontier.lower_bound

    def advance(self, edges: Edges, x: Floats) -> None:
        """Process the next node. The root goes on from the whole map's LP, with these columns."""
        if self.bounder.root_value is not None:
            self.take_node()
            return
        (cuts, multipliers), ends = self._legacy, self._numbers.place[edges]
        cuts, duals = [*map(self._numbers.cut, cuts)], multipliers / self._unit
        objective, tour = self._incumbent.objective, self._incumbent.tour
        relaxation = relaxation_from(objective, tour, self._rank, ends, x, cuts, duals)
        self._process(self._frontier.root, relaxation)

    def _share_for_tours(self, relaxation: Relaxation) -> float:
        return _SHARE
