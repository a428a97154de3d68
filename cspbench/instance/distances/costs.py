"""Whole-number costs from distances and visit costs, at a precision that is chosen or given."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np

from cspbench.arrays import Floats
from cspbench.instance.distances.blocks import Distances
from cspbench.instance.distances.listed import Tabulated
from cspbench.instance.distances.metrics import round_half_up
from cspbench.problem.model import NO_ROAD
from cspbench.reading.limits import MAX_COST, MAX_DECIMALS
from cspbench.reading.source import Source

_DIGITS_OF_LARGEST = 6
_DIGITS_UNDER_A_LIMIT = 8
_DIGITS_OF_SMALLEST = 2
# Costs that are this many times all those below them are huge.
_LEAP = 100
_FEWEST_USUAL_UNITS = 10**4
_SAMPLE_ROWS = 64
# TSPLIB's whole units are too coarse for a map that is no wider than this.
_FEWEST_UNITS = 20


@dataclass(frozen=True)
class Pricing:
    """The unrounded costs, and what decides their precision.

    Attributes:
        given, prescribed: The decimals that the user gave, and those that the format defines.
        limit: One on a tour's cost that must hold for the unrounded costs, if there is any.
    """

    source: Source
    distances: Distances
    fees: Floats
    given: int | None
    prescribed: int | None
    limit: float | None

    @cached_property
    def wanted(self) -> int:
        """The decimals that the costs would have if none of them were huge."""
        if self.given is not None:
            return self.given
        smallest, largest = self._extremes
        usual = largest if self.prescribed is not None else self._largest_usual()
        room = self._finest(usual)
        if self.limit is not None:  # What a limit bars needs no room.
            room = max(room, min(self._finest(self.limit), _DIGITS_UNDER_A_LIMIT))
        least_fee = float(self.fees.min(where=self.fees > 0, initial=math.inf))
        for_fees = self._enough([self.fees], least_fee, float(self.fees.max()), room)
        if self.prescribed is not None:
            return min(max(self.prescribed, for_fees), room)
        blocks = (block * (block > self.distances.noise) for block in self._roads())
        return min(max(self._enough(blocks, smallest, usual, room), for_fees), room)

    @cached_property
    def decimals(self) -> int:
        """As many of those as the largest cost leaves room for, unless a limit bars that cost."""
        (smallest, distance), fee = self._extremes, float(self.fees.max())
        kind, largest = ("visit cost", fee) if fee > distance else ("distance", distance)
        if (finest := self._finest(largest)) < 0:
            raise self.source.error(
                f"the largest {kind}, {largest:.10g}, is past the limit of {MAX_COST:,}; use a "
                f"larger unit, or give --no-road {largest:.15g} if it means no road"
            )
        if self.given is not None and self.given > finest:
            raise self.source.error(
                f"with {self.given} decimals the largest {kind}, {largest:g}, would cost more than "
                f"the limit of {MAX_COST:,} units; give --decimals {finest} or fewer"
            )
        is_lost = smallest > 0 == self.distances.rounding(np.array(smallest))
        if self.given is None and self.prescribed == 0 and is_lost and distance < _FEWEST_UNITS:
            raise self.source.error(
                f"TSPLIB rounds to whole units, which makes 0 of {smallest:.3g} on a map only "
                f"{distance:.3g} wide; give --decimals 6 to keep the distances, or --decimals 0"
            )
        is_barred = self.limit is not None and self.wanted <= self._finest(self.limit)
        return self.wanted if is_barred else min(self.wanted, finest)

    def refuse_if_coarse(self, decimals: int) -> None:
        """A huge cost that may be needed leaves the others too few digits."""
        if decimals >= self.wanted:
            return
        if max(self._largest_usual(), self.fees.min()) * 10**decimals < _FEWEST_USUAL_UNITS:
            largest = max(self._extremes[1], float(self.fees.max()))
            is_listed = isinstance(self.distances, Tabulated) and largest == self._extremes[1]
            other = f", or --no-road {largest:.15g} if it means no road" * is_listed
            raise self.source.error(
                f"beside a cost of {largest:.10g} the others would lose digits; give --decimals "
                f"{decimals} to round them{other}"
            )

    @property
    def rulings(self) -> tuple[str, ...]:
        """Those of `methods.changes` that may have decided a cost."""
        if self.prescribed is not None:
            return ()
        scale = 10.0**self.decimals
        if self.limit is not None and not all(is_whole(one * scale) for one in self._roads()):
            return ("rounding",)
        is_uneven = self.given is None and self._largest_usual() < self._extremes[1]
        return ("precision",) * is_uneven

    def fields(self, decimals: int) -> dict[str, Any]:
        """Return those of a `Problem`. A leg or a visit that is then too dear has no road."""
        # Decimals that only the visit costs need must not change what a format defines.
        kept = decimals if self.given is not None or self.prescribed is None else self.prescribed
        scale, stops = 10.0**kept, self.distances.stops
        is_stepped = self.limit is not None and self._has_steps(10**decimals // (2 * stops + 2))

        def rounded(units: Floats, noise: float) -> Floats:
            if is_stepped:
                return np.floor(units * (1 + 1e-14))
            if self.limit is None:
                return round_half_up(units)
            return round_up(np.maximum(units - noise, 0))

        costs = np.empty((stops, stops), dtype=np.int64)
        for rows, block in self.distances.among_stops():
            if self.limit is not None and self.prescribed is None:
                whole = rounded(block * scale, self.distances.noise * scale)
            else:
                whole = self.distances.rounding(block * scale)
            if decimals > kept:
                whole *= 10 ** (decimals - kept)
            whole[whole > MAX_COST] = NO_ROAD
            costs[rows] = whole
        visits = rounded(self.fees * 10.0**decimals, 0)
        costs[visits > MAX_COST] = costs[:, visits > MAX_COST] = NO_ROAD
        np.fill_diagonal(costs, 0)
        visit_costs = np.minimum(visits, MAX_COST + 1).astype(np.int64)
        return {"costs": costs, "visit_costs": visit_costs, "decimals": decimals}

    @cached_property
    def _extremes(self) -> tuple[float, float]:
        """The smallest distance that is not zero, or zero if all are, and the largest."""
        smallest, largest, noise = math.inf, 0.0, self.distances.noise
        for block in self._roads():
            smallest = min(smallest, float(block.min(where=block > noise, initial=math.inf)))
            largest = max(largest, float(block.max()))
        return min(smallest, largest if largest > noise else 0.0), largest

    def _has_steps(self, most: int) -> bool:
        """Say whether the costs and the limit are all multiples of 1/q, for a q of at most this.

        A speed makes such thirds. A tour that breaks the limit then does so by a whole step, which
        is more than all its costs can lose if they are rounded down.
        """
        q = 1
        for block in chain([np.append(self.fees, self.limit or 0)], self._roads()):
            while q <= most and not is_whole(scaled := block * q):
                odd = scaled.flat[np.abs(scaled - np.rint(scaled)).argmax()]
                q *= max(2, Fraction(odd).limit_denominator(most).denominator)
            if q > most:
                return False
        return True

    def _roads(self) -> Iterator[Floats]:
        for _, block in self.distances.among_stops():
            block[np.isinf(block)] = 0
            yield block

    def _largest_usual(self) -> float:
        """Return the largest distance below a leap, if there is one for each stop below it."""
        stops, largest = self.distances.stops, self._extremes[1]
        rows = np.arange(0, stops, 1 + stops // _SAMPLE_ROWS)
        sample = self.distances.between(rows, slice(stops))
        sample = np.sort(sample[(sample > self.distances.noise) & (sample < np.inf)])
        values = np.append(sample, largest)[len(rows) - 1 :]
        leaps = np.flatnonzero(values[1:] > _LEAP * values[:-1])
        return float(values[leaps[0]]) if len(leaps) else largest

    def _finest(self, cost: float) -> int:
        rounded = self.distances.rounding(cost * 10.0 ** np.arange(MAX_DECIMALS + 1))
        if self.limit is not None:
            rounded = np.maximum(rounded, round_up(cost * 10.0 ** np.arange(MAX_DECIMALS + 1)))
        return int((rounded <= MAX_COST).sum()) - 1

    def _enough(self, blocks: Iterable[Floats], smallest: float, largest: float, room: int) -> int:
        """Return the fewest decimals that round nothing away, or else keep enough digits."""
        decimals = 0
        for block in blocks:
            while not is_whole(block * 10.0**decimals):
                decimals += 1
                if decimals > room:
                    most = _DIGITS_UNDER_A_LIMIT if self.limit is not None else _DIGITS_OF_LARGEST
                    wishes = (largest, most), (smallest, _DIGITS_OF_SMALLEST)
                    return max(0, *(n - 1 - math.floor(math.log10(cost)) for cost, n in wishes))
        return decimals


def is_whole(values: Floats) -> bool:
    return bool((np.abs(values - np.rint(values)) <= 1e-14 * values).all())


def round_up(values: Floats) -> Floats:
    """What is whole but for the noise of floating point stays so."""
    return np.ceil(values * (1 - 1e-14))
