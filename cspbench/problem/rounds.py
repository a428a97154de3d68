"""The check of several rounds. Each is a tour from the depot, and back or on to a shared end."""

from collections.abc import Sequence

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.plan import Plan, check_boardings
from cspbench.problem.seating import Rounds, choices_of, seat
from cspbench.problem.tour import check_legs, check_visits, tour_cost


def check_plan(problem: Problem, plan: Plan) -> int:
    """Return the total cost, or raise `CheckError` with what is wrong."""
    cost = _check_driving(problem, plan.rounds)
    check_boardings(problem, plan)
    return cost


def check_rounds(problem: Problem, rounds: Rounds) -> int:
    """Like `check_plan`, for rounds that do not say who boards where. Any way will do."""
    cost = _check_driving(problem, rounds)
    if problem.capacity is not None:
        check_boardings(problem, seat(problem, rounds, choices_of(problem, rounds)))
    return cost


def _check_driving(problem: Problem, rounds: Rounds) -> int:
    """Each round pays the visit costs of its stops, those of the depot and the end too.

    If the depot alone does all that is asked, the plan is one round with no other stop.
    """
    depot, end = problem.depot, problem.end
    assert depot is not None
    shared = [depot] if end is None else [depot, end]
    if len(rounds) == 0:
        raise CheckError("the plan has no round")
    for number, tour in enumerate(rounds, 1):
        if len(tour) == 0 or tour[0] != depot:
            raise CheckError(f"round {number} does not start at the depot")
        if end is not None and tour[-1] != end:
            raise CheckError(f"round {number} does not end at {problem.called(end)}")
        if len(tour) == 1 and len(rounds) > 1:
            raise CheckError(f"round {number} has no stop besides the depot")
    own_stops = [tour[1:] if end is None else tour[1:-1] for tour in rounds]
    check_visits(problem, [*shared, *(stop for stops in own_stops for stop in stops)])
    if problem.vehicles is not None and len(rounds) > problem.vehicles:
        raise CheckError(f"there are {len(rounds)} rounds, over the limit of {problem.vehicles}")
    for number, (tour, stops) in enumerate(zip(rounds, own_stops, strict=True), 1):
        check_legs(problem, tour)
        if problem.max_stops is not None and len(stops) > problem.max_stops:
            raise CheckError(
                f"round {number} has {len(stops)} stops, over the limit of {problem.max_stops}"
            )
        if problem.max_cost is not None and tour_cost(problem, tour) > problem.max_cost:
            cost, limit = map(problem.in_user_units, (tour_cost(problem, tour), problem.max_cost))
            raise CheckError(f"round {number} costs {cost}, over the limit of {limit}")
    return sum(tour_cost(problem, tour) for tour in rounds)


def joined(rounds: Rounds) -> list[int]:
    return [int(stop) for tour in rounds for stop in tour]


def rounds_of(problem: Problem, tour: Sequence[int]) -> list[list[int]]:
    """Cut joined rounds apart. A problem without rounds has the one."""
    rounds: list[list[int]] = []
    for stop in tour:
        if not rounds or (problem.has_rounds and stop == problem.depot):
            rounds.append([])
        rounds[-1].append(stop)
    return rounds
