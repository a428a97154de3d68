"""Whole-number costs from distances and visit costs, at a precision that is chosen or given."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Floats, Ints
from cspbench.instance.distances.blocks import Distances
from cspbench.instance.distances.metrics import round_half_up
from cspbench.problem.model import NO_ROAD
from cspbench.reading.limits import MAX_COST, MAX_DECIMALS
from cspbench.reading.source import Source

_DIGITS_OF_LARGEST = 6
_DIGITS_OF_SMALLEST = 2


class Costs(NamedTuple):
    """Costs in units of 10^−decimals."""

    travel: Ints
    visits: Ints
    decimals: int


def make_costs(
    source: Source, distances: Distances, fees: Floats, *, given: int | None, prescribed: int | None
) -> Costs:
    """Round to the decimals that are given, or that the format prescribes, or else choose some."""
    smallest, largest = _extremes(distances)
    finest = _finest_decimals(source, distances, largest, float(fees.max()), given)
    if given is not None:
        wanted = decimals = given
    else:
        blocks = (block * (block > distances.noise) for block in _roads(distances))
        wanted = _wanted(blocks, smallest, largest, finest) if prescribed is None else prescribed
        least_fee = float(fees.min(where=fees > 0, initial=math.inf))
        for_fees = _wanted([fees], least_fee, float(fees.max()), finest)
        decimals = min(max(wanted, for_fees), finest)
    # Decimals that only the visit costs need must not change the distances that a format defines.
    kept = prescribed if given is None and prescribed is not None else decimals
    rounded = _cost(distances, smallest, kept)
    remedy = "set more decimals to keep it" if kept < finest else "no more decimals fit"
    if wanted > finest or (smallest > 0 and rounded == 0):
        source.warn(
            f"with {kept} decimals the smallest distance, {smallest:.3g}, "
            f"is rounded to {rounded / 10**kept:g}; {remedy}"
        )
    visits = round_half_up(fees * 10.0**decimals)
    if (moved := np.flatnonzero(np.abs(visits / 10**decimals - fees) > 1e-5 * fees)).size:
        source.warn(
            f"with {decimals} decimals the visit cost {fees[moved[0]]:g} "
            f"is rounded to {visits[moved[0]] / 10**decimals:g}; {remedy}"
        )
    travel = _rounded(distances, kept)
    if decimals > kept:
        travel[travel != NO_ROAD] *= 10 ** (decimals - kept)
    return Costs(travel, visits.astype(np.int64), decimals)


def _roads(distances: Distances) -> Iterator[Floats]:
    for _, block in distances.among_stops():
        block[np.isinf(block)] = 0
        yield block


def _extremes(distances: Distances) -> tuple[float, float]:
    """Return the smallest distance that is not zero, or zero if all are, and the largest."""
    smallest, largest = math.inf, 0.0
    for block in _roads(distances):
        smallest = min(smallest, float(block.min(where=block > distances.noise, initial=math.inf)))
        largest = max(largest, float(block.max()))
    return min(smallest, largest if largest > distances.noise else 0.0), largest


def _cost(distances: Distances, distance: float, decimals: int) -> float:
    return float(distances.rounding(np.array(distance * 10**decimals)))


def _finest_decimals(
    source: Source, distances: Distances, distance: float, fee: float, given: int | None
) -> int:
    kind, largest = ("visit cost", fee) if fee > distance else ("distance", distance)
    fitting = [d for d in range(MAX_DECIMALS + 1) if _cost(distances, largest, d) <= MAX_COST]
    if not fitting:
        raise source.error(
            f"the largest {kind}, {largest:.10g}, is past the limit of {MAX_COST:,}; "
            "give the input in a larger unit"
        )
    if given is not None and given > fitting[-1]:
        raise source.error(
            f"with {given} decimals the largest {kind}, {largest:g}, would cost more than "
            f"the limit of {MAX_COST:,} units; use {fitting[-1]} or fewer"
        )
    return fitting[-1]


def _wanted(blocks: Iterable[Floats], smallest: float, largest: float, finest: int) -> int:
    """Return the fewest decimals that round nothing away, or if none fit, keep enough digits."""
    decimals = 0
    for block in blocks:
        while not is_whole(block * 10.0**decimals):
            decimals += 1
            if decimals > finest:
                digits = (largest, _DIGITS_OF_LARGEST), (smallest, _DIGITS_OF_SMALLEST)
                return max(0, *(_decimals_for(*wish) for wish in digits))
    return decimals


def is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-14 * values).all())


def _decimals_for(distance: float, digits: int) -> int:
    return digits - 1 - math.floor(math.log10(distance))


def _rounded(distances: Distances, decimals: int) -> Ints:
    costs = np.empty((distances.stops, distances.stops), dtype=np.int64)
    for rows, block in distances.among_stops():
        whole = distances.rounding(block * 10.0**decimals)
        whole[np.isinf(whole)] = NO_ROAD
        costs[rows] = whole
    np.fill_diagonal(costs, 0)
    return costs
