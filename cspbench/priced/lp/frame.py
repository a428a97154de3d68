"""What all the LPs of one search have in common."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from cspbench.arrays import Ints
from cspbench.priced.cuts import inequalities, levels
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.objectives.interface import PricedObjective


@dataclass(frozen=True)
class LpFrame:
    """The columns and rows that never leave.

    Attributes:
        tolerance: On reduced costs.
        rank: Orders the vertices so that those that are close in it are close in fact.
    """

    objective: PricedObjective
    tolerance: float
    rank: Ints

    @cached_property
    def misses(self) -> int:
        """How many sets have a column m."""
        return len(self.objective.miss_costs)

    @cached_property
    def own_rows(self) -> int:
        return len(self.objective.rows)

    def scale(self, entries: NDArray[np.float32], start: NDArray[np.integer]) -> None:
        """Multiply the objective's own rows, which are the first of some that begin at `start`."""
        sizes = np.diff(start[: self.own_rows + 1]).astype(np.int64)
        entries[: sizes.sum()] *= self.objective.row_scales.repeat(sizes)

    @cached_property
    def standing(self) -> list[Cut]:
        """The objective's own rows, and then those that give a tour one direction."""
        network = self.objective.network
        stops = range(len(network.costs) if network.is_directed else 0)
        first = levels.first_outflow(network)
        return self.objective.rows + [inequalities.flow(v, first + v) for v in stops]
