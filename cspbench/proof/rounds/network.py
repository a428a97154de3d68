"""The stops that a round can visit between its ends, and the most rounds that a plan needs."""

from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import vertex_set
from cspbench.proof.rounds.riders import RiderCount

FAR = 1 << 60  # the cost of what cannot be done

_MEMORY_FOR_A_COPY, _MEMORY_FOR_A_PAIR = 200, 64


class Network:
    """Its stops are the problem's, and then a copy of the depot for each round that visits none.

    Attributes:
        fee: What each round pays for the depot and the end.
        demands: What the depot and the end leave of each vertex's demand.
        required: The required stops, without the depot and the end.
        idle_cost: That of the plan that stays at the depot, or `FAR` if that is no plan.
        cheapest: For each stop, a cost that no round through it is below.
        usable: The stops that a round may visit. The depot and the end are not among them.
    """

    def __init__(self, problem: Problem, allowance: Allowance) -> None:
        assert problem.depot is not None
        self.problem, self._allowance, self.depot = problem, allowance, problem.depot
        self._end = self.depot if problem.end is None else problem.end
        ends = list({self.depot, self._end})
        self.fee = int(problem.visit_costs[ends].sum())
        self.max_cost = _capped(problem.max_cost, FAR - 1)
        self.demands = np.maximum(problem.demands - problem.covers[ends].sum(axis=0), 0)
        self.required = set(problem.required) - set(ends)
        cheapest = self._cheapest_rounds()
        self.riders = RiderCount(problem, cheapest <= self.max_cost)
        straight = self.fee + int(_legs(problem.costs[self.depot])[self._end])
        is_idle, self.idle_cost, self._copies = not (self.demands.any() or self.required), FAR, 0
        if straight <= self.max_cost and problem.end is not None:
            self._copies = _capped(problem.vehicles, max(self.riders.at_the_depot, int(is_idle)))
        elif straight <= self.max_cost and is_idle:
            self.idle_cost = straight
        allowance.hold(_MEMORY_FOR_A_COPY * self._copies)
        self.cheapest = np.append(cheapest, np.full(self._copies, straight))
        self.usable: Bools = self.cheapest <= self.max_cost
        self.size, self.fees = len(self.usable), self.with_copies(problem.visit_costs)
        self.max_stops = _capped(problem.max_stops, int(self.usable.sum()))
        self.vehicles = _capped(problem.vehicles, int(self.usable.sum()))
        self.dearest_leg = min(int(problem.costs.max()), self.max_cost) + int(self.fees.max())

    def marks(self, stops: object) -> Bools:
        """Read a set of stops, and mark those that are usable. None stands for all."""
        if stops is None:
            return self.usable
        marks = np.zeros(self.size, bool)
        marks[list(vertex_set(stops, "the stops", self.size))] = True
        return marks & self.usable

    def with_copies(self, values: Ints) -> Ints:
        """Give each copy of the depot the value 0."""
        return np.pad(values, (0, self._copies))

    def most_rounds(self, total: int) -> int:
        """Return how many rounds a plan of at most this cost can have."""
        cheapest = int(self.cheapest.min())
        return min(self.vehicles, total // cheapest) if cheapest else self.vehicles

    def dearest_plan(self) -> int:
        """Return a cost that a best plan is not above, if there is any plan."""
        if self.idle_cost < FAR:
            return self.idle_cost
        costs, stops = self.problem.costs, np.flatnonzero(self.usable[: self.problem.stops])
        ways_in = costs[[self.depot, *stops]].max(axis=0) + self.problem.visit_costs
        last_leg = costs[[*stops, *[self.depot] * (self._copies > 0)], self._end].max(initial=0)
        most = int(ways_in[stops].sum()) + self.vehicles * (int(last_leg) + self.fee)
        return min(most, self.vehicles * self.max_cost)

    @cached_property
    def legs(self) -> Ints:
        """The cost of each road, or `FAR`. The depot's column has the roads to the end."""
        stops, depot = self.problem.stops, self.depot
        self._allowance.hold(_MEMORY_FOR_A_PAIR * (self.size**2 - stops**2))
        legs = np.pad(_legs(self.problem.costs), (0, self._copies), constant_values=FAR)
        legs[depot, stops:], legs[stops:, self._end] = 0, legs[depot, self._end]
        legs[:, depot] = legs[:, self._end]
        np.fill_diagonal(legs, FAR)
        legs[legs > self.max_cost] = FAR
        return legs

    def _cheapest_rounds(self) -> Ints:
        """Return for each stop a cost that no round through it is below, within `max_stops`."""
        problem = self.problem
        most = _capped(problem.max_stops, problem.stops)
        there = self._cheapest_ways(problem.costs, self.depot, most)
        back = self._cheapest_ways(problem.costs.T, self._end, most)
        cheapest = np.full(problem.stops, FAR)
        for before, way in enumerate(there):
            onward = back[min(most - 1 - before, len(back) - 1)]
            cheapest = np.minimum(cheapest, way + problem.visit_costs + onward + self.fee)
        cheapest[[self.depot, self._end]] = FAR
        return cheapest

    def _cheapest_ways(self, costs: Ints, start: int, most: int) -> list[Ints]:
        """Return the least cost of arriving at each stop by way of at most 0, 1, … others."""
        ways, changed = [_legs(costs[start])], set(range(len(costs)))
        while (changed := changed - {self.depot, self._end}) and len(ways) < most:
            last, best = ways[-1], ways[-1].copy()
            for stop in changed:
                onward = last[stop] + self.problem.visit_costs[stop] + _legs(costs[stop])
                np.minimum(best, onward, out=best)
            ways.append(best)
            changed = set(np.flatnonzero(best < last).tolist())
        return ways


def _legs(costs: Ints) -> Ints:
    return np.where(costs == NO_ROAD, FAR, costs)


def _capped(limit: int | None, most: int) -> int:
    return most if limit is None else min(int(limit), most)
