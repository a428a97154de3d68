"""The check of an answer to any problem: a tour, or several rounds that are joined into one."""

from collections.abc import Sequence

from cspbench.problem.model import Problem
from cspbench.problem.rounds import check_rounds, rounds_of
from cspbench.problem.tour import check_tour


def check_answer(problem: Problem, tour: Sequence[int]) -> int:
    """Return the objective, or raise `CheckError` with what is wrong."""
    if problem.has_rounds:
        return check_rounds(problem, rounds_of(problem, tour))
    return check_tour(problem, tour)
