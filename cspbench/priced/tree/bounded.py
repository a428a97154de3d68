"""A search that gives up after so much effort."""

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.incumbent import OutOfTimeError
from cspbench.priced.lp.relaxation import Relaxation
from cspbench.priced.primal.heuristic import Heuristic
from cspbench.priced.tree.search import TreeSearch
from cspbench.priced.tree.shared import SearchTree

_SHARE = 0.1  # of the effort, for tours, since it starts from a good one


class BoundedSearch(TreeSearch):
    def __init__(self, tree: SearchTree, rank: Ints, rng: np.random.Generator, most: float) -> None:
        super().__init__(tree, Heuristic(rng, tree.incumbent), rank, rng, False)
        self._most = most

    def _share_for_tours(self, relaxation: Relaxation) -> float:
        return _SHARE

    def _take_stock(self, relaxation: Relaxation) -> None:
        super()._take_stock(relaxation)
        if self.whole_effort > self._most:
            raise OutOfTimeError
