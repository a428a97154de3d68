"""The check of a plan of several rounds. Each is a tour from the depot and back."""

from collections.abc import Sequence

from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.tour import check_legs, check_visits, tour_cost

Rounds = Sequence[Sequence[int]]


def check_rounds(problem: Problem, rounds: Rounds) -> int:
    """Return the total cost, or raise `CheckError` with what is wrong.

    Each round pays the visit costs of its stops, the depot's too. If the depot alone does all that
    is asked, the plan is one round with no other stop.
    """
    depot = problem.depot
    assert depot is not None
    if len(rounds) == 0:
        raise CheckError("the plan has no round")
    for number, tour in enumerate(rounds, 1):
        if len(tour) == 0 or tour[0] != depot:
            raise CheckError(f"round {number} does not start at the depot")
        if len(tour) == 1 and len(rounds) > 1:
            raise CheckError(f"round {number} has no stop besides the depot")
    check_visits(problem, [depot, *(stop for tour in rounds for stop in tour[1:])])
    if problem.vehicles is not None and len(rounds) > problem.vehicles:
        raise CheckError(f"there are {len(rounds)} rounds, over the limit of {problem.vehicles}")
    for number, tour in enumerate(rounds, 1):
        check_legs(problem, tour)
        if problem.max_stops is not None and len(tour) - 1 > problem.max_stops:
            raise CheckError(
                f"round {number} has {len(tour) - 1} stops, over the limit of {problem.max_stops}"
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
