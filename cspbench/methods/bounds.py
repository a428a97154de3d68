"""The best checked tour and the best lower bound of a run, and how they moved."""

import math
from collections.abc import Sequence
from numbers import Integral
from typing import NamedTuple, Self

from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.problem.answer import check_answer
from cspbench.problem.tour import tour_cost
from cspbench.writing.route import as_driven

# A floating-point bound may be too high by this much: absolutely, and relative to its size.
_ABSOLUTE_SLACK = 1e-4
_RELATIVE_SLACK = 1e-9
_MOST_ROWS = 200


class Bounds(NamedTuple):
    """In the whole units of the objective. `cost` is what it takes to drive `tour`."""

    lb: int | None = None
    ub: int | None = None
    cost: int = 0
    tour: list[int] | None = None

    @property
    def is_proved(self) -> bool:
        return self.ub is not None and self.lb == self.ub

    @classmethod
    def of(cls, instance: Instance, tour: Sequence[int]) -> Self:
        """Check a tour, and measure it."""
        ub = check_answer(instance, tour)
        cost = ub if instance.has_rounds else tour_cost(instance, tour)
        return cls(ub=ub, cost=cost, tour=as_driven(instance, tour))

    def with_tour(self, other: Self) -> Self:
        """Keep the better tour: of two with the same objective, the cheaper."""
        ours, theirs = ((one.ub, one.cost, len(one.tour or ())) for one in (self, other))
        return self if self.tour is not None and ours <= theirs else other._replace(lb=self.lb)

    def with_bound(self, instance: Instance, bound: float | None) -> Self:
        """Keep the better bound, or raise `CheckError` if the tour contradicts it."""
        lb = self.lb
        if bound is not None and bound != -math.inf:
            lb = max(lb or 0, _round_up(bound))
        if lb is not None and self.ub is not None and lb > self.ub:
            wrong, ub = map(instance.objective.in_user_units, (lb, self.ub))
            noun = instance.objective.noun
            raise CheckError(f"the lower bound {wrong}, above a checked tour of {noun} {ub}")
        return self._replace(lb=lb)


class History:
    """Rows of seconds, lb and ub, thinned so that a record stays small."""

    def __init__(self) -> None:
        self.rows: list[tuple[float, float | None, float | None]] = []

    def add(self, seconds: float, lb: float | None, ub: float | None) -> None:
        rows = self.rows
        if (lb, ub) == (rows[-1][1:] if rows else (None, None)):
            return
        if len(rows) >= _MOST_ROWS:
            # Drop the row that the next one replaced soonest, but never that of the best tour.
            best = next((place for place, row in enumerate(rows) if row[2] == ub), None)
            others = (place for place in range(1, len(rows) - 1) if place != best)
            del rows[min(others, key=lambda place: rows[place + 1][0] - rows[place][0])]
        rows.append((round(seconds, 4), lb, ub))


def _round_up(bound: float) -> int:
    if isinstance(bound, Integral):
        return int(bound)
    if not math.isfinite(bound):
        raise CheckError(f"the lower bound {bound}")
    return math.ceil(bound - _ABSOLUTE_SLACK - _RELATIVE_SLACK * abs(bound))
