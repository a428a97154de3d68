"""What the threads of one search share."""

from cspbench.priced.incumbent import Incumbent
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.frontier import Frontier


class SearchTree:
    def __init__(self, incumbent: Incumbent) -> None:
        self.network, self.incumbent = incumbent.objective.network, incumbent
        self.frontier, self.brancher = Frontier(incumbent), Brancher(self.network, incumbent)
