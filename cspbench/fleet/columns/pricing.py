"""The rounds of least reduced cost, from labels that meet in the middle."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats, Ints
from cspbench.fleet.columns.joins import join
from cspbench.fleet.columns.labels import (
    BITS,
    MOST_WORK,
    PARENT,
    STOP,
    Duals,
    Roads,
    Ways,
    extend,
    mark_short_cuts,
)
from cspbench.fleet.columns.rows import Count, SetRow
from cspbench.fleet.costs import dearest_plan, most_rounds
from cspbench.fleet.network import DEPOT, UNLIMITED, Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

FULL_WIDTH = 20_000  # no search goes past this

_FINEST_SCALE = 1 << 20
_LARGEST_SUM = 1 << 58
_MOST_FIELDS = 40_000_000  # of the labels in one direction
_EFFORT_OF_WORK, _EFFORT_OF_A_CALL = 3.3e-9, 5e-5


class Priced(NamedTuple):
    """What one search found. The numbers are in units of 1 / `scale`."""

    rounds: list[Round]  # with a negative reduced cost, the best first
    is_exact: bool
    base: int  # the duals times the limits of their rows
    least: int  # the least reduced cost, or 0
    scale: int
    sizes: dict[SetRow, int]  # of the duals that are not 0

    def bound(self, network: RoundNetwork, most_cost: int) -> int:
        """Return the Lagrangian bound on the plans up to a cost. The search must be exact."""
        return -(-(self.base + self.least * most_rounds(network, most_cost)) // self.scale)


class _TooLargeError(Exception):
    """The labels would take too much memory or time, or their values would overflow."""


class RoundPricer:
    """`halves_cost` says whether the middle of a round goes by its cost, or else by its stops."""

    def __init__(self, network: RoundNetwork, progress: FleetProgress, halves_cost: bool) -> None:
        self._network = network
        self._progress = progress
        self._most_cost = min(network.max_cost, dearest_plan(network))
        self._is_symmetric = bool((network.costs == network.costs.T).all())
        self._counts_cost = network.max_cost == self._most_cost
        self._halves_cost = halves_cost and self._counts_cost
        self.widest = 200  # the most labels of one length at one stop, in the last full search
        self._out = self._back = self._roads(network.costs, network.homeward)
        if not self._is_symmetric:
            self._back = self._roads(network.costs.T.copy(), network.outward)

    def price(
        self, rows: Sequence[SetRow], duals: Floats, width: int, among: Bools | None = None
    ) -> Priced | None:
        """Search with at most `width` labels of each length at each stop, perhaps `among` some.

        Returns None if that is too much.
        """
        try:
            sizes, prices = self._in_integers(rows, duals)
            if among is not None:
                prices.is_open[~among] = False
            rounds, least, is_exact = self._search(prices, width)
        except _TooLargeError:
            return None
        base = sum(row.sign * size * row.limit for row, size in sizes.items())
        return Priced(rounds, is_exact and among is None, base, least, prices.scale, sizes)

    def _search(self, prices: Duals, width: int) -> tuple[list[Round], int, bool]:
        n, max_stops = len(self._network.stops), self._network.max_stops
        if self._network.riders and width < FULL_WIDTH and self._progress.rounds:
            # Seats keep real rounds short, though a label sees only its captive riders.
            longest = max(map(len, self._progress.rounds))
            max_stops = min(max_stops, 2 + longest + longest * width // 20)
        half = max_stops if self._halves_cost else max_stops // 2
        rest = max_stops if self._halves_cost else max_stops - half
        back, is_exact = self._label(prices, self._back, rest, width)
        out, is_exact = back, is_exact and max_stops == self._network.max_stops
        if not self._is_symmetric:
            out, is_whole = self._label(prices, self._out, half, width)
            is_exact &= is_whole
        # Row 0 has the least value of all. A round pays the depot's fee on top of its value.
        fee, stop = int(self._network.fees[DEPOT]) * prices.scale, 1
        best = np.zeros((n, 3), np.int64)
        best[:, 0] = -fee
        while stop < n:
            stop, work = join(prices, self._out, out, back, half, max_stops, stop, best)
            self._spend(work)
        found = np.flatnonzero(best[:, 2])
        rounds = [
            (*_way(out, best[v, 1])[::-1], *_way(back, best[v, 2]))
            for v in found[np.argsort(best[found, 0], kind="stable")]
        ]
        if self._is_symmetric:
            rounds = [min(stops, stops[::-1]) for stops in rounds]
        if width == FULL_WIDTH:
            self.widest = int(np.diff(back.start).max())
        return rounds, int(best[0, 0]) + fee, is_exact

    def _in_integers(
        self, rows: Sequence[SetRow], duals: Floats
    ) -> tuple[dict[SetRow, int], Duals]:
        """Make the duals whole. Any with the right signs give a valid bound."""
        n, signs = len(self._network.stops), np.array([row.sign for row in rows])
        sizes = np.maximum(duals * signs, 0)
        # No label's value may overflow, though it came to each stop as often as it can.
        reach = (n + 2) * (self._most_cost + float(sizes.sum())) + 1
        scale = int(min(_FINEST_SCALE, _LARGEST_SUM / reach))
        if scale < 1:
            raise _TooLargeError
        prizes, tolls, used = defaultdict[bytes, int](int), np.zeros(n, np.int64), {}
        is_open = np.arange(n) != DEPOT
        for row, size in zip(rows, np.rint(sizes * scale).astype(np.int64).tolist(), strict=True):
            if row.sign < 0 and row.limit == 0:
                is_open &= ~row.members
            elif size:
                used[row] = size
                if row.count is Count.VISITS:
                    tolls += size * row.members
                elif row.count is Count.TOUCH:
                    prizes[row.marks] += row.sign * size
                else:
                    for stop in np.flatnonzero(row.members):
                        prizes[(np.arange(n) == stop).tobytes()] += row.sign * size
        marks = sorted(prizes, key=lambda key: -abs(prizes[key]))
        values = np.array([prizes[key] for key in marks], np.int64)
        members = np.frombuffer(b"".join(marks), bool).reshape(-1, n)
        # A fine on every round is paid at the first stop of both halves, so no join can save it.
        fines = -int(values[(values < 0) & ~members[:, 1:].all(axis=1)].sum())
        sets_at, is_fine = _bits(members.T), _bits((values < 0)[None])[0]
        return used, Duals(scale, tolls, values, sets_at, is_fine, fines, is_open)

    def _label(self, prices: Duals, roads: Roads, levels: int, width: int) -> tuple[Ways, bool]:
        n, fields = len(roads.fees), BITS + len(prices.fines)
        rows, start = np.empty((8 * n + 2 * width, fields), np.int64), np.ones((1, n + 1), np.int64)
        rows[0] = 0
        rows[0, PARENT], start[0, 0], is_exact = -1, 0, True
        for level in range(1, levels + 1):
            start, stop = np.vstack((start, np.full(n + 1, start[-1, n]))), 0
            while stop < n:
                if start[level, stop] + width + 1 >= len(rows):
                    if 2 * rows.size > _MOST_FIELDS:
                        raise _TooLargeError
                    rows = np.vstack((rows, np.empty_like(rows)))
                stop, work, is_cut = extend(prices, roads, Ways(rows, start), level, stop, width)
                if is_cut and width == FULL_WIDTH:
                    raise _TooLargeError
                is_exact &= not is_cut
                self._spend(work)
            if start[level, 0] == start[level, n]:
                break
        return Ways(rows, start), is_exact

    def _roads(self, costs: Ints, homeward: Ints) -> Roads:
        network, n = self._network, len(costs)
        is_short_cut = np.zeros((n, n), bool)
        for stop in range(n):
            mark_short_cuts(costs, network.fees, is_short_cut, stop)
            self._progress.spend(n * n * 1e-9)
        max_cost = self._most_cost - int(network.fees[DEPOT])
        half_cost = max_cost // 2 if self._halves_cost else UNLIMITED
        counts_cost = self._counts_cost
        limit = max_cost if counts_cost else UNLIMITED
        riders = network.riders
        seats = (riders.captive, riders.capacity) if riders else (np.zeros(n, np.int64), 0)
        limits = limit, counts_cost, half_cost, *seats
        return Roads(costs.T.copy(), is_short_cut, network.fees, homeward, *limits)

    def _spend(self, work: int) -> None:
        self._progress.spend(_EFFORT_OF_A_CALL + work * _EFFORT_OF_WORK)
        if work > MOST_WORK:
            raise _TooLargeError


def _bits(marks: Bools) -> Ints:
    """Pack each row into words."""
    padded = np.zeros((len(marks), 64 * (1 + marks.shape[1] // 64)), bool)
    padded[:, : marks.shape[1]] = marks
    return np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)


def _way(labels: Ways, label: int) -> list[int]:
    """Return a label's stops, the last first."""
    stops = []
    while label > 0:
        stops.append(int(labels.rows[label, STOP]))
        label = labels.rows[label, PARENT]
    return stops
