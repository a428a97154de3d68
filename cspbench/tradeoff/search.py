"""The runs that show what each further unit of cost buys, from the cheapest tour to serving all."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cspbench.errors import InputError, NoTourError
from cspbench.instance.model import Instance
from cspbench.problem.cycles import most_cost
from cspbench.problem.tour import tour_cost
from cspbench.result import Result


class Trial(NamedTuple):
    """A run. `budget` is in the whole units of the costs, or None if it had to serve all."""

    budget: int | None
    result: Result
    tour: list[int] | None


Solver = Callable[[Sequence[Instance]], Iterator[Trial]]
"""Solves instances in turn. It may stop early, and raises `NoTourError` if one has no tour."""


def with_any_budget(instance: Instance) -> Instance:
    """Take an instance that has a budget, and return it with one that binds no tour."""
    if not instance.total_weight:
        raise InputError(f"{instance.name}: there is no weight to serve, so nothing to trade")
    return replace(instance, budget=most_cost(instance.costs, instance.visit_costs))


def explore(instance: Instance, points: int, most: int | None, solve: Solver) -> Iterator[Trial]:
    """Find both ends of the curve, and then fill it in evenly, so that any stop leaves an outline.

    Args:
        instance: From `with_any_budget`.
        most: A budget at which to end, in place of the cost of serving all.
    """
    cheapest = _cheapest_tour(instance, solve)
    if cheapest is None:
        return
    least = tour_cost(instance, cheapest)
    yield from solve([replace(instance, budget=least)])
    if most is None:
        if (last := _serving_all(instance, solve)) is None:
            return
        yield last
        if last.tour is None:
            return
        most = tour_cost(instance, last.tour)
    elif most != least:
        yield from solve([replace(instance, budget=most)])
    yield from solve([replace(instance, budget=b) for b in budgets_between(least, most, points)])


def budgets_between(least: int, most: int, points: int) -> list[int]:
    """Return round budgets that make this many points with the two ends, the widest gap's first."""
    step = (most - least) / (points - 1)
    unit = 10 ** max(0, math.floor(math.log10(max(step, 1))) - 1)
    spans, order = [(0, points - 1)], []
    for low, high in spans:
        if high - low > 1:
            order.append(middle := (low + high) // 2)
            spans += [(low, middle), (middle, high)]
    budgets = dict.fromkeys(unit * round((least + step * place) / unit) for place in order)
    return [budget for budget in budgets if least < budget < most]


def _cheapest_tour(instance: Instance, solve: Solver) -> list[int] | None:
    if len(instance.required) < 2:
        return list(instance.required) or [int(instance.visit_costs.argmin())]
    serving_none = replace(instance, demands=np.zeros_like(instance.demands), budget=None)
    trial = _solved(serving_none, solve)
    return None if trial is None else trial.tour


def _serving_all(instance: Instance, solve: Solver) -> Trial | None:
    """Where roads are missing, no one tour may serve all who are in reach. Then serve the most."""
    demands = instance.demands * (instance.weights > 0)
    demands[list(instance.unreachable)] = 0
    if demands.any():
        with suppress(NoTourError):
            trial = _solved(replace(instance, demands=demands, budget=None), solve)
            if trial is None or trial.tour is not None:
                return trial
    return _solved(instance, solve)


def _solved(instance: Instance, solve: Solver) -> Trial | None:
    trials = list(solve([instance]))
    return trials[0] if trials else None
