"""How good a run's tours are beside the best known, and how soon they came."""

import math
from dataclasses import replace
from decimal import Decimal
from itertools import pairwise

from cspbench.records.record import has_budget
from cspbench.result import Result

# A method may hand in its last tour this long after its limit.
_GRACE_SECONDS = 0.5


def total_weight(*results: Result) -> float | None:
    """Return the weight that there is to serve, if there is a budget and any result tells it."""
    for result in results:
        for left, served in ((result.ub, result.served), (result.lb, result.served_bound)):
            if left is not None and served is not None:
                return _number(Decimal(str(left)) + Decimal(str(served)))
    return None


def complement(total: float | None, part: float | None) -> float | None:
    """Turn the weight left unserved into that served, or back, with no error of rounding."""
    if total is None or part is None or not math.isfinite(part):
        return None
    return _number(Decimal(str(total)) - Decimal(str(part)))


def _number(value: Decimal) -> float:
    return int(value) if value == int(value) else float(value)


def excess(ub: float | None, best_ub: float | None, total: float | None = None) -> float | None:
    """Return by how many per cent a tour is longer than the best, or of a `total` serves less."""
    if ub is None or best_ub is None:
        return None
    if ub == best_ub:
        return 0.0
    best = best_ub if total is None else complement(total, best_ub)
    return 100 * (ub - best_ub) / best if best else None


def improvements(result: Result) -> list[tuple[float, float]]:
    """Return the seconds and the `ub` of each tour that was the run's best so far."""
    found: list[tuple[float, float]] = []
    for seconds, _, ub in [*result.history, (result.seconds, None, result.ub)]:
        if ub is None or result.ub is None or ub < result.ub:  # Only the last tour is vouched for.
            continue
        if not found or ub < found[-1][1]:
            found.append((seconds or 0, ub))
    return found


def seconds_to_best(result: Result) -> float | None:
    return None if result.ub is None else improvements(result)[-1][0]


def primal_integral(result: Result, best_ub: float | None) -> float | None:
    """Integrate the primal gap of Berthold (2013) up to the limit, or with none to the run's end.

    The gap is 1 until the first tour, and then the difference over the larger of the two values.
    """
    if best_ub is None:
        return None
    total = total_weight(result)

    def primal_gap(ub: float) -> float:
        larger = ub if total is None else total - best_ub
        return (ub - best_ub) / larger if larger else 0

    end = result.seconds if result.time_limit is None else result.time_limit
    gaps = [(min(seconds, end), primal_gap(ub)) for seconds, ub in improvements(result)]
    steps = pairwise([(0, 1), *gaps, (end, 0)])
    return math.fsum(gap * (stop - start) for (start, gap), (stop, _) in steps)


def as_of(result: Result, seconds: float) -> Result:
    """Return the bounds that a run had after so long, as if that had been its limit."""
    history = [moment for moment in result.history if (moment[0] or 0) <= seconds]
    _, lb, ub = history[-1] if history else (0, None, None)
    cut = replace(result, status="time_limit", lb=lb, ub=ub, history=history)
    if not has_budget(result):
        return cut
    total = total_weight(result)
    return replace(cut, served=complement(total, ub), served_bound=complement(total, lb))


def within_limit(result: Result) -> Result:
    """Take from an early record a tour that came after its limit, as the runner now does."""
    limit = result.time_limit
    if result.status != "time_limit" or limit is None or result.seconds <= limit + _GRACE_SECONDS:
        return result
    if not result.history or (seconds_to_best(result) or 0) <= limit + _GRACE_SECONDS:
        return result
    return replace(as_of(result, limit), late_ub=result.ub)
