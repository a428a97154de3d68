"""The cost of a circuit, with the cuts that the limits on stops, seats and vehicles give."""

import numpy as np

from cspbench.arrays import Bools
from cspbench.fleet.edges.loads import overloaded
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.seats.hall import HallSearch
from cspbench.fleet.seats.riders import group_riders
from cspbench.graphs.support import Support
from cspbench.priced.cuts import inequalities
from cspbench.priced.cuts.inequalities import Cut
from cspbench.priced.cuts.requirements import Requirements
from cspbench.priced.cuts.rows import violated
from cspbench.priced.objectives.cost import PricedCost
from cspbench.problem.model import Problem
from cspbench.problem.plan import seats_needed
from cspbench.problem.relaxations import HUBS, own_stops
from cspbench.problem.usable import start_of

_CLEARLY = 0.05  # the violation that is asked of a load cut, at least
_MOST_NEEDS = 60
_EFFORT_OF_A_PASS = 4e-3


class PricedCircuit(PricedCost):
    hubs = HUBS
    comes_apart = False

    def __init__(
        self, problem: Problem, circuit: Problem, progress: FleetProgress, rng: np.random.Generator
    ) -> None:
        super().__init__(PricedCost.of(circuit).network)
        self._max_stops, self._progress, self._rng = problem.max_stops, progress, rng
        self._hall = None
        self._vehicles = [inequalities.vehicles(HUBS, problem.vehicles)] if problem.vehicles else []
        # Those who can board at the depot may ride a round that has no other stop.
        loads = seats_needed(problem) * ~problem.covers[start_of(problem)]
        if problem.capacity is not None and loads.sum() > problem.capacity:
            covers = np.pad(problem.covers[own_stops(problem)][:, loads > 0], ((HUBS, 0), (0, 0)))
            riders = group_riders(covers, loads[loads > 0], problem.capacity)
            self._hall = HallSearch(riders, progress)

    def separate(
        self, required: Requirements, point: Support, best: int, least: float
    ) -> list[Cut]:
        self._progress.spend(_EFFORT_OF_A_PASS)
        cuts = list(self._vehicles)
        if (most := self._max_stops) is not None:
            sets = overloaded(self.network, point, most, max(least, _CLEARLY), self._rng)
            cuts += [inequalities.load(inside, most) for inside in sets]
        if self._hall is not None:
            needs = map(self._hall.need_of, _short_of_seats(self._hall, point))
            cuts += [inequalities.seats(inside, rounds) for rounds, inside in needs]
        return violated(cuts, point, least)


def _short_of_seats(hall: HallSearch, point: Support) -> list[Bools]:
    """A set is entered as often as edges touch it, less its visits."""
    ends, tails = np.eye(len(point.y), dtype=bool), point.head[point.twin]
    once, visited = tails < point.head, HUBS + np.flatnonzero(point.y[HUBS:])
    sets = np.vstack((ends[tails[once]] | ends[point.head[once]], ends[visited]))
    sets[:, :HUBS] = False
    return hall.suspects(sets, np.append(point.x[once], -point.y[visited]), _MOST_NEEDS)
