"""A plan: its rounds, and who boards where."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Ints
from cspbench.errors import CheckError
from cspbench.problem.model import Problem
from cspbench.problem.usable import finish_of


class Boarding(NamedTuple):
    """So much of a home's load boards a round, counted from 0, at one of its stops."""

    home: int
    stop: int
    round: int
    load: int


@dataclass(frozen=True, eq=False)
class Plan:
    """Loads are in the units of the problem's weights. Without a capacity, nobody boards.

    Attributes:
        rounds: The stops of each, from the depot on, and with the end if they share one.
        parts: A row for each part of a home's load, with the fields of a `Boarding`.
    """

    rounds: tuple[tuple[int, ...], ...]
    parts: Ints = field(default_factory=lambda: np.zeros((0, 4), np.int64))

    @cached_property
    def boardings(self) -> tuple[Boarding, ...]:
        return tuple(map(Boarding._make, self.parts.tolist()))

    @property
    def loads(self) -> list[int]:
        _, _, rounds, loads = self.parts.T
        return list(sums_by(rounds, loads, len(self.rounds)).tolist())

    @property
    def loads_at_stops(self) -> list[list[int]]:
        """The load that boards at each place in `rounds`."""
        boarded = [dict.fromkeys(stops, 0) for stops in self.rounds]
        for boarding in self.boardings:
            boarded[boarding.round][boarding.stop] += boarding.load
        return [list(loads.values()) for loads in boarded]


def seats_needed(problem: Problem) -> Ints:
    """Return each vertex's load. It has none if it can walk to where the rounds end."""
    rides = (problem.demands > 0) & ~problem.covers[finish_of(problem)]
    return np.where(rides & (problem.capacity is not None), problem.weights, 0)


def check_boardings(problem: Problem, plan: Plan) -> None:
    """Check that all of each load boards in its reach, and that no round carries too much."""
    homes, stops, rounds, loads = plan.parts.T
    if not ((plan.parts >= 0) & (plan.parts < _ends(problem, plan))).all():
        raise CheckError("a boarding has a home, stop, round or load that does not exist")
    places = [at * problem.stops + stop for at, tour in enumerate(plan.rounds) for stop in tour]
    faults = {
        "boards out of its reach": homes[~problem.covers[stops, homes]],
        "boards a round that does not stop there": homes[
            ~np.isin(rounds * problem.stops + stops, places)
        ],
        "boards with another load than its own": np.flatnonzero(
            sums_by(homes, loads, problem.n) != seats_needed(problem)
        ),
    }
    for fault, at in faults.items():
        if len(at):
            raise CheckError(f"{problem.called(at[0])} {fault}")
    for number, load in enumerate(plan.loads, 1):
        if problem.capacity is not None and load > problem.capacity:
            carried, limit = map(problem.weight_in_user_units, (load, problem.capacity))
            raise CheckError(f"round {number} carries {carried}, over the capacity of {limit}")


def sums_by(owners: Ints, loads: Ints, count: int) -> Ints:
    """Add up the loads of each owner, in integers."""
    sums = np.zeros(count, np.int64)
    np.add.at(sums, owners, loads)
    return sums


def _ends(problem: Problem, plan: Plan) -> list[int]:
    """Return for each field of a boarding the least value that is too large."""
    return [problem.n, problem.stops, len(plan.rounds), problem.total_weight + 1]
