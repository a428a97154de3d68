"""A model of polynomial size for any MIP solver, whose optimum is the problem's, in its units.

x_i_j says that the tour goes from stop i to stop j, y_i that it visits i, and root_i that it starts
there. Flow from the root to each visit keeps the tour in one piece, and further flows hold the
limits on a round. Unlike the method Compact it is directed, so it takes every kind of problem, and
tours of two stops. x_i_i is the tour of one. Where rounds share an end, the depot stands for it.
"""

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.cycles import cycle_costs
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.plan import seats_needed
from cspbench.writing.export.linear_program import LinearProgram, Term

MOST_STOPS = 1000
_PAIRS = 8
_NEIGHBOURHOODS = (3, 4, 6, 9, 13, 18, 25)
_LARGEST_COVER_SET = 40


def flow_model(problem: Problem) -> LinearProgram:
    model = _FlowModel(problem)
    model.make_tours()
    model.serve()
    model.walk()
    model.keep_limits()
    model.seat()
    model.tighten()
    return model.program


class _FlowModel:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.program = problem, LinearProgram()
        self._stops = stops = range(problem.stops)
        self._starts = _some_visited_stops(problem)
        self._shared = {problem.depot, problem.end} if problem.has_rounds else set()
        self._servers = problem.covers.sum(axis=0)
        self._costs, self._fees = _legs_and_fees(problem)
        is_leg = (self._costs != NO_ROAD) & ~np.eye(len(stops), dtype=bool)
        is_leg[self._starts, self._starts] = _may_stay(problem, self._costs, self._fees)
        self._tails, self._heads = tails, heads = np.nonzero(is_leg)
        # A visit is paid on arrival, so each round pays for the depot.
        self._fares = self._costs[tails, heads] + self._fees[heads]
        self._unit = float(problem.objective.in_user_units(1))
        travel, visit = problem.objective.rates if problem.objective.serves_all else (0, 0)
        prices = self._unit * (travel * self._costs[tails, heads] + visit * self._fees[heads])
        # Several rounds may be needed for those who board at the depot.
        most = np.where((tails == heads) & (problem.capacity is not None), np.inf, 1)
        self._x = self.program.columns(self._leg_names("x"), prices, most, whole=True)
        self._y = self.program.binaries([f"y_{stop}" for stop in stops])
        self._roots = self.program.binaries([f"root_{stop}" for stop in self._starts])
        self._into = [np.flatnonzero(heads == stop) for stop in stops]
        self._out_of = [np.flatnonzero(tails == stop) for stop in stops]

    def make_tours(self) -> None:
        problem, program, x, y = self.problem, self.program, self._x, self._y
        for stop in self._stops:
            entering, leaving = x[self._into[stop]], x[self._out_of[stop]]
            program.equal(0, (entering, 1), (leaving, -1))
            if problem.has_rounds and stop == problem.depot:
                program.at_least(1, (leaving, 1))
                program.at_most(problem.vehicles or np.inf, (leaving, 1))
            elif stop not in self._shared:
                program.equal(0, (leaving, 1), (y[stop], -1))
        for stop in problem.required:
            program.equal(1, (y[stop], 1))
        # The root is the first of the possible ones that is visited.
        program.equal(1, (self._roots, 1))
        for rank, stop in enumerate(self._starts):
            program.at_most(0, (self._roots[rank], 1), (y[stop], -1))
            program.at_most(1, (self._roots[rank + 1 :], 1), (y[stop], 1))

    def serve(self) -> None:
        problem, program, y = self.problem, self.program, self._y
        wanted = np.flatnonzero(problem.demands > 0)
        # Under a budget, missed_v lifts the demand of v, at the price of its weight.
        optional = wanted if problem.budget is not None else wanted[:0]
        prices = problem.weights[optional] * self._unit
        missed = program.binaries([f"missed_{vertex}" for vertex in optional], prices)
        for rank, vertex in enumerate(wanted):
            demand, serves = int(problem.demands[vertex]), problem.covers[:, vertex]
            program.at_least(demand, (y[serves], 1), (missed[rank : rank + 1], demand))
        if problem.exactly_once:
            for cluster in np.unique(problem.covers[:, : problem.stops], axis=0):
                program.at_most(1, (y[cluster], 1))

    def walk(self) -> None:
        """walk_v_i is the share of v that walks to i."""
        if (walks := self.problem.walks) is None:
            return
        for vertex in walks.walkers:
            own = slice(*walks.start[vertex : vertex + 2])
            names = [f"walk_{vertex}_{stop}" for stop in walks.stops[own]]
            shares = self.program.columns(names, self._unit * walks.costs[own])
            self.program.equal(1, (shares, 1))
            for share, stop in zip(shares, walks.stops[own], strict=True):
                self.program.at_most(0, (share, 1), (self._y[stop], -1))

    def seat(self) -> None:
        """board_v_i is the load of v that boards at i."""
        problem = self.problem
        if problem.capacity is None:
            return
        loads = seats_needed(problem)
        boarding: list[list[Term]] = [[] for _ in self._stops]
        for home in np.flatnonzero(loads):
            stops = np.flatnonzero(problem.covers[:, home])
            parts = self.program.columns([f"board_{home}_{stop}" for stop in stops])
            self.program.equal(loads[home], (parts, 1))
            for part, stop in zip(parts, stops, strict=True):
                boarding[stop].append((part, 1))
        free = self._carry("seats", problem.capacity, boarding)
        depot = self._starts[0]
        first = self._out_of[depot]
        offered = self._x[first], -problem.capacity
        self.program.at_most(0, *boarding[depot], (free[first], 1), offered)

    def keep_limits(self) -> None:
        problem, x = self.problem, self._x
        most_visits = min(problem.max_stops or problem.stops, problem.stops - 1)
        self._carry("visits", most_visits, [[(column, 1)] for column in self._y])
        if problem.budget is not None:
            self.program.at_most(problem.budget, (x, self._fares))
        if problem.max_cost is not None:
            is_last = self._heads == problem.depot
            paid_at = np.where(is_last, self._tails, self._heads)
            spent = [[(x[paid_at == stop], self._fares[paid_at == stop])] for stop in self._stops]
            self._carry("cost", problem.max_cost, spent)

    def _carry(self, name: str, most: int, used: list[list[Term]]) -> Ints:
        """Each round takes at most so much from the root, and leaves at each stop what it uses."""
        program = self.program
        flow = program.columns(self._leg_names(name))
        for leg, carried in zip(self._x, flow, strict=True):
            program.at_most(0, (carried, 1), (leg, -most))
        for stop in self._stops:
            if stop not in self._shared:
                kept = (flow[self._into[stop]], -1), (flow[self._out_of[stop]], 1)
                supply = self._roots[self._starts == stop], -(most + 1)
                program.at_most(0, *used[stop], *kept, supply)
        return flow

    def tighten(self) -> None:
        """Forbid subtours near each stop and in each cover set. Only the LP needs these rows."""
        problem = self.problem
        costs = np.where(self._costs == NO_ROAD, np.inf, self._costs)
        nearness = np.minimum(costs, costs.T) - np.eye(problem.stops)
        for stop, order in enumerate(np.argsort(nearness, kind="stable")):
            for other in order[1 : 1 + _PAIRS]:
                self._forbid_subtour(np.array([stop, other]))
            for size in _NEIGHBOURHOODS:
                self._forbid_subtour(order[:size])
        for cover_set in np.unique(problem.covers[:, problem.demands > 0].T, axis=0):
            if 1 < cover_set.sum() <= _LARGEST_COVER_SET:
                self._forbid_subtour(np.flatnonzero(cover_set))

    def _forbid_subtour(self, stops: Ints) -> None:
        """A tour that visits the first of these stops, or must visit any, enters them.

        It does so as often as it has more visits than legs among them.
        """
        problem, y = self.problem, self._y
        if self._shared.intersection(stops.tolist()):
            return
        legs = np.concatenate([self._out_of[stop] for stop in stops])
        inner = self._x[legs[np.isin(self._heads[legs], stops)]]
        required = np.isin(problem.required, stops)
        served = problem.covers[stops].sum(axis=0)
        demands = problem.demands * (problem.budget is None)
        must_enter = required.any() or (self._servers - served < demands).any()
        must_leave = not required.all() or (served < demands).any()
        roots = self._roots[np.isin(self._starts, stops) & (not must_leave)]
        first = y[stops[0]], 0 if must_enter else -1
        self.program.at_least(int(must_enter), (y[stops], 1), (inner, -1), (roots, 1), first)

    def _leg_names(self, prefix: str) -> list[str]:
        return [f"{prefix}_{i}_{j}" for i, j in zip(self._tails, self._heads, strict=True)]


def _legs_and_fees(problem: Problem) -> tuple[Ints, Ints]:
    costs, fees = cycle_costs(problem).copy(), problem.visit_costs.copy()
    if problem.has_rounds and (end := problem.end) is not None:
        costs[:, problem.depot] = costs[:, end]
        costs[end] = costs[:, end] = NO_ROAD
        fees[problem.depot] += fees[end]
    return costs, fees


def _may_stay(problem: Problem, costs: Ints, fees: Ints) -> bool:
    """Whether a tour may have no stop but its root, or a round none of its own."""
    if not problem.has_rounds:
        return problem.end is None
    cost, most = costs[problem.depot, problem.depot], problem.max_cost
    return bool(cost != NO_ROAD and (most is None or cost + fees[problem.depot] <= most))


def _some_visited_stops(problem: Problem) -> Ints:
    """Return a few stops of which every tour visits one."""
    if problem.required:
        return np.array([problem.required[0] if problem.depot is None else problem.depot])
    cover_sets = problem.covers[:, problem.demands > 0]
    if problem.budget is not None or not cover_sets.size:
        return np.arange(problem.stops)
    return np.flatnonzero(cover_sets[:, cover_sets.sum(axis=0).argmin()])
