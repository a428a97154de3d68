"""The stops that a round can visit between its ends, and the most rounds that a plan needs."""

from functools import cached_property

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.proof.allowance import Allowance
from cspbench.proof.fields import vertex_set
from cspbench.proof.rounds.riders import RiderCount

FAR = 1 << 60  # the cost of what cannot be done

_MEMORY_FOR_A_STOP, _MEMORY_FOR_A_PAIR = 200, 32


class Network:
    """Its stops are the problem's, and then copies of the depot, for rounds that visit no other.

    Attributes:
        cheapest: For each stop, a cost that no round through it is below.
        usable: The stops that a round may visit. The depot and the end are not among them.
        demands: What the depot and the end leave of each vertex's demand.
        required: The required stops, without the depot and the end.
        fee: What each round pays for the depot and the end.
        idle_cost: That of the plan that stays at the depot, or `FAR` if that is no plan.
    """

    def __init__(self, problem: Problem, allowance: Allowance) -> None:
        assert problem.depot is not None
        self.problem, self._allowance = problem, allowance
        self._depot = depot = problem.depot
        self._end = end = depot if problem.end is None else problem.end
        ends = list({depot, end})
        self.fee = int(problem.visit_costs[ends].sum())
        self.max_cost = _capped(problem.max_cost, FAR - 1)
        self.demands = np.maximum(problem.demands - problem.covers[ends].sum(axis=0), 0)
        self.required = set(problem.required) - set(ends)
        most = _capped(problem.max_stops, problem.stops)
        there = self._cheapest_ways(problem.costs, depot, most)
        back = self._cheapest_ways(problem.costs.T, end, most)
        cheapest = self._cheapest_rounds(there, back, most)
        self.riders = RiderCount(problem, cheapest <= self.max_cost)
        is_idle = not (self.demands.any() or self.required)
        straight = self.fee + int(_legs(problem.costs[depot])[end])
        is_allowed = straight <= self.max_cost
        self.idle_cost = straight if is_allowed and is_idle and end == depot else FAR
        copies = max(self.riders.at_the_depot, is_idle) if is_allowed and end != depot else 0
        copies = _capped(problem.vehicles, int(copies))
        allowance.hold(_MEMORY_FOR_A_STOP * copies)
        self.cheapest = np.append(cheapest, np.full(copies, straight))
        self.usable: Bools = self.cheapest <= self.max_cost
        self.size = len(self.usable)
        self.max_stops = _capped(problem.max_stops, int(self.usable.sum()))
        self.vehicles = _capped(problem.vehicles, int(self.usable.sum()))
        self.fees = self.with_copies(problem.visit_costs)
        self.outward, self.homeward = self.with_copies(there[-1]), self.with_copies(back[-1])
        self._has_copies = copies > 0
        self.dearest_leg = min(int(problem.costs.max()), self.max_cost) + int(self.fees.max())

    def marks(self, stops: object, what: str) -> Bools:
        """Read a set of stops, and mark those that are usable. None stands for all."""
        if stops is None:
            return self.usable
        marks = np.zeros(self.size, bool)
        marks[list(vertex_set(stops, what, self.size))] = True
        return marks & self.usable

    def with_copies(self, values: Ints) -> Ints:
        """Give each copy of the depot the value 0."""
        return np.pad(values, (0, self.size - len(values)))

    def most_rounds(self, total: int) -> int:
        """Return how many rounds a plan of at most this cost can have."""
        cheapest = int(self.cheapest.min())
        return min(self.vehicles, total // cheapest) if cheapest else self.vehicles

    def dearest_plan(self) -> int:
        """Return a cost that a best plan is not above, if there is any plan."""
        if self.idle_cost < FAR:
            return self.idle_cost
        stops = np.flatnonzero(self.usable[: self.problem.stops])
        costs, lasts = self.problem.costs, [*stops, *[self._depot] * self._has_copies]
        most = int(
            (costs[[self._depot, *stops]].max(axis=0) + self.problem.visit_costs)[stops].sum()
        )
        most += self.vehicles * (int(costs[lasts, self._end].max(initial=0)) + self.fee)
        return min(most, self.vehicles * self.max_cost)

    @cached_property
    def legs(self) -> Ints:
        """The cost of each road. The last row is from the depot, and the last column to the end."""
        stops, costs = self.problem.stops, self.problem.costs
        self._allowance.hold(_MEMORY_FOR_A_PAIR * (self.size**2 - stops**2))
        legs = np.full((self.size + 1, self.size + 1), FAR)
        legs[:stops, :stops] = _legs(costs)
        legs[-1, :stops], legs[:stops, -1] = legs[self._depot, :stops], legs[:stops, self._end]
        legs[-1, stops:], legs[stops:, -1] = 0, legs[self._depot, self._end]
        legs[-1, -1] = FAR
        legs[legs > self.max_cost] = FAR
        return legs

    def _cheapest_rounds(self, there: list[Ints], back: list[Ints], most: int) -> Ints:
        """Join the cheapest way to each stop with the cheapest on from it, within `max_stops`."""
        problem = self.problem
        cheapest = np.full(problem.stops, FAR)
        for before, way in enumerate(there):
            onward = back[min(most - 1 - before, len(back) - 1)]
            cheapest = np.minimum(cheapest, way + problem.visit_costs + onward + self.fee)
        cheapest[[self._depot, self._end]] = FAR
        return cheapest

    def _cheapest_ways(self, costs: Ints, start: int, most: int) -> list[Ints]:
        """Return the least cost of arriving at each stop by way of at most 0, 1, … others."""
        ways, changed = [_legs(costs[start])], set(range(len(costs)))
        while (changed := changed - {self._depot, self._end}) and len(ways) < most:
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
