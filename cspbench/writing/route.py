"""A tour as it is driven: from the depot, round by round, and leg by leg."""

import colorsys
import math
from collections.abc import Sequence

import numpy as np

from cspbench.instance.model import Instance
from cspbench.problem.rounds import joined, rounds_of
from cspbench.problem.tour import leg_costs, tour_cost, travel_length

_DIGITS = 12  # fewer than floating point has, so that 0.1 + 0.2 is written as 0.3
# Dark enough to bear white text. Red is kept for those who are left out.
_COLOURS = "#0b5394", "#c76a00", "#007a5a", "#8e44ad", "#7a5230", "#0088b5", "#b8478a", "#6b7a00"
_GOLDEN_TURN = (math.sqrt(5) - 1) / 2


def as_driven(instance: Instance, tour: Sequence[int]) -> list[int]:
    """Return the same tour from the depot.

    Only where one-way costs were made symmetric may a cycle be turned: to its shorter direction.
    """
    route = [int(vertex) for vertex in tour]
    start = 0 if instance.depot is None else route.index(instance.depot)
    route = route[start:] + route[:start]
    if instance.one_way is None or instance.is_path:
        return route
    return joined([_shorter_way(instance, cycle) for cycle in rounds_of(instance, route)])


def length_of(instance: Instance, tour: Sequence[int]) -> float:
    """Return the travel of all rounds, in the user's units."""
    rounds = rounds_of(instance, tour)
    return instance.in_user_units(sum(travel_length(instance, stops) for stops in rounds))


def cost_of(instance: Instance, tour: Sequence[int]) -> float:
    """Return the travel and the visit costs of all rounds, in the user's units."""
    rounds = rounds_of(instance, tour)
    return instance.in_user_units(sum(tour_cost(instance, stops) for stops in rounds))


def directed_length(instance: Instance, tour: Sequence[int]) -> float:
    """Return the travel by the costs as they were before they were made symmetric.

    It is infinite if a leg has a road in the other direction only.
    """
    rounds = rounds_of(instance, tour)
    return tidy(math.fsum(leg for stops in rounds for leg in directed_legs(instance, stops)))


def directed_legs(instance: Instance, stops: Sequence[int]) -> list[float]:
    if instance.one_way is None:
        return list(map(instance.in_user_units, leg_costs(instance, stops).tolist()))
    legs = instance.one_way[np.asarray(stops), np.roll(stops, -1)]
    return list((legs[:-1] if instance.is_path else legs).tolist())


def name_of(instance: Instance, vertex: int) -> str:
    """Return the name that a vertex has beside its label, or nothing."""
    return instance.names[vertex] if vertex < len(instance.names) else ""


def called(instance: Instance, vertex: int) -> str:
    """Return its label, after its name if it has one."""
    name, label = name_of(instance, vertex), instance.called(vertex)
    return label if name in ("", label) else f"{name} ({label})"


def colour_of_round(number: int) -> str:
    if number <= len(_COLOURS):
        return _COLOURS[number - 1]
    shares = colorsys.hsv_to_rgb(0.08 + 0.82 * (number * _GOLDEN_TURN % 1), 0.75, 0.55)
    return "#" + "".join(f"{round(255 * share):02x}" for share in shares)


def tidy(number: float) -> float:
    """Drop the noise of floating point, and the decimal point of a whole number."""
    rounded = number if float(number).is_integer() else float(f"{number:.{_DIGITS}g}")
    return int(rounded) if float(rounded).is_integer() else rounded


def six_digits(number: float) -> float:
    return float(f"{number:.6g}")


def finite(number: float) -> float | None:
    """Neither JSON nor a spreadsheet has an infinity."""
    return tidy(number) if math.isfinite(number) else None


def _shorter_way(instance: Instance, cycle: list[int]) -> list[int]:
    return min(cycle, cycle[:1] + cycle[:0:-1], key=lambda way: directed_length(instance, way))
