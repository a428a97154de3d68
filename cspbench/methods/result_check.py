"""The check of a result that comes from another process, or from a file."""

import math

from cspbench.errors import CheckError
from cspbench.instance.model import Instance
from cspbench.problem.answer import check_answer
from cspbench.problem.rounds import rounds_of
from cspbench.result import Result


def checked_tour(instance: Instance, result: Result) -> list[int] | None:
    """Return the result's tour as indices, or raise `CheckError` unless it is as stated."""
    if result.tour is None:
        return None
    # A stop comes before a home of the same label.
    index = {label: vertex for vertex, label in reversed(list(enumerate(instance.labels)))}
    if strangers := [label for label in result.tour if label not in index]:
        raise CheckError(f"the tour has {strangers[0]!r}, which is no vertex of the instance")
    tour = [index[label] for label in result.tour]
    value = check_answer(instance, tour)
    length = instance.objective.in_user_units(value)
    if length != result.ub:
        raise CheckError(f"the tour has {instance.objective.noun} {length}, not {result.ub}")
    if not instance.objective.serves_all:
        served = instance.objective.in_user_units(instance.total_weight - value)
        if served != result.served:
            raise CheckError(f"the tour serves {served}, not {result.served}")
        if result.lb is not None and not math.isclose(
            result.lb + (result.served_bound or 0), length + served
        ):
            raise CheckError(
                f"its served_bound, {result.served_bound}, does not follow from its lb"
            )
    rounds = [[instance.labels[stop] for stop in one] for one in rounds_of(instance, tour)]
    if result.rounds not in (None, rounds):
        raise CheckError("its rounds are not those of its tour")
    return tour
