"""The weight that a tour within a budget leaves unserved.

The LP still minimises the cost, but must leave less weight unserved than the best tour does. So a
node is closed once that costs too much, and the steps and the cuts carry over.
"""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.contract import Outcome
from cspbench.graphs.support import Edges, Support
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network, build_network, every_set, spare_visits
from cspbench.priced.objectives.budget.annealer import BudgetAnnealer
from cspbench.priced.objectives.budget.cuts import heavy_regions, waived_covers
from cspbench.priced.objectives.budget.knapsack import Knapsack
from cspbench.priced.objectives.budget.moves import budget_moves
from cspbench.priced.objectives.budget.polish import polish
from cspbench.priced.objectives.budget.rows import WeightRows
from cspbench.priced.objectives.cost import PricedCost
from cspbench.priced.objectives.interface import Implied, PricedObjective, Ratio, SearchAgain
from cspbench.priced.primal.local.data import TourData, tour_data
from cspbench.problem.cycles import as_cycles, first_alike
from cspbench.problem.model import Problem
from cspbench.problem.objective import Cost
from cspbench.problem.tour import tour_cost
from cspbench.proof.units import SCALE


class PricedBudget(PricedObjective):
    """Each set that may be missed has a weight. Those of one stop come last."""

    also_uses = (Cost.name,)

    def __init__(
        self, problem: Problem, network: Network, budget: int, weights: Ints, lost: int
    ) -> None:
        """No cycle can serve the `lost` weight."""
        super().__init__(network)
        self._problem, self._budget, self._weights, self._lost = problem, budget, weights, lost
        self.least, self.past_any = lost, lost + int(weights.sum()) + 1
        self._rows = WeightRows(network, weights)
        self.miss_costs = np.zeros(self._rows.columns)
        self.rows, self.row_scales = self._rows.cuts, self._rows.scales

    @classmethod
    def of(cls, problem: Problem) -> "PricedBudget":
        """Keep one of each kind of vertex that a tour may serve or not, and the required stops."""
        assert problem.budget is not None
        cycles, weights = as_cycles(problem), np.zeros(problem.n, np.int64)
        np.add.at(weights, first_alike(problem, cycles.usable), problem.weights)
        sets = every_set(problem, cycles)
        sizes = np.diff(sets.members.start)[: problem.n]
        is_lost = sizes < problem.demands
        is_sure = problem.covers[list(problem.required)].sum(axis=0) >= problem.demands
        at_stake = np.flatnonzero((weights > 0) & ~is_lost & ~is_sure)
        at_stake = at_stake[np.argsort(sizes[at_stake] == 1, kind="stable")]
        chosen = sets.take(np.append(at_stake, np.arange(problem.n, len(sets.demands))))
        network = build_network(problem, cycles, chosen, len(at_stake))
        budget = min(problem.budget, cycles.most_cost)
        return cls(problem, network, budget, weights[at_stake], int(weights[is_lost].sum()))

    @staticmethod
    def sample(plain: Problem) -> Problem:
        return replace(plain, required=(0,), budget=200)

    def value(self, tour: Ints, length: int) -> int:
        return self._unserved(tour)

    def penalty(self, value: int, length: int) -> int:
        return self.target(value + 1) - self._lost

    def tour_data(self, network: Network) -> TourData:
        moves = budget_moves(self._weights, len(network.demands), self._budget)
        return tour_data(network, moves, self._budget)

    def annealer(self, rng: np.random.Generator, incumbent: Incumbent) -> BudgetAnnealer:
        return BudgetAnnealer(rng, incumbent)

    def most_cost(self, best: int) -> int:
        return self._budget

    def target(self, best: int) -> int:
        """The weight that may go unserved."""
        return best - 1

    def sides(self, target: int, live: Edges | None) -> list[float]:
        return self._rows.sides(target - self._lost, live)

    def in_place_of_rows(self, duals: Floats, live: Edges | None) -> Implied | None:
        return self._rows.implied(duals, live)

    def urgent_regions(self, y: Floats, live: Edges) -> list[tuple[int, ...]]:
        return self._rows.undecided(y, live)

    def bounds(self, twice_bound: int, penalties: Ints, target: int) -> tuple[int, Ratio]:
        """The second is the weight that must be missed to keep the budget."""
        knapsack, excess = (
            Knapsack(penalties, self._weights),
            twice_bound - 2 * SCALE * self._budget,
        )
        weight, unit = knapsack.least_weight(-(-excess // 2)) or (int(self._weights.sum()) + 1, 1)
        twice_bound -= 2 * knapsack.most(max(0, target - self._lost))
        return twice_bound, (weight + self._lost * unit, unit)

    def gap_in_cost(self, best: int, bound: int, lp_value: float) -> float:
        return self.most_cost(best) - lp_value

    def separate(
        self, required: Requirements, point: Support, best: int, least: float
    ) -> list[Cut]:
        def misses_too_much(stops: Ints) -> bool:
            return self._unserved(stops) > self.target(best)

        waived = waived_covers(required, point, least)
        return waived + heavy_regions(misses_too_much, required, point, least)

    def conclude(
        self, incumbent: Incumbent, is_proved: bool, search_again: SearchAgain
    ) -> dict[str, Any]:
        polish(incumbent)
        is_shortest = is_proved and (
            incumbent.value < self._lost or search_again(self._serving_as_much(incumbent))
        )
        if is_proved:
            polish(incumbent)
        return {"shortest_proved": is_shortest}

    def why_no_tour(self, solve: Callable[[Problem], Outcome]) -> str | None:
        """If a tour would exist with more to spend, say how much would do."""
        problem = self._problem
        assert problem.budget is not None
        unlimited = replace(problem, budget=None, demands=np.zeros_like(problem.demands))
        if (outcome := solve(unlimited)).lb == math.inf:
            return None
        what = "the required stops" if problem.required else "any visit"
        fault = f"the budget of {problem.in_user_units(problem.budget)} is below the cost of {what}"
        if outcome.tour is None:
            return fault
        return f"{fault}; {problem.in_user_units(tour_cost(problem, outcome.tour))} would do"

    def _unserved(self, stops: Ints) -> int:
        is_missed = spare_visits(self.network, stops)[: len(self._weights)] < 0
        return self._lost + int(self._weights[is_missed].sum())

    def _serving_as_much(self, incumbent: Incumbent) -> PricedObjective:
        problem, network = self._problem, self.network
        if incumbent.value > self._lost or problem.exactly_once:
            return _Shortest(self, incumbent)
        # No set may be missed, and the plain objective has stronger cuts for that.
        demands, owners = np.zeros_like(problem.demands), network.owners[: network.missable]
        demands[owners] = problem.demands[owners]
        return PricedCost.of(replace(problem, budget=None, demands=demands))


class _Shortest(PricedBudget):
    """The cost of a tour that leaves no more unserved than one that is known."""

    def __init__(self, first: PricedBudget, known: Incumbent) -> None:
        super().__init__(first._problem, first.network, known.length, first._weights, first._lost)
        self.least, self._most_unserved = 0, known.value
        self.past_any = max(self.past_any, self.network.no_road)

    def value(self, tour: Ints, length: int) -> int:
        return length if self._unserved(tour) <= self._most_unserved else self.past_any + 1

    def most_cost(self, best: int) -> int:
        return best - 1

    def target(self, best: int) -> int:
        return self._most_unserved

    def bounds(self, twice_bound: int, penalties: Ints, target: int) -> tuple[int, Ratio]:
        twice_bound -= 2 * Knapsack(penalties, self._weights).most(target - self._lost)
        return twice_bound, (twice_bound, 2 * SCALE)
