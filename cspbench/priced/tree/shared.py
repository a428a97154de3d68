"""What the threads of one search share."""

from cspbench.priced.incumbent import Incumbent
from cspbench.priced.objectives.interface import PricedObjective
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.frontier import Frontier


class SearchTree:
    """A search that has ended in order to start again leaves the objective for that in `sequel`."""

    def __init__(self, incumbent: Incumbent) -> None:
        self.network, self.incumbent = incumbent.objective.network, incumbent
        self.frontier, self.brancher = Frontier(incumbent), Brancher(self.network, incumbent)
        self.sequel: PricedObjective | None = None
