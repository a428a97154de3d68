"""Which of the solver's means suit a problem of some size. What is not used is not compiled."""

from typing import NamedTuple

from cspbench.priced.objectives.interface import PricedObjective

LARGE, MEDIUM = 220, 120
_MOST_FOR_COMBS = 1600  # stops. On a larger map only the districts look for them


class Scale(NamedTuple):
    """Past LARGE stops, the other fields decide only about ramps."""

    stops: int
    misses: int = 0  # columns
    sets: int = 0
    visits: int = 0  # that the sets ask for in all
    most_demand: int = 0

    @classmethod
    def of(cls, objective: PricedObjective) -> "Scale":
        stops, demands = len(objective.network.costs), objective.network.demands
        visits, most = int(demands.sum()), int(demands.max(initial=0))
        return cls(stops, len(objective.miss_costs), len(demands), visits, most)

    @property
    def starts_inexact(self) -> bool:
        """Whether the first-order method solves the root."""
        return self._rows > LARGE

    @property
    def may_be_inexact(self) -> bool:
        """Whether it may solve the root, or the tree below a root with a large basis."""
        return self.starts_inexact or min(self._rows, self.visits) > MEDIUM

    @property
    def breeds(self) -> bool:
        """Annealing does as well alone with few stops, or with more if they make few sets."""
        return self.stops > LARGE or min(self.stops, self.sets) > MEDIUM

    @property
    def has_forks(self) -> bool:
        return self.stops > LARGE

    @property
    def has_combs(self) -> bool:
        return LARGE < self.stops <= _MOST_FOR_COMBS

    @property
    def has_ramps(self) -> bool:
        return self.most_demand > 1

    @property
    def _rows(self) -> int:
        """Each miss needs a tight row, as each stop does a few."""
        return self.stops + self.misses // 3
