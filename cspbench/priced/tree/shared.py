"""What the threads of one search share."""

from cspbench.priced.incumbent import Incumbent
from cspbench.priced.network import Network
from cspbench.priced.tree.branching import Brancher
from cspbench.priced.tree.frontier import Frontier


class Tree:
    def __init__(self, network: Network, incumbent: Incumbent) -> None:
        self.network, self.incumbent = network, incumbent
        self.frontier, self.brancher = Frontier(incumbent), Brancher(network, incumbent)
