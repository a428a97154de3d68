"""The plan that is shown for a tour: its rounds, and the best of the ways to board them."""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.model import Instance
from cspbench.problem.plan import Plan, check_boardings, seats_needed
from cspbench.problem.rounds import rounds_of
from cspbench.problem.seating import Choices, choices_of, seat


def plan_of(instance: Instance, tour: Sequence[int]) -> Plan:
    """Return the plan of checked rounds that are joined into one tour. It is always the same."""
    return _plan_of(instance, tuple(map(int, tour)))


def round_loads(instance: Instance, tour: Sequence[int]) -> list[float]:
    """Return what each round carries, in the units of the input."""
    return list(map(instance.weight_in_user_units, plan_of(instance, tour).loads))


@lru_cache(maxsize=1)  # Each output asks for it.
def _plan_of(instance: Instance, tour: tuple[int, ...]) -> Plan:
    rounds = rounds_of(instance, tour)
    if instance.capacity is None:
        return Plan(tuple(map(tuple, rounds)))
    choices = choices_of(instance, rounds)
    choices = choices.select(np.argsort(_walks(instance, choices), kind="stable"))
    choices = choices.first_for_each_round()
    # HiGHS is slow to import, and seldom needed.
    from cspbench.writing.boarding.cheapest import Seats
    from cspbench.writing.boarding.households import best_loads

    needed = seats_needed(instance)
    room = np.full(len(rounds), min(instance.capacity, int(needed.sum())))
    seats = Seats(choices.homes, choices.rounds, _walks(instance, choices), needed, room)
    loads = best_loads(seats)
    plan = seat(instance, rounds, choices) if loads is None else choices.plan(rounds, loads)
    check_boardings(instance, plan)
    return plan


def _walks(instance: Instance, choices: Choices) -> Floats:
    """Return how far each is. A listed cover with no distance counts as the farthest."""
    homes, stops = choices.homes, choices.stops
    walks = np.where(homes == stops, 0, np.inf)
    # Without `unrounded`, only the stops have distances.
    is_measured = (homes != stops) & ((homes < instance.stops) | (instance.unrounded is not None))
    for stop in np.unique(stops[is_measured]).tolist():
        here = np.flatnonzero(is_measured & (stops == stop))
        walks[here] = instance.distances([stop], homes[here])[0]
    is_known = np.isfinite(walks)
    return np.where(is_known, walks, walks[is_known].max(initial=0) + 1)
