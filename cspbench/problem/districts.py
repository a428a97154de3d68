"""A problem taken apart into districts, whose bounds add up. docs/certificates.md has the argument.

In a district's own problem one more stop, the last, stands for all that is outside. The way there
from a stop costs that stop's *gate*, and no edge costs more than the two gates at its ends.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.problem.model import Problem


class District(NamedTuple):
    stops: Ints
    homes: Ints  # the vertices that need a visit among those, whatever else is visited
    problem: Problem


def is_left(problem: Problem, stops: Ints) -> bool:
    """Whether a demand or a required stop takes every tour outside these stops."""
    is_short = np.count_nonzero(problem.covers[stops], axis=0) < problem.demands
    return bool(is_short.any() or not np.isin(problem.required, stops).all())


def divide(
    problem: Problem, parts: Sequence[Ints], gates: Ints, ends: Ints, savings: Ints
) -> tuple[list[District], int]:
    """Return a district for each part, and the sum of the savings that none of them can take.

    The edges in the two rows of `ends` cost less than their two gates, by `savings`.
    """
    part, place = np.full((2, problem.stops), -1)
    for number, stops in enumerate(parts):
        part[stops], place[stops] = number, np.arange(len(stops))
    first, second = part[ends]
    owners = np.where(first == second, first, -1)
    taken = np.where(owners < 0, 0, np.minimum(savings, gates[ends].sum(axis=0)))
    order = owners.argsort()
    owned = np.split(order, owners[order].searchsorted(np.arange(len(parts))))[1:]
    spare, districts = np.count_nonzero(problem.covers, axis=0) - problem.demands, []
    for stops, edges in zip(parts, owned, strict=True):
        ways_out = np.append(gates[stops], 0)
        costs, (u, v) = ways_out[:, None] + ways_out, place[ends[:, edges]]
        costs[u, v] = costs[v, u] = costs[u, v] - taken[edges]
        np.fill_diagonal(costs, 0)
        districts.append(_district(problem, stops, costs, spare))
    return districts, sum((savings - taken).tolist())


def _district(whole: Problem, stops: Ints, costs: Ints, spare: Ints) -> District:
    """`spare` says for each vertex how many of the stops that cover it a tour may skip."""
    demands, size = np.count_nonzero(whole.covers[stops], axis=0) - spare, len(costs)
    homes = np.flatnonzero(demands > 0)
    covers = np.eye(size, size + len(homes), dtype=bool)
    covers[:-1, size:] = whole.covers[np.ix_(stops, homes)]
    required = np.flatnonzero(np.isin(stops, whole.required)).tolist()
    problem = Problem(
        costs=costs,
        covers=covers,
        required=(*required, len(stops)),
        demands=np.concatenate((np.zeros(size, np.int64), demands[homes])),
    )
    return District(stops, homes, problem)
