"""What missed sets take from a bound on the cost: the penalties that fit in the weight unserved."""

import numpy as np

from cspbench.arrays import Ints


class Knapsack:
    """A fractional one. Floats only choose the critical ratio, and any ratio gives a true bound."""

    def __init__(self, penalties: Ints, weights: Ints) -> None:
        some = np.flatnonzero(penalties)
        order = some[np.argsort(-penalties[some] / weights[some], kind="stable")]
        self._penalties, self._weights = penalties[order].astype(object), weights[order]

    def most(self, room: int) -> int:
        """Bound the penalties of sets that weigh no more than this."""
        critical = int(self._weights.cumsum().searchsorted(room, "right"))
        if critical == len(self._weights):
            return int(self._penalties.sum())
        penalty, weight, surplus = self._at(critical)
        return (penalty * room + surplus) // weight

    def least_weight(self, wanted: int) -> tuple[int, int] | None:
        """Bound the weight of sets with so much penalty, as a fraction. None if all have less."""
        if wanted <= 0:
            return 0, 1
        critical = int(self._penalties.cumsum().searchsorted(wanted))
        if critical == len(self._weights):
            return None
        penalty, weight, surplus = self._at(critical)
        return wanted * weight - surplus, penalty

    def _at(self, critical: int) -> tuple[int, int, int]:
        """Return a set's p and w, and Σ max(0, penalty − weight · p / w) times w."""
        penalty, weight = int(self._penalties[critical]), int(self._weights[critical])
        surplus = self._penalties * weight - self._weights.astype(object) * penalty
        return penalty, weight, int(surplus[surplus > 0].sum())
