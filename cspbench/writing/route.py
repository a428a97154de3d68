"""A tour as it is driven: from the depot, and in its shorter direction."""

import math
from collections.abc import Sequence

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.reading.instance import Instance

_DIGITS = 12  # fewer than floating point has, so that 0.1 + 0.2 is written as 0.3


def as_driven(instance: Instance, tour: Sequence[int]) -> list[int]:
    """Return the same cycle from the depot, and the way round that is shorter by one-way costs."""
    route = [int(vertex) for vertex in tour]
    start = 0 if instance.depot is None else route.index(instance.depot)
    route = route[start:] + route[:start]
    if instance.one_way is None:
        return route
    return min(route, route[:1] + route[:0:-1], key=lambda way: directed_length(instance, way))


def legs(instance: Instance, tour: Sequence[int]) -> list[float]:
    """Return the cost from each stop to the next, and from the last back to the first."""
    return [instance.in_user_units(cost) for cost in _along(instance.costs, tour)]


def directed_legs(instance: Instance, tour: Sequence[int]) -> list[float]:
    """Return the legs by the costs as they were before they were made symmetric."""
    return legs(instance, tour) if instance.one_way is None else _along(instance.one_way, tour)


def directed_length(instance: Instance, tour: Sequence[int]) -> float:
    return tidy(math.fsum(directed_legs(instance, tour)))


def tidy(number: float) -> float:
    """Drop the noise of floating point, and the decimal point of a whole number."""
    rounded = number if float(number).is_integer() else float(f"{number:.{_DIGITS}g}")
    return int(rounded) if float(rounded).is_integer() else rounded


def _along(costs: Floats | Ints, tour: Sequence[int]) -> list[float]:
    return list(costs[np.asarray(tour), np.roll(tour, -1)].tolist())
