"""Whole-number costs from distances, at a precision that is chosen or given."""

import math

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.problem.distances import Distances
from cspbench.problem.limits import MAX_COST, MAX_DECIMALS
from cspbench.problem.source import Source

_DIGITS_OF_LARGEST = 6
_DIGITS_OF_SMALLEST = 2


def make_costs(source: Source, distances: Distances, decimals: int | None) -> tuple[Ints, int]:
    """Return the costs in units of 10^−decimals, and `decimals`, which is chosen if None."""
    smallest, largest = _extremes(distances)
    finest = _finest_decimals(source, distances, largest)
    too_coarse = False
    if decimals is None:
        decimals = _exact_decimals(distances, finest)
    elif decimals > finest:
        raise source.error(
            f"with {decimals} decimals the largest distance, {largest:g}, would cost more than "
            f"the limit of {MAX_COST:,} units; use {finest} or fewer"
        )
    if decimals is None:
        wanted = max(
            0,
            _decimals_for(largest, _DIGITS_OF_LARGEST),
            _decimals_for(smallest, _DIGITS_OF_SMALLEST),
        )
        decimals, too_coarse = min(wanted, finest), wanted > finest
    rounded = _cost(distances, smallest, decimals)
    if too_coarse or (smallest > 0 and rounded == 0):
        remedy = "set more decimals to keep it" if decimals < finest else "no more decimals fit"
        source.warn(
            f"with {decimals} decimals the smallest distance, {smallest:.3g}, "
            f"is rounded to {rounded / 10**decimals:g}; {remedy}"
        )
    return _rounded(distances, decimals), decimals


def _extremes(distances: Distances) -> tuple[float, float]:
    """Return the smallest distance that is not zero, or zero if all are, and the largest."""
    smallest, largest = math.inf, 0.0
    for _, block in distances.blocks():
        smallest = min(smallest, float(block.min(where=block > distances.noise, initial=math.inf)))
        largest = max(largest, float(block.max()))
    return min(smallest, largest if largest > distances.noise else 0.0), largest


def _cost(distances: Distances, distance: float, decimals: int) -> float:
    return float(distances.rounding(np.array(distance * 10**decimals)))


def _finest_decimals(source: Source, distances: Distances, largest: float) -> int:
    for decimals in range(MAX_DECIMALS, -1, -1):
        if _cost(distances, largest, decimals) <= MAX_COST:
            return decimals
    raise source.error(
        f"the largest distance, {largest:.10g}, is past the limit of {MAX_COST:,}; "
        "give the input in a larger unit"
    )


def _exact_decimals(distances: Distances, finest: int) -> int | None:
    """Return the fewest decimals that round nothing away, if `finest` or fewer do."""
    decimals = 0
    for _, block in distances.blocks():
        block[block <= distances.noise] = 0
        while not _is_whole(block * 10.0**decimals):
            decimals += 1
            if decimals > finest:
                return None
    return decimals


def _is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-14 * values).all())


def _decimals_for(distance: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(distance))


def _rounded(distances: Distances, decimals: int) -> Ints:
    costs = np.empty((distances.n, distances.n), dtype=np.int64)
    for rows, block in distances.blocks():
        costs[rows] = distances.rounding(block * 10.0**decimals)
    np.fill_diagonal(costs, 0)
    return costs
