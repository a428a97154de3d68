"""Seats for everybody on given rounds, by one maximum flow, or else who cannot all have one."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Ints
from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.plan import Plan, seats_needed

Rounds = Sequence[Sequence[int]]

_MOST_NAMED = 10


class Choices(NamedTuple):
    """Each way in which a home can board: at which stop, and which round."""

    homes: Ints
    stops: Ints
    rounds: Ints

    def select(self, chosen: Ints | Bools) -> "Choices":
        return Choices(self.homes[chosen], self.stops[chosen], self.rounds[chosen])

    def first_for_each_round(self) -> "Choices":
        """Keep each home's first stop on each round, in the order of the homes."""
        pairs = self.homes * (self.rounds.max(initial=0) + 1) + self.rounds
        return self.select(np.unique(pairs, return_index=True)[1])

    def plan(self, rounds: Rounds, loads: Ints) -> Plan:
        """Return the plan in which these loads take the choices."""
        parts = np.column_stack((*self, loads))[loads > 0]
        return Plan(tuple(tuple(map(int, stops)) for stops in rounds), parts)


def choices_of(problem: Problem, rounds: Rounds) -> Choices:
    stops = np.concatenate(rounds).astype(np.int64)
    numbers = np.repeat(np.arange(len(rounds)), [len(tour) for tour in rounds])
    reach = problem.covers[stops] & (seats_needed(problem) > 0)
    visits, homes = np.divmod(np.flatnonzero(reach), problem.n)
    return Choices(homes, stops[visits], numbers[visits])


def seat(problem: Problem, rounds: Rounds, choices: Choices) -> Plan:
    """Return some plan with a seat for everybody, or raise `CheckError` with who has too few."""
    assert problem.capacity is not None
    needed, firsts = seats_needed(problem), choices.first_for_each_round()
    loads, is_crowded = most_seated(firsts.homes, firsts.rounds, needed, problem.capacity)
    if is_crowded.any():
        theirs = choices.select(is_crowded[choices.homes])
        numbers = np.unique(theirs.rounds) + 1
        seats = problem.weight_in_user_units(len(numbers) * problem.capacity)
        buses = f"round{'s' * (len(numbers) > 1)} {_listed(list(map(str, numbers)))}"
        raise CheckError(
            f"{captive_load(problem, int(needed[is_crowded].sum()), np.unique(theirs.stops))}, "
            f"but {buses} can carry only {seats}"
        )
    return firsts.plan(rounds, loads)


def most_seated(homes: Ints, rounds: Ints, loads: Ints, capacity: int) -> tuple[Ints, Bools]:
    """Seat as much as can be, given the distinct pairs of a home and a round that it can board.

    Returns the load that goes by each pair. If that is not all, it also marks homes whose loads
    are together too much for all the rounds that they can board, as Hall's theorem promises.
    """
    from scipy.sparse import csgraph, csr_array  # Slow to import, and seldom needed.

    count, buses = len(loads), np.unique(rounds)
    source, sink = count, count + 1
    first_bus, size = count + 2, count + 3 + int(buses.max(initial=0))
    if (ample := int(loads.sum()) + 1) > np.iinfo(np.int32).max:
        raise OverflowError("the loads are too large for SciPy's flows, which have 32 bits")
    tails = np.concatenate((np.full(count, source), homes, first_bus + buses))
    heads = np.concatenate((np.arange(count), first_bus + rounds, np.full(len(buses), sink)))
    room = np.append(loads, np.repeat([ample, min(capacity, ample)], [len(homes), len(buses)]))
    ends = tails.astype(np.int32), heads.astype(np.int32)
    graph = csr_array((room.astype(np.int32), ends), (size, size))
    found, is_crowded = csgraph.maximum_flow(graph, source, sink), np.zeros(size, bool)
    if found.flow_value < loads.sum():
        residual = csr_array(graph - found.flow > 0)
        is_crowded[csgraph.breadth_first_order(residual, source, return_predecessors=False)] = True
    taken = found.flow[homes, first_bus + rounds] if len(homes) else []
    return np.asarray(taken, np.int64).ravel(), is_crowded[:count]


def captive_load(problem: Problem, load: int, stops: Ints) -> str:
    """Say that so much can board only at these stops."""
    names = _listed([problem.called(stop) for stop in stops.tolist()])
    return f"a load of {problem.weight_in_user_units(load)} can board only at {names}"


def _listed(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[:_MOST_NAMED], f"{len(names) - _MOST_NAMED} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
