"""What all the LPs of one search have in common.

Each minimises the cost. Under a budget it must also leave less weight unserved than the best tour
does, so a node is closed once that costs too much. The steps and the cuts then carry over.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from cspbench.arrays import Ints
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.rows import Rows, pack
from cspbench.priced.network import NO_BUDGET, Network


def count_misses(network: Network) -> int:
    """Return how many sets have a column m. One that is a single stop is missed by 1 − y."""
    return int((np.diff(network.sets.start)[: len(network.weights)] > 1).sum())


@dataclass(frozen=True)
class Frame:
    """The columns and rows that never leave.

    Attributes:
        tolerance: On reduced costs.
        rank: Orders the vertices so that those that are close in it are close in fact.
    """

    network: Network
    tolerance: float
    rank: Ints

    @property
    def has_budget(self) -> bool:
        return self.network.budget != NO_BUDGET

    @cached_property
    def misses(self) -> int:
        return count_misses(self.network)

    @cached_property
    def standing(self) -> list[Cut]:
        """The row on the weight unserved, and then those that give a tour one direction."""
        network, n = self.network, len(self.network.costs)
        rows = []
        if self.has_budget:
            weights = network.weights.tolist()
            prizes = zip(weights[self.misses :], self._prized_stops, strict=True)
            rows.append(inequalities.served(n, weights[: self.misses], prizes))
        if network.is_directed:
            rows += [inequalities.flow(v, n + len(network.weights) + v) for v in range(n)]
        return rows

    @cached_property
    def weight_scale(self) -> float:
        """Makes the first row's numbers like the others'. A power of 2 rounds none of them."""
        weights = self.network.weights
        return 2.0 ** -round(math.log2(weights.mean())) if len(weights) else 1.0

    def weight_rhs(self, allowance: int) -> float:
        """Return the first row's scaled right side, if so much weight may go unserved."""
        return self.weight_scale * (self.standing[0].rhs - 2 * (allowance - self.network.lost))

    @cached_property
    def prize_cuts(self) -> list[Cut]:
        """The cuts y + m ≥ 1 of the sets without a column, which a proof needs and the LP not."""
        first = len(self.network.costs) + self.misses
        stops = enumerate(self._prized_stops, first)
        return [inequalities.cover(anchor, [v], may_miss=True) for anchor, v in stops]

    @cached_property
    def prize_rows(self) -> Rows:
        return pack(self.prize_cuts)

    @property
    def _prized_stops(self) -> list[int]:
        sets = self.network.sets
        return list(sets.item[sets.start[self.misses : len(self.network.weights)]].tolist())
