"""The tours of which none has both a longer drive and longer walks than another."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from cspbench.instance.model import Instance
from cspbench.problem.tour import tour_cost
from cspbench.result import Result
from cspbench.writing.walks import Walks, walk_unit, walks_of


class RatedTrial(NamedTuple):
    """A run at a cost for walking: 0 for the least drive, and infinite for the least walks."""

    rate: float
    result: Result
    tour: list[int]


@dataclass(frozen=True, kw_only=True)
class WalkPoint:
    """A tour in the user's units. `drive` has the visit costs, and `proved` is for its rate."""

    rate: float
    drive: float
    walks: Walks
    proved: bool
    tour: list[str]


@dataclass(frozen=True, kw_only=True)
class WalkCurve:
    name: str
    unit: str
    walk_unit: str
    points: Sequence[WalkPoint]


def walk_curve(instance: Instance, trials: Sequence[RatedTrial]) -> WalkCurve:
    """Pool the runs, from the shortest drive on."""
    kept: list[WalkPoint] = []
    points = (_point(instance, trial) for trial in trials)
    for point in sorted(points, key=lambda p: (p.drive, p.walks.total, not p.proved)):
        if not kept or point.walks.total < kept[-1].walks.total:
            kept.append(point)
    unit = instance.reading.unit
    return WalkCurve(name=instance.name, unit=unit, walk_unit=walk_unit(instance), points=kept)


def _point(instance: Instance, trial: RatedTrial) -> WalkPoint:
    walks = walks_of(instance, trial.tour)
    assert walks is not None
    return WalkPoint(
        rate=trial.rate,
        drive=instance.in_user_units(tour_cost(instance, trial.tour)),
        walks=walks,
        proved=trial.result.status == "optimal",
        tour=list(map(instance.called, trial.tour)),
    )
