"""What a tour is for: its ends, a budget with its weights, or rounds with their limits."""

import math
from fractions import Fraction
from typing import Any

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.costs import is_whole
from cspbench.instance.distances.metrics import round_half_up
from cspbench.instance.options import Options
from cspbench.reading.limits import MAX_COST, MAX_DECIMALS
from cspbench.reading.source import Source

# No tour costs this much, and sums near it are still exact as floats.
_AMPLE = 10**15


def check_aims(
    source: Source, options: Options, *, has_depot: bool, is_path: bool, has_clusters: bool
) -> None:
    """Refuse options that do not go together."""
    has_rounds = options.max_stops is not None or options.max_cost is not None
    ending = "--open" if options.open else "--end"
    limit = "--max-cost" if options.max_stops is None else "--max-stops"
    several = f"{limit} plans several rounds"
    faults = {
        "give --end or --open, not both": options.open and options.end is not None,
        f"{ending} needs a --depot to start from": (options.open or options.end is not None)
        and not has_depot,
        "--vehicles needs a limit on a round: give --max-stops or --max-cost": not has_rounds
        and options.vehicles is not None,
        "a budget cannot go with --exactly-once, which visits every cluster": options.exactly_once
        and options.budget is not None,
        f"{several}, which cannot go with a budget": has_rounds and options.budget is not None,
        f"{several} back to the depot, which cannot go with {ending}": has_rounds and is_path,
        f"{several}, which cannot go with clusters": has_rounds and has_clusters,
        f"{several}, which need a --depot to start from": has_rounds and not has_depot,
    }
    for fault, applies in faults.items():
        if applies:
            raise source.error(fault)


def limit_fields(options: Options, decimals: int) -> dict[str, Any]:
    counts = {"max_stops": options.max_stops, "vehicles": options.vehicles}
    costs = {"budget": options.budget, "max_cost": options.max_cost}
    return {name: int(count) for name, count in counts.items() if count is not None} | {
        name: whole_units(cost, decimals) for name, cost in costs.items() if cost is not None
    }


def whole_units(limit: float, decimals: int) -> int:
    """Round a limit down, as it is written: 1327.1 is no less than 13271 tenths."""
    return min(math.floor(Fraction(str(limit)) * 10**decimals), _AMPLE)


def whole_weights(source: Source, weights: Floats, *, do_count: bool) -> tuple[Ints, int]:
    """Return the weights in the largest unit that holds them all, or the smallest that fits."""
    largest = float(weights.max())
    decimals = min(0, 9 - math.ceil(math.log10(largest))) if largest else 0

    def scaled(places: int) -> Floats:
        return weights * 10.0**places if places >= 0 else weights / 10.0**-places

    def fits(places: int) -> bool:
        return bool(round_half_up(scaled(places)).sum() <= MAX_COST)

    while not fits(decimals):
        decimals -= 1
    while not is_whole(scaled(decimals)) and decimals < MAX_DECIMALS and fits(decimals + 1):
        decimals += 1
    if do_count and not is_whole(scaled(decimals)):
        source.warn(
            f"the weights are rounded to multiples of {10.0**-decimals:g}, "
            f"as their total may be at most {MAX_COST:,} such units"
        )
    return round_half_up(scaled(decimals)).astype(np.int64), decimals
