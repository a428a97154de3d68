"""How far people walk to a tour, where the objective counts that."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from cspbench.instance.model import Instance
from cspbench.problem.walking import CostAndWalks
from cspbench.writing.route import tidy


class Walks(NamedTuple):
    """In the unit of the reach. The `total` and the `mean` go by the weights."""

    total: float
    mean: float
    longest: float


def walks_of(instance: Instance, tour: Sequence[int]) -> Walks | None:
    """The tour must serve everybody."""
    objective = instance.objective
    if not isinstance(objective, CostAndWalks) or not len(objective.walks.walkers):
        return None
    distances, weights = objective.walked(tour)
    total = math.fsum(distances * weights)
    return Walks(tidy(total), tidy(total / math.fsum(weights)), tidy(float(distances.max())))


def walk_unit(instance: Instance) -> str:
    reading = instance.reading
    return reading.unit if reading.reach_unit is None else reading.reach_unit
