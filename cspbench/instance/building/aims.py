"""What a tour is for: its ends, a budget with its weights, or rounds with their limits."""

import math
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.errors import CheckError
from cspbench.instance.building.amounts import amount_in
from cspbench.instance.building.sites import Sites
from cspbench.instance.distances.costs import is_whole, round_up
from cspbench.instance.distances.metrics import round_half_up
from cspbench.instance.layers.vertices import Vertices
from cspbench.instance.options import Options, flag_of
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.tour import check_tour, tour_cost
from cspbench.reading.limits import MAX_COST, MAX_DECIMALS
from cspbench.reading.source import Source, listed

# No tour costs this much, and sums near it are still exact as floats.
_AMPLE = 10**15
_MOST_ROUNDING = 0.01


def end_fields(vertices: Vertices, sites: Sites, options: Options) -> dict[str, Any]:
    """Refuse options that do not go together."""
    depots = [*dict.fromkeys(vertices.at[sites.depots].tolist())]
    depot = depots[0] if depots else None
    end = depot if options.end is None else int(vertices.at[sites.require("end", options.end)])
    limits = [n for n in ("max_stops", "max_cost", "capacity") if getattr(options, n) is not None]
    has_clusters = options.exactly_once or bool(vertices.places.own.clusters and not options.rules)
    has_ending, has_budget = options.open or options.end is not None, options.budget is not None
    faults = {
        "give --end or --open, not both": options.open and options.end is not None,
        f"{'--open' if options.open else '--end'} needs a --depot to start from": has_ending
        and not depots,
        "--vehicles needs a limit on a round: --max-stops, --max-cost or --capacity": not limits
        and options.vehicles is not None,
        "a budget cannot go with --exactly-once, which visits every cluster": options.exactly_once
        and has_budget,
    }
    for limit in limits[:1]:
        several = f"{flag_of(limit)} plans several rounds"
        faults |= {
            f"{several}, which cannot go with a budget": has_budget,
            f"{several}, which cannot go with --open": options.open,
            f"{several}, which cannot go with clusters": has_clusters,
            f"{several}, which need a --depot to start from": not depots,
            f"{several} from one depot, not from {listed(vertices.labels[d] for d in depots)}; "
            "a stop that a round must visit is 'required' in a column of visits": len(depots) > 1,
            "a demand above 1 cannot go with --capacity; a home's load is its weight": bool(
                options.capacity is not None and sites.demands.max() > 1
            ),
        }
    for fault in (fault for fault, applies in faults.items() if applies):
        raise vertices.places.source.error(fault)
    return {"depot": depot, "end": None if end == depot else end, "open": bool(options.open)}


def limit_fields(source: Source, options: Options, unit: str, decimals: int) -> dict[str, Any]:
    """A limit on cost is rounded down to whole units."""
    counts = {"max_stops": options.max_stops, "vehicles": options.vehicles}
    costs = {"budget": options.budget, "max_cost": options.max_cost}
    return {name: int(count) for name, count in counts.items() if count is not None} | {
        name: _whole_units(amount_in(source, flag_of(name), cost, unit), decimals)
        for name, cost in costs.items()
        if cost is not None
    }


def weight_fields(source: Source, weights: Floats, options: Options) -> dict[str, Any]:
    """Take the largest unit that holds them all, or else the smallest in which their total fits."""
    largest, capacity = float(weights.max()), options.capacity
    decimals = min(0, 9 - math.ceil(math.log10(largest))) if largest else 0
    rounded = round_half_up if capacity is None else round_up  # No round may be overloaded.

    def scaled(values: Floats, places: int) -> Floats:
        return values * 10.0**places if places >= 0 else values / 10.0**-places

    def fits(places: int) -> bool:
        return bool(rounded(scaled(weights, places)).sum() <= MAX_COST)

    while not fits(decimals):
        decimals -= 1
    amounts = np.append(weights, capacity or 0)
    while (
        not is_whole(scaled(amounts, decimals)) and decimals < MAX_DECIMALS and fits(decimals + 1)
    ):
        decimals += 1
    seats = None if capacity is None else _whole_units(Fraction(str(capacity)), decimals)
    if seats == 0:
        raise source.error("--capacity must be above 0, and not tiny beside the weights")
    whole = rounded(scaled(weights, decimals)).astype(np.int64)
    exact = scaled(weights, decimals)
    is_moved = np.abs(whole - exact) > _MOST_ROUNDING * exact
    is_coarse = 2 * is_moved.sum() > (weights != 1).sum() or not whole[is_moved].all()
    if options.weighs and is_coarse:
        cause = f"a weight of {weights[is_moved].min():g} is lost beside one of {largest:g}"
        fix = "bring them nearer, or make it 0"
        raise source.error(f"{cause}, as their total keeps only 9 digits; {fix}")
    return {"weights": whole, "weight_decimals": decimals, "capacity": seats}


def needs_no_huge_cost(problem: Problem) -> bool:
    """Say whether any answer that pays `MAX_COST` for one leg or visit is beaten by another."""
    if problem.budget is not None or problem.max_cost is not None or problem.vehicles is not None:
        return False
    costs = np.where(problem.costs == NO_ROAD, np.inf, problem.costs)
    start = problem.depot if problem.depot is not None else int(np.isfinite(costs).sum(1).argmax())
    if problem.open:
        costs[:, start] = 0
    way = [start, start if problem.end is None else problem.end]
    if problem.has_rounds:  # If any plan is feasible, so is that with a round for each stop.
        fees = problem.visit_costs + problem.visit_costs[way].sum()
        return bool((costs[start] + costs[:, way[1]] + fees).sum() <= MAX_COST)
    for stop in [*range(problem.stops)] * 2:  # One that fits nowhere at first may do so later.
        before, after = np.array([*pairwise(way)]).T
        saved = np.nan_to_num(costs[before, after], posinf=1e18)
        extra = costs[before, stop] + costs[stop, after] - saved
        if stop not in way and extra.min() < np.inf:
            way.insert(int(extra.argmin()) + 1, stop)
    tour = way[:-1] if problem.end is None else way
    try:
        check_tour(problem, tour)
    except CheckError:
        return False
    return tour_cost(problem, tour) <= MAX_COST


def _whole_units(limit: Fraction, decimals: int) -> int:
    return min(math.floor(limit * Fraction(10) ** decimals), _AMPLE)
