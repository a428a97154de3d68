"""Weight served against cost, from runs under several budgets."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cspbench.instance.model import Instance
from cspbench.problem.budget import unserved_weight
from cspbench.problem.tour import tour_cost
from cspbench.report.model import wording
from cspbench.tradeoff.search import Trial


@dataclass(frozen=True, kw_only=True)
class CurvePoint:
    """The best tour that is known within a budget, in the user's units.

    Attributes:
        proved: No tour within the budget serves more. Where the budget is the cost of serving all,
            it also says that this cannot be done for less.
    """

    budget: float
    cost: float
    served: float
    served_bound: float
    proved: bool
    tour: list[str]


@dataclass(frozen=True, kw_only=True)
class Curve:
    """`reachable` is the part of the `total` weight that any stop can serve."""

    name: str
    unit: str
    total: float
    reachable: float
    points: Sequence[CurvePoint]


class _Offer(NamedTuple):
    unserved: int
    cost: int
    tour: list[int]


def curve_of(instance: Instance, trials: Sequence[Trial]) -> Curve:
    """Pool the runs: a tour counts for every budget that it fits, and a bound for every lower one.

    The instance has a budget, so that all who ask to be served have their demand.
    """
    total, weight = instance.total_weight, instance.weight_in_user_units
    beyond = int(instance.weights[list(instance.unreachable)].sum())
    tours = [trial.tour for trial in trials if trial.tour is not None]
    offers = [_Offer(unserved_weight(instance, t), tour_cost(instance, t), t) for t in tours]
    points = {}
    for trial in trials:
        budget = trial.budget
        if budget in (None, instance.budget):  # The last point stands at its tour's cost.
            budget = None if trial.tour is None else tour_cost(instance, trial.tour)
        if budget is None or not (within := [offer for offer in offers if offer.cost <= budget]):
            continue
        best = min(within)
        bounds = [t.result.served_bound for t in trials if (t.budget or 0) >= budget]
        bound = min([weight(total - beyond), *(b for b in bounds if b is not None)])
        served = weight(total - best.unserved)
        is_cost_open = trial.budget is None and trial.result.status != "optimal"
        points[budget] = CurvePoint(
            budget=instance.in_user_units(budget),
            cost=instance.in_user_units(best.cost),
            served=served,
            served_bound=bound,
            proved=served == bound and not is_cost_open,
            tour=[str(instance.labels[stop]) for stop in best.tour],
        )
    return Curve(
        name=instance.name,
        unit=instance.reading.unit,
        total=weight(total),
        reachable=weight(total - beyond),
        points=[points[budget] for budget in sorted(points)],
    )


def contradictions_in(curve: Curve) -> list[str]:
    return [
        f"{curve.name}: a tour serves {wording.exact(point.served)} within a budget of "
        f"{wording.exact(point.budget)}, above the bound {wording.exact(point.served_bound)}"
        for point in curve.points
        if point.served > point.served_bound
    ]
