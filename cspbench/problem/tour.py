"""The check that every stored tour passes.

A tour lists its stops in the order of the visits. Unless the problem asks for a path, a last leg
leads back to the first.
"""

from collections.abc import Iterable, Sequence

import numpy as np

from cspbench.arrays import Ints
from cspbench.errors import CheckError
from cspbench.problem.model import NO_ROAD, Problem

_MOST_NAMED = 20


def check_tour(problem: Problem, tour: Sequence[int]) -> int:
    """Return the value of a tour's objective, or raise `CheckError` with what is wrong."""
    check_visits(problem, tour)
    check_legs(problem, tour)
    return problem.objective.value(tour, tour_cost(problem, tour))


def check_visits(problem: Problem, stops: Sequence[int]) -> None:
    """Check that these are distinct stops which, in whatever order, do all that is asked."""
    if len(stops) == 0:
        raise CheckError("the tour is empty")
    for vertex in stops:
        if not isinstance(vertex, int | np.integer) or not 0 <= vertex < problem.n:
            raise CheckError(f"the tour has {vertex!r}, which is no vertex of the instance")
    visited, visits = np.unique(np.array(stops, dtype=np.int64), return_counts=True)
    served = times_covered(problem, visited[visited < problem.stops])
    is_short = (served < problem.demands) & problem.objective.serves_all
    wrong = {
        "repeated vertices": visited[visits > 1],
        "vertices that must not be visited": visited[visited >= problem.stops],
        "required vertices left out": np.setdiff1d(np.array(problem.required, int), visited),
        "uncovered vertices": np.flatnonzero(is_short & (served == 0)),
        "vertices covered too few times": np.flatnonzero(is_short & (served > 0)),
        "vertices that share a cluster": visited[problem.exactly_once & (served[visited] > 1)],
    }
    if faults := [f"{fault}: {_name(problem, at)}" for fault, at in wrong.items() if len(at)]:
        raise CheckError("; ".join(faults))


def check_legs(problem: Problem, tour: Sequence[int]) -> None:
    """Check that these stops can be driven in this order."""
    if problem.is_path:
        ends = ("starts", tour[0], problem.depot), ("ends", tour[-1], problem.end)
        for verb, found, wanted in ends:
            if wanted is not None and found != wanted:
                raise CheckError(
                    f"the tour {verb} at {problem.called(found)}, not at {problem.called(wanted)}"
                )
    for leg in np.flatnonzero(leg_costs(problem, tour) == NO_ROAD).tolist():
        start, stop = (problem.called(tour[place % len(tour)]) for place in (leg, leg + 1))
        raise CheckError(f"no road leads from {start} to {stop}")


def leg_costs(problem: Problem, tour: Sequence[int]) -> Ints:
    """Return the cost from each stop to the next. A path has none from its last."""
    legs: Ints = problem.costs[np.asarray(tour), np.roll(tour, -1)]
    return legs[:-1] if problem.is_path else legs


def travel_length(problem: Problem, tour: Sequence[int]) -> int:
    return int(leg_costs(problem, tour).sum())


def tour_cost(problem: Problem, tour: Sequence[int]) -> int:
    return travel_length(problem, tour) + int(problem.visit_costs[np.asarray(tour)].sum())


def times_covered(problem: Problem, stops: Sequence[int] | Ints) -> Ints:
    return np.asarray(problem.covers[np.asarray(stops)].sum(axis=0, dtype=np.int32))


def _name(problem: Problem, vertices: Iterable[int]) -> str:
    labels = [problem.called(vertex) for vertex in vertices]
    rest = f" and {len(labels) - _MOST_NAMED} more" if len(labels) > _MOST_NAMED else ""
    return ", ".join(labels[:_MOST_NAMED]) + rest
