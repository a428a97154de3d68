"""Two problems whose optima no plan is below. docs/certificate-rounds.md says why.

Their first stops stand for the depot and the end together. Then come the plan's `own_stops`.
"""

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import NO_ROAD, Problem
from cspbench.problem.usable import finish_of, start_of, usable_stops

HUBS = 2


def own_stops(problem: Problem) -> Ints:
    """List those that a round could visit between its ends."""
    return np.setdiff1d(np.flatnonzero(usable_stops(problem)), _ends(problem))


def as_one_tour(problem: Problem) -> Problem:
    """The rounds, one after another, are a tour in which a leg may go by way of the depot."""
    stops, fee = own_stops(problem), _fee(problem)
    costs = _costs_among(problem, stops, depots=1)
    there, back = costs[:, :1], costs[:1]
    is_better = (there != NO_ROAD) & (back != NO_ROAD)
    by_depot = there + fee + back
    is_better &= (costs == NO_ROAD) | (by_depot < costs)
    return _with_sites(problem, stops, np.where(is_better, by_depot, costs), [fee])


def as_circuit(problem: Problem) -> Problem:
    """The rounds lead to and fro between two *hubs*, which may be visited any number of times.

    A free edge between the hubs closes the circuit if the rounds are odd in number.
    """
    stops, fee = own_stops(problem), _fee(problem)
    costs = _costs_among(problem, stops, HUBS)
    for hub, share in enumerate((fee // 2, fee - fee // 2)):
        for legs in (costs[hub, HUBS:], costs[HUBS:, hub]):
            legs[legs != NO_ROAD] += share
    return _with_sites(problem, stops, costs, [0] * HUBS)


def has_own_stops(circuit: Problem) -> bool:
    """Whether each plan visits some stop between its ends. One that does not is no circuit."""
    return bool(circuit.demands.any()) or len(circuit.required) > HUBS


def _ends(problem: Problem) -> list[int]:
    return list({start_of(problem), finish_of(problem)})


def _fee(problem: Problem) -> int:
    return int(problem.visit_costs[_ends(problem)].sum())


def _costs_among(problem: Problem, stops: Ints, depots: int) -> Ints:
    tails, heads = (np.append([end(problem)] * depots, stops) for end in (start_of, finish_of))
    costs: Ints = problem.costs[np.ix_(tails, heads)].astype(np.int64)
    costs[:depots, :depots] = 0
    return costs


def _with_sites(problem: Problem, stops: Ints, costs: Ints, fees: list[int]) -> Problem:
    """Each vertex whose demand the ends leave unmet becomes a home."""
    depots, size = len(fees), len(costs)
    demands = problem.demands - np.count_nonzero(problem.covers[_ends(problem)], axis=0)
    homes = np.flatnonzero(demands > 0)
    covers = np.eye(size, size + len(homes), dtype=bool)
    covers[depots:, size:] = problem.covers[np.ix_(stops, homes)]
    required = depots + np.flatnonzero(np.isin(stops, problem.required))
    return Problem(
        costs=costs,
        covers=covers,
        required=(*range(depots), *required.tolist()),
        demands=np.append(np.zeros(size, np.int64), demands[homes]),
        visit_costs=np.append(fees, problem.visit_costs[stops]),
    )
