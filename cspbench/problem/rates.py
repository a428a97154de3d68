"""From distances and a user's two rates to the whole numbers of `WalkLists`."""

import math
from collections.abc import Iterable
from dataclasses import replace
from decimal import Decimal
from typing import TypeVar

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import InputError
from cspbench.problem.model import Problem
from cspbench.problem.walking import WalkLists

_AnyProblem = TypeVar("_AnyProblem", bound=Problem)

MOST_PAIRS = 20_000_000
_DEAREST, _LARGEST_TOTAL = 10**11, 10**14  # in whole units, as the checker and the solver allow
# A mean walk is given no more units than the first to be exact, and else at least the second.
_EXACT_UP_TO, _ROUNDED_TO = 10**6, 10**4


def list_walks(problem: Problem, blocks: Iterable[tuple[slice, Floats]]) -> WalkLists:
    """Take the distances from each block of stops to all vertices. The walks still cost nothing.

    Raises:
        InputError: With the cause alone, if walks cannot go with this problem.
    """
    _refuse_others(problem)
    is_walker = (problem.demands > 0) & (problem.weights > 0)
    found, count = [(np.zeros(0, np.int64), np.zeros(0, np.int64), np.zeros(0))], 0
    for rows, block in blocks:
        np.fill_diagonal(block[:, rows], 0)
        stops, walkers = np.nonzero(problem.covers[rows] & is_walker)
        found.append((walkers, rows.start + stops, block[stops, walkers]))
        if (count := count + len(stops)) > MOST_PAIRS:
            raise InputError(
                f"there are over {MOST_PAIRS:,} pairs of a stop and a vertex that may walk to it; "
                "limit the walks with --radius"
            )
    walkers, stops, distances = map(np.concatenate, zip(*found, strict=True))
    for pair in np.flatnonzero(np.isinf(distances)):
        raise InputError(
            f"{problem.called(stops[pair])} covers {problem.called(walkers[pair])}, but "
            "--walk-cost needs the distance between them; give it with --reach"
        )
    order = np.lexsort((distances, walkers))
    start = walkers[order].searchsorted(np.arange(problem.n + 1))
    free = np.zeros(len(order), np.int64)
    return WalkLists(start, stops[order], distances[order], free, (1, 1), problem.decimals)


def with_rates(problem: _AnyProblem, walks: WalkLists, walk: float, travel: float) -> _AnyProblem:
    """Price the walks, exactly if few decimals do that, and else to about five digits each."""
    rate = Decimal(f"{travel:.12g}")  # without the noise of such as 10 − 6.1
    least = problem.decimals + max(0, -int(rate.as_tuple().exponent))
    weights = problem.weights.repeat(np.diff(walks.start)) / 10.0**problem.weight_decimals
    costs = walk * weights * walks.distances
    dearest = problem.in_user_units(travel * problem.costs.max() + problem.visit_costs.max())
    longest = float(costs[walks.start[walks.walkers + 1] - 1].sum())
    largest = max(dearest, float(costs.max(initial=0)))
    total = problem.stops * dearest + longest
    room = min(_DEAREST / largest, _LARGEST_TOTAL / total) if largest else 10.0**least
    if not room >= 10.0**least:  # nor if a rate has overflowed
        raise InputError(
            f"with --travel-cost {travel:.15g} and --walk-cost {walk:.15g} the costs have too many "
            "digits; give smaller or rounder rates, or fewer --decimals"
        )
    decimals = min(_decimals(costs, least), math.floor(math.log10(room)))
    finer = 10 ** (decimals - problem.decimals)
    whole = np.floor(costs * 10.0**decimals + 0.5).astype(np.int64)
    priced = walks._replace(costs=whole, rates=(int(rate * finer), finer), decimals=decimals)
    return replace(problem, walks=priced)


def _decimals(costs: Floats, least: int) -> int:
    if not (costs := costs[costs > 0]).size:
        return least
    decimals, mean = least, float(costs.mean())
    while decimals == least or mean * 10.0**decimals <= _EXACT_UP_TO:
        scaled = costs * 10.0**decimals
        if (abs(scaled - np.rint(scaled)) <= 1e-12 * scaled).all():
            return decimals
        decimals += 1
    return max(least, math.ceil(math.log10(_ROUNDED_TO / mean)))


def _refuse_others(problem: Problem) -> None:
    others = {
        "a budget": problem.budget is not None,
        "several rounds": problem.has_rounds,
        "--exactly-once": problem.exactly_once,
        "a demand above 1": problem.demands.max() > 1,
    }
    for other in filter(others.get, others):
        raise InputError(f"--walk-cost and --travel-cost cannot go with {other}")
