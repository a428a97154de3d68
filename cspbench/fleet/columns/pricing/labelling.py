"""One pass of labels over the network, and the rounds that two passes make together."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.fleet.columns.pricing.completions import Completions, completions_of, join
from cspbench.fleet.columns.pricing.dominance import Summary
from cspbench.fleet.columns.pricing.extension import Sieve, extend
from cspbench.fleet.columns.pricing.labels import (
    BITS,
    LENGTH,
    MOST_WORK,
    PARENT,
    STOP,
    VALUE,
    Duals,
    Roads,
    Ways,
)
from cspbench.fleet.columns.pricing.resources import limits_of, roads_of
from cspbench.fleet.network import DEPOT, UNLIMITED, Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress
from cspbench.graphs.lists import Lists

FULL_WIDTH = 20_000  # no search goes past this

_MOST_FIELDS = 40_000_000  # of the labels of one pass
_EFFORT_OF_WORK, _EFFORT_OF_A_CALL, _EFFORT_OF_A_LABEL = 3.3e-9, 5e-5, 2e-7
_NO_ENDS = Completions(*np.zeros((3, 0, 0), np.int64))


class TooLargeError(Exception):
    """The labels would take too much memory or time."""


class Pass(NamedTuple):
    prices: Duals
    is_outward: bool
    ways: Ways
    is_whole: bool  # The width cut no label off.
    ends: list[Completions]  # once they have been made

    @property
    def size(self) -> int:
        """The number of labels that have a stop."""
        return int(self.ways.start[-1, -1]) - 1

    @property
    def width(self) -> int:
        return int(np.diff(self.ways.start).max())

    @property
    def unstarted(self) -> "Pass":
        """The pass from the other end that has not left the depot."""
        ways = self.ways._replace(start=self.ways.start[:1])
        return self._replace(is_outward=not self.is_outward, ways=ways, ends=[])


class Labeller:
    """`resource` is the one that ends most rounds: `LENGTH`, `COST` or `LOAD`."""

    def __init__(self, network: RoundNetwork, progress: FleetProgress, resource: int) -> None:
        self._network = network
        self._progress = progress
        self.limits = limits_of(network, resource)
        self.is_symmetric = bool((network.costs == network.costs.T).all())
        # Where stops are not counted, only loops of very short legs get past these levels.
        spare = 1 if self.limits.resource == LENGTH else 2 * len(network.stops)
        self.levels = self.limits.units + spare
        self.effort, self._most_effort = 0.0, np.inf

    @cached_property
    def _out(self) -> Roads:
        """This takes long on a large map, where no labelling may ever be asked for."""
        return roads_of(self._network, self.limits, self._progress, is_outward=True)

    @cached_property
    def _back(self) -> Roads:
        if self.is_symmetric:
            return self._out
        return roads_of(self._network, self.limits, self._progress, is_outward=False)

    @cached_property
    def _is_on_a_short_cut(self) -> Bools:
        return np.asarray(self._out.is_short_cut.any(axis=1))

    def allow(self, effort: float) -> None:
        """Give up once so much more is spent."""
        self._most_effort = self.effort + effort

    def label(
        self,
        prices: Duals,
        is_outward: bool,
        width: int,
        *,
        half: int | None = None,
        ends: Completions = _NO_ENDS,
        needs_gain: bool = True,
    ) -> Pass:
        """Make the ways from one end. `Sieve` says which are kept."""
        n, limits, roads = len(prices.tolls), self.limits, self._out if is_outward else self._back
        half = limits[limits.resource] if half is None else half
        has_prize = (prices.sets_at & ~prices.fines).any(axis=1)
        is_useful = prices.is_open & (has_prize | self._is_on_a_short_cut)
        sources = np.append(DEPOT, np.flatnonzero(is_useful))
        sieve = Sieve(is_useful, sources, width, half, needs_gain, ends, self._ceilings(ends))
        levels = self.levels
        rows = np.empty((32 * n + 2 * width, BITS + len(prices.fines)), np.int64)
        start = np.empty((levels + 1, n + 1), np.int64)
        horizon = np.array([max(1, roads.longest >> limits.shift)])
        values, usages, records = np.empty((3, levels + 1, n), np.int64)
        summary = Summary(values, usages, records, horizon)
        rows[0], start[0], values[0], records[0] = 0, 1, UNLIMITED, UNLIMITED
        rows[0, PARENT], start[0, DEPOT], values[0, DEPOT], usages[0, DEPOT] = -1, 0, 0, 0
        done, is_whole = n, True
        while done // n <= min(horizon[0], levels):
            if done > n and start[divmod(done - 1, n)] + 2 * width + 1 >= len(rows):
                if 2 * rows.size > _MOST_FIELDS:
                    raise TooLargeError
                rows = np.vstack((rows, np.empty_like(rows)))
            ways = Ways(rows, start)
            done, work, is_cut = extend(prices, roads, limits, sieve, ways, summary, done)
            if is_cut and width == FULL_WIDTH:
                raise TooLargeError
            is_whole &= not is_cut
            self._spend(work)
        is_whole &= horizon[0] <= levels
        return Pass(prices, is_outward, Ways(rows, start[: done // n]), bool(is_whole), [])

    def label_against(
        self, last: Pass | None, prices: Duals, width: int, needs_gain: bool = True
    ) -> Pass:
        """Make the ways from the other end than the last pass, that it can complete."""
        if last is None:
            return self.label(prices, True, width, needs_gain=needs_gain)
        ends = self._completions(last)
        return self.label(prices, not last.is_outward, width, ends=ends, needs_gain=needs_gain)

    def _completions(self, made: Pass) -> Completions:
        if not made.ends:
            self._progress.spend(2 * _EFFORT_OF_A_CALL + made.size * _EFFORT_OF_A_LABEL)
            made.ends.append(completions_of(made.prices, self._out, self.limits, made.ways))
        return made.ends[0]

    def join(self, near: Pass, far: Pass) -> tuple[list[Round], int]:
        """Return rounds of negative reduced cost, the best first, and the least one or 0."""
        n, stop, ends = len(near.prices.tolls), 1, self._completions(far)
        roads, best = self._out if near.is_outward else self._back, np.zeros((n, 3), np.int64)
        rows, by_stop = near.ways.rows, _by_stop(near)
        while stop < n:
            stop, work = join(near.prices, roads, self.limits, rows, by_stop, ends, stop, best)
            self._spend(work)
        found = np.flatnonzero(best[:, 2])
        rounds = [
            (*_way(near.ways, best[v, 1])[::-1], *_way(far.ways, best[v, 2]))
            for v in found[np.argsort(best[found, 0], kind="stable")]
        ]
        if self.is_symmetric:
            rounds = [min(stops, stops[::-1]) for stops in rounds]
        elif not near.is_outward:
            rounds = [stops[::-1] for stops in rounds]
        return rounds, int(best[0, 0])

    def _ceilings(self, ends: Completions) -> Ints:
        limits = self.limits
        if ends is _NO_ENDS:
            return np.full((len(self._out.fees), limits.units), UNLIMITED)
        left = limits[limits.resource] - (np.arange(limits.units) << limits.shift)
        return np.ascontiguousarray(-ends.least[:, left >> limits.shift])

    def _spend(self, work: int) -> None:
        effort = _EFFORT_OF_A_CALL + work * _EFFORT_OF_WORK
        self._progress.spend(effort)
        self.effort += effort
        if work > MOST_WORK or self.effort > self._most_effort:
            raise TooLargeError


def _by_stop(made: Pass) -> Lists:
    """List the labels at each stop, the best first."""
    rows = made.ways.rows[: made.size + 1]
    order = np.lexsort((rows[:, VALUE], rows[:, STOP]))
    return Lists(rows[order, STOP].searchsorted(np.arange(len(made.prices.tolls) + 1)), order)


def _way(labels: Ways, label: int) -> list[int]:
    """Return a label's stops, the last first."""
    stops = []
    while label > 0:
        stops.append(int(labels.rows[label, STOP]))
        label = labels.rows[label, PARENT]
    return stops
