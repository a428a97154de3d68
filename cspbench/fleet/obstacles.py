"""Why no plan exists."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from cspbench.arrays import Ints
from cspbench.problem.model import Problem
from cspbench.problem.plan import seats_needed, sums_by
from cspbench.problem.seating import captive_load, most_seated
from cspbench.problem.usable import finish_of, start_of, usable_stops


def plain_obstacle(problem: Problem) -> str | None:
    """Say what no round can reach, if that leaves a demand unmet, or who can have no seat."""
    fee = int(problem.visit_costs[problem.depot])
    if problem.max_cost is not None and fee > problem.max_cost:
        return f"the depot's own visit cost is over {_limits(problem)['max_cost']}"
    if (task := _out_of_reach(problem)) is None:
        return None if problem.capacity is None else _too_few_seats(problem, problem.capacity)
    free = replace(problem, max_stops=problem.stops, max_cost=None)
    if task_on_any_road := _out_of_reach(free):
        return f"no rounds along the roads can {task_on_any_road}"
    limits = _limits(replace(problem, vehicles=None, capacity=None))
    for name, limit in limits.items():
        if own := _out_of_reach(_with(free, name, getattr(problem, name))):
            return f"no rounds within {limit} can {own}"
    return f"no rounds within {' and '.join(limits.values())} can {task}"


def impossible_count(problem: Problem) -> list[Any]:
    """Return a plain obstacle as a certificate states it: a count that no plan can make up."""
    usable, depot = usable_stops(problem), start_of(problem)
    if usable[[depot, finish_of(problem)]].all():
        short = np.flatnonzero(problem.covers[usable].sum(axis=0) < problem.demands).tolist()
        short += [problem.n + stop for stop in problem.required if not usable[stop]]
        if short:
            return ["visits", [], [short[:1], [1], 1]]
        assert problem.capacity is not None
        away = np.where(problem.covers[depot], 0, seats_needed(problem))
        stops, homes = np.nonzero(problem.covers & usable[:, None] & (away > 0))
        if (is_crowded := most_seated(homes, stops, away, problem.capacity)[1]).any():
            return ["rounds", np.unique(stops[is_crowded[homes]]).tolist(), [[], [], 1]]
    return ["rounds", None, [[], [], 1]]


def limit_at_fault(problem: Problem, has_plan: Callable[[Problem], bool]) -> str:
    """After a search has proved that there is no plan, name a limit without which one is found."""
    limits = _limits(problem)
    for name, limit in limits.items():
        if has_plan(_with(problem, name, None)):
            others = " and ".join(text for other, text in limits.items() if other != name)
            beside = f" with {others}" if others else ""
            return f"{limit} is too low{beside}; with a higher one there is a plan"
    return f"no rounds along the roads do all that is asked within {' and '.join(limits.values())}"


def _too_few_seats(problem: Problem, capacity: int) -> str | None:
    """Try a round for each stop, and then count the seats of all the vehicles."""
    needed, limits, depot = seats_needed(problem), _limits(problem), start_of(problem)
    stops = np.flatnonzero(usable_stops(problem))
    # Those at the depot can board any round.
    away = np.where(problem.covers[depot], 0, needed)
    at, homes = np.nonzero(problem.covers[stops] & (away > 0))
    is_captive = np.bincount(homes)[homes] == 1
    if (sums_by(at, away[homes] * is_captive, len(stops)) > capacity).any():
        homes, at = homes[is_captive], at[is_captive]  # One stop is the plainest reason.
        away = np.where(np.isin(np.arange(problem.n), homes), away, 0)
    is_crowded = most_seated(homes, at, away, capacity)[1]
    if is_crowded.any():
        homes, at = _worst_part(homes[is_crowded[homes]], at[is_crowded[homes]], away, capacity)
        seats = problem.weight_in_user_units(len(at) * capacity)
        there = "the one round that stops there" if len(at) == 1 else "a round for each of them"
        return (
            f"{captive_load(problem, int(away[homes].sum()), stops[at])}, and with "
            f"{limits['capacity']}, {there} carries only {seats}"
        )
    total = int(needed.sum())
    if problem.vehicles is not None and total > problem.vehicles * capacity:
        load, seats = map(problem.weight_in_user_units, (total, problem.vehicles * capacity))
        return (
            f"{limits['vehicles']} with {limits['capacity']} can carry {seats}, but the load is "
            f"{load}, which needs at least {-(-total // capacity)} vehicles"
        )
    return None


def _worst_part(homes: Ints, stops: Ints, loads: Ints, capacity: int) -> tuple[Ints, Ints]:
    """Of the parts that these pairs join, return the homes and stops that lack the most seats."""
    size = len(loads) + stops.max() + 1
    ends = homes.astype(np.int32), (len(loads) + stops).astype(np.int32)
    count, parts = connected_components(csr_array((np.ones(len(homes)), ends), (size, size)))
    homes, stops = np.unique(homes), np.unique(stops)
    of_home, of_stop = parts[homes], parts[len(loads) + stops]
    lack = sums_by(of_home, loads[homes], count) - capacity * np.bincount(of_stop, minlength=count)
    return homes[of_home == lack.argmax()], stops[of_stop == lack.argmax()]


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
    seats = None if problem.capacity is None else problem.weight_in_user_units(problem.capacity)
    values = {
        "vehicles": problem.vehicles,
        "capacity": seats,
        "max_stops": problem.max_stops,
        "max_cost": cost,
    }
    return {
        name: f"--{name.replace('_', '-')} {value}"
        for name, value in values.items()
        if value is not None
    }


def _with(problem: Problem, name: str, limit: int | None) -> Problem:
    return replace(problem, **{name: limit})  # type: ignore[arg-type]
