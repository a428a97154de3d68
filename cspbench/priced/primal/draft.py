"""Tours by numpy alone, for the time in which the solver is compiled. The search never sees them.

Stops are inserted by what they serve for what they add. Then each visit in turn may give way to a
cheaper one, and start a 2-opt move.
"""

from collections.abc import Iterator

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.cycles import cycle_costs, most_cost
from cspbench.problem.model import NO_ROAD, Problem

_VISITS_AT_ONCE = 250  # between two tours
_OFFSET = 0.5  # of a mean edge, so that a stop on the way does not win whatever it serves


def drafts(problem: Problem) -> Iterator[list[int]]:
    """Yield ever better tours. Missing roads or a tight budget may leave any of them invalid."""
    draft = _Draft(problem)
    while len(draft.tour):
        draft.extend()
        yield draft.reported
        before = draft.length
        for visits in np.array_split(draft.tour, 1 + len(draft.tour) // _VISITS_AT_ONCE):
            for stop in visits.tolist():
                draft.uncross(stop)
                draft.replace(stop)
            yield draft.reported
        if draft.length == before:
            return


class _Draft:
    """A cycle under `cycle_costs`, in which a missing road costs more than any tour."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._fees = problem, problem.visit_costs
        self._costs = cycle_costs(problem)
        self._no_road = most_cost(self._costs, problem.visit_costs) + 1
        self._budget = np.inf if problem.budget is None else problem.budget
        self._weights = np.ones(problem.n, np.int64) if problem.budget is None else problem.weights
        self._spare = -problem.demands  # visits beyond each demand
        lacking = self._weights * (self._spare < 0)
        self._gain = np.array([row @ lacking for row in problem.covers])  # what each stop serves
        self._added = np.full(problem.stops, np.inf)  # by each stop, between any two so far
        self._is_on = np.zeros(problem.stops, bool)
        self.tour, self.length = np.zeros(0, np.int64), 0
        first = np.where(self._fees <= self._budget, self._gain, -1).argmax()
        ends = [stop for stop in (problem.depot, problem.end) if stop in problem.required]
        for stop in dict.fromkeys((*ends, *problem.required)) or [int(first)]:
            self._insert(*self._cheapest(np.array([stop]), self.tour))

    @property
    def reported(self) -> list[int]:
        first = self._problem.depot if self._problem.is_path else self.tour[0]
        return list(self._from(first).tolist())

    def extend(self) -> None:
        """Add stops while any serves more, and fits the budget."""
        while True:
            is_useful = (self._gain > 0) & ~self._is_on
            stops = np.flatnonzero(is_useful & (self.length + self._added <= self._budget))
            if not len(stops):
                return
            offset = 1 + _OFFSET * (self.length % self._no_road) / len(self.tour)
            best = ((self._added[stops].clip(0) + offset) / self._gain[stops]).argmin()
            stop, place, added = self._cheapest(stops[[best]], self.tour)
            if added <= self._added[stop]:
                self._insert(stop, place, added)
            else:  # The edge that it was priced on is gone.
                self._added[stop] = added

    def replace(self, stop: int) -> None:
        """Drop a visit, or make the cheapest anywhere that serves all who need it."""
        covers, rest = self._problem.covers, self._from(stop)[1:]
        if not len(rest):
            return
        saving = int(self._detours(np.array([stop]), rest[-1:], rest[:1])[0, 0])
        needs, others = np.flatnonzero(covers[stop] & (self._spare <= 0)), np.array([stop])
        is_free = stop not in self._problem.required
        if is_free and not len(needs) and saving >= 0:
            self._remove(stop, saving)
            return
        if is_free and len(needs):
            able = np.flatnonzero(covers[:, needs[0]] & ~self._is_on)
            others = np.append(others, able[covers[np.ix_(able, needs)].all(axis=1)])
        other, place, added = self._cheapest(others, rest)
        if added < saving:
            self._remove(stop, saving)
            self._insert(other, place, added)

    def uncross(self, stop: int) -> None:
        """Make the best 2-opt move on the leg from a stop."""
        tour = self._from(stop)
        after = np.roll(tour, -1)
        legs = self._legs(tour, after)
        turning = np.concatenate(([0], (self._legs(after, tour) - legs)[1:-1].cumsum()))
        new = self._legs(tour[:1], tour[1:]) + self._legs(after[:1], after[1:])
        change = new + turning - legs[0] - legs[1:]
        if change.min(initial=0) < 0:
            end = int(change.argmin()) + 2
            self.tour = np.concatenate((tour[:1], tour[1:end][::-1], tour[end:]))
            self.length += int(change.min())

    def _cheapest(self, stops: Ints, tour: Ints) -> tuple[int, int, int]:
        """Return the stop that adds least to a tour, its place there, and what it adds."""
        if not len(tour):
            return int(stops[0]), 0, int(self._fees[stops[0]])
        added = self._detours(stops, tour, np.roll(tour, -1))
        which, leg = divmod(int(added.argmin()), len(tour))
        return int(stops[which]), leg + 1, int(added[which, leg])

    def _insert(self, stop: int, place: int, added: int) -> None:
        self.tour, self.length = np.insert(self.tour, place, stop), self.length + added
        self._count(stop, 1)
        near = self.tour.take([place - 1, place, place + 1], mode="wrap")
        stops = np.flatnonzero(self._gain)
        on_new_legs = self._detours(stops, near[:2], near[1:]).min(axis=1)
        self._added[stops] = np.minimum(self._added[stops], on_new_legs)

    def _remove(self, stop: int, saving: int) -> None:
        self.tour, self.length = self._from(stop)[1:], self.length - saving
        self._count(stop, -1)

    def _count(self, stop: int, change: int) -> None:
        covers = self._problem.covers
        covered, self._is_on[stop] = np.flatnonzero(covers[stop]), change > 0
        self._spare[covered] += change
        turned = covered[self._spare[covered] == min(change, 0)]  # served now, or no longer
        self._gain -= change * (covers[:, turned] @ self._weights[turned])

    def _detours(self, stops: Ints, tails: Ints, heads: Ints) -> Ints:
        """Return what each stop, in rows, adds to each leg."""
        via = stops[:, None]
        # Where both directions cost the same, many stops are read from one row.
        onward = self._legs(via, heads) if self._problem.has_roads else self._legs(heads, via)
        return self._legs(tails, via) + onward - self._legs(tails, heads) + self._fees[via]

    def _legs(self, tails: Ints, heads: Ints) -> Ints:
        costs = self._costs[tails, heads]
        return np.where(costs == NO_ROAD, self._no_road, costs)

    def _from(self, stop: int | None) -> Ints:
        return np.roll(self.tour, -int((self.tour == stop).argmax()))
