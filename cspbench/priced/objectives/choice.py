"""The class for each objective that a problem can have."""

from cspbench.priced.objectives.budget.objective import PricedBudget
from cspbench.priced.objectives.cost import PricedCost
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.objectives.walking.objective import PricedWalking
from cspbench.problem.budget import UnservedWeight
from cspbench.problem.model import Problem
from cspbench.problem.objective import Cost
from cspbench.problem.walking import CostAndWalks

OBJECTIVES: dict[str, type[PricedObjective]] = {
    Cost.name: PricedCost,
    UnservedWeight.name: PricedBudget,
    CostAndWalks.name: PricedWalking,
}


def objective_of(problem: Problem) -> PricedObjective:
    return OBJECTIVES[problem.objective.name].of(problem)
