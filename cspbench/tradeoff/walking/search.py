"""The rates at which to solve, by the method of Aneja and Nair (1979).

At the slope between two neighbouring points they cost the same, so a better tour lies between them.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

import numpy as np

from cspbench.errors import InputError, NoTourError
from cspbench.instance.model import Instance
from cspbench.problem.cycles import most_cost
from cspbench.problem.rates import with_rates
from cspbench.problem.usable import usable_stops
from cspbench.tradeoff.search import Solver
from cspbench.tradeoff.walking.curve import RatedTrial, WalkPoint, walk_curve

_DIGITS = 3
_RUNS_FOR_A_POINT = 2  # A run may find only a tour that is known.


def explore_rates(instance: Instance, points: int, solve: Solver) -> Iterator[RatedTrial]:
    """Find both ends and then fill the widest gap, so that any stop leaves an outline.

    The instance has walks, at any rate.
    """
    trials = list(_solved(0, replace(instance, walks=None), solve))
    yield from trials
    if not trials:
        return
    for trial in _least_walking(instance, trials[0], solve):
        trials.append(trial)
        yield trial
    tried: set[float] = set()
    while len(curve := walk_curve(instance, trials).points) < points:
        rate = next((rate for rate in _slopes(curve) if rate not in tried), None)
        if rate is None or len(tried) >= _RUNS_FOR_A_POINT * points:
            return
        tried.add(rate)
        for trial in _at_rate(rate, instance, solve):
            trials.append(trial)
            yield trial


def _least_walking(instance: Instance, first: RatedTrial, solve: Solver) -> Iterator[RatedTrial]:
    """Let each walker be covered only by its nearest stops. Then it is the plain problem."""
    walks = instance.walks
    assert walks is not None
    walkers = np.arange(instance.n).repeat(np.diff(walks.start))
    distances = np.where(usable_stops(instance)[walks.stops], walks.distances, np.inf)
    shortest = np.full(instance.n, np.inf)
    np.minimum.at(shortest, walkers, distances)
    is_farther = (distances > shortest[walkers]) & (walks.stops != walkers)
    covers = instance.covers.copy()
    covers[walks.stops[is_farther], walkers[is_farther]] = False
    try:
        yield from _solved(math.inf, replace(instance, covers=covers, walks=None), solve)
    except NoTourError:  # One-way roads let no tour reach them all, so make walking dear instead.
        (point,) = walk_curve(instance, [first]).points
        dearest = instance.in_user_units(most_cost(instance.costs, instance.visit_costs))
        yield from _at_rate(_rounded(1000 * dearest / point.walks.total), instance, solve)


def _slopes(curve: Sequence[WalkPoint]) -> list[float]:
    """Return the rate for each gap, from the one with the most room for a better tour."""
    gaps = [(b.drive - a.drive, a.walks.total - b.walks.total) for a, b in pairwise(curve)]
    return [_rounded(drive / walk) for drive, walk in sorted(gaps, key=math.prod, reverse=True)]


def _at_rate(rate: float, instance: Instance, solve: Solver) -> Iterator[RatedTrial]:
    assert instance.walks is not None
    rated = []
    with suppress(InputError):  # The costs would have too many digits.
        rated.append(with_rates(instance, instance.walks, walk=rate, travel=1))
    for one in rated:
        yield from _solved(rate, one, solve)


def _solved(rate: float, instance: Instance, solve: Solver) -> Iterator[RatedTrial]:
    aim = {0: "the shortest drive", math.inf: "the shortest walks"}.get(rate, f"walk cost {rate:g}")
    for _, result, tour in solve([replace(instance, name=f"{instance.name}, {aim}")]):
        if tour is not None:
            yield RatedTrial(rate, result, tour)


def _rounded(rate: float) -> float:
    return float(f"{rate:.{_DIGITS}g}")
