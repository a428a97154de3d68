"""Why no plan exists."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from cspbench.problem.model import Problem
from cspbench.problem.usable import usable_stops


def plain_obstacle(problem: Problem) -> str | None:
    """Say what no round can reach, if that leaves a demand unmet."""
    fee = int(problem.visit_costs[problem.depot])
    if problem.max_cost is not None and fee > problem.max_cost:
        return f"the depot's own visit cost is over {_limits(problem)['max_cost']}"
    if (task := _out_of_reach(problem)) is None:
        return None
    free = replace(problem, max_stops=problem.stops, max_cost=None)
    if task_on_any_road := _out_of_reach(free):
        return f"no rounds along the roads can {task_on_any_road}"
    for name, limit in _limits(problem).items():
        if name != "vehicles" and (own := _out_of_reach(_with(free, name, getattr(problem, name)))):
            return f"no rounds within {limit} can {own}"
    limits = _limits(replace(problem, vehicles=None))
    return f"no rounds within {' and '.join(limits.values())} can {task}"


def limit_at_fault(problem: Problem, has_plan: Callable[[Problem], bool]) -> str:
    """After a search has proved that there is no plan, name a limit without which one is found."""
    limits = _limits(problem)
    for name, limit in limits.items():
        if has_plan(_with(problem, name, None)):
            others = " and ".join(text for other, text in limits.items() if other != name)
            beside = f" with {others}" if others else ""
            return f"{limit} is too low{beside}; with a higher one there is a plan"
    return f"no rounds along the roads do all that is asked within {' and '.join(limits.values())}"


def _out_of_reach(problem: Problem) -> str | None:
    usable = usable_stops(problem)
    for stop in problem.required:
        if not usable[stop]:
            return f"visit the required stop {problem.called(stop)}"
    short = np.flatnonzero(problem.covers[usable].sum(axis=0) < problem.demands)
    if not len(short):
        return None
    return f"serve {problem.called(short[0])}" + f" and {len(short) - 1} more" * (len(short) > 1)


def _limits(problem: Problem) -> dict[str, str]:
    cost = None if problem.max_cost is None else problem.in_user_units(problem.max_cost)
    values = {"vehicles": problem.vehicles, "max_stops": problem.max_stops, "max_cost": cost}
    return {
        name: f"--{name.replace('_', '-')} {value}"
        for name, value in values.items()
        if value is not None
    }


def _with(problem: Problem, name: str, limit: int | None) -> Problem:
    return replace(problem, **{name: limit})  # type: ignore[arg-type]
