"""The LP over the rounds found so far."""

from collections.abc import Iterable, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from cspbench.arrays import Bools, Floats
from cspbench.fleet.columns.rows import SetRow, Visits, at_most, coefficients, every_stop
from cspbench.fleet.costs import round_cost
from cspbench.fleet.highs_model import HighsModel, HighsSolution
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

_DEARER = 1.2  # The margin makes it easier to prove that a node has no plan.
_ZERO = 1e-6
_SPARE_ROUNDS, _PATIENCE = 600, 15


class RoundMix(NamedTuple):
    """The rounds that a solution uses, the most used first."""

    rounds: list[Round]
    values: Floats
    visits: Visits

    def touching(self, sets: Bools) -> Bools:
        """Mark, for each set, the rounds that touch it."""
        return np.asarray(sets.astype(np.float32) @ self.visits.T > 0)


class Master:
    """Its first column stands for a whole plan that is dearer than the best one.

    That column meets each row exactly. So the LP always has a solution, and its value is the
    lesser of that cost and the value without it.
    """

    def __init__(self, network: RoundNetwork, progress: FleetProgress) -> None:
        self._network = network
        self._progress = progress
        self._program = HighsModel(progress, progress.cost)
        self._program.add_columns(np.zeros((1, 0)), 0)
        self._rounds: dict[Round, None] = {}
        self._visits: Visits = np.zeros((0, len(network.stops)), np.float32)
        self._branches: set[SetRow] = set()
        self._needed: set[SetRow] = set()  # all the node's branches, also those that were cuts
        self._idle: dict[SetRow, int] = {}  # the solves since each was tight
        self._is_feasible = False
        self.rows: list[SetRow] = []
        self.add_rows([at_most(network.vehicles, every_stop(network))])

    def add_rows(self, rows: Iterable[SetRow]) -> int:
        """Add those that are new, and count them."""
        known = set(self.rows)
        if new := [row for row in dict.fromkeys(rows) if row not in known]:
            matrix = np.vstack(([row.limit for row in new], coefficients(new, self._visits)))
            self._program.add_rows(matrix.T, *zip(*(row.range for row in new), strict=True))
            self.rows += new
            self._is_feasible = False
        return len(new)

    def add_rounds(self, rounds: Iterable[Round]) -> int:
        """Add those that are new, and count them."""
        if new := [stops for stops in dict.fromkeys(rounds) if stops not in self._rounds]:
            n = len(self._network.stops)
            visits = np.array([np.bincount(stops, minlength=n) for stops in new], np.float32)
            costs = [round_cost(self._network, stops) for stops in new]
            self._program.add_columns(coefficients(self.rows, visits), costs)
            self._rounds |= dict.fromkeys(new)
            self._visits = np.vstack((self._visits, visits))
        return len(new)

    def enter(self, branches: Sequence[SetRow]) -> None:
        """Put these rows in the place of the last node's."""
        left = self._branches - set(branches)
        self._delete_rows(left)
        self._branches = self._branches - left | (set(branches) - set(self.rows))
        self._needed = set(branches)
        self.add_rows(branches)
        self._program.set_cost(0, _DEARER * self._progress.cost + 1)

    def solve(self) -> HighsSolution | None:
        solution = self._program.solve(is_feasible=self._is_feasible)
        self._is_feasible = True
        return solution

    def value_with(self, row: SetRow) -> float:
        """Return the LP's value with one more row, and no further rounds."""
        with self._program.trying():
            is_new = self.add_rows([row])
            solution = self.solve()
            if is_new:
                self._delete_rows({row})
        return 0.0 if solution is None else solution.objective

    def point(self, solution: HighsSolution) -> RoundMix:
        values, rounds = solution.values[1:], list(self._rounds)
        used = np.argsort(-values, kind="stable")[: np.count_nonzero(values > _ZERO)]
        return RoundMix([rounds[i] for i in used], values[used], self._visits[used])

    def shed_rounds(self, solution: HighsSolution) -> None:
        """If there are many, keep those with the least reduced costs. That spoils the solution."""
        kept = _SPARE_ROUNDS + len(self.rows)
        if len(self._rounds) > 2 * kept:
            reduced = solution.reduced_costs[1:]
            is_kept = reduced <= max(np.partition(reduced, kept)[kept], _ZERO)
            self._program.delete_columns(np.append(False, ~is_kept))
            self._rounds = dict.fromkeys(compress(self._rounds, is_kept))
            self._visits = self._visits[is_kept]

    def shed_rows(self, solution: HighsSolution) -> None:
        """Drop the dispensable rows that have long had slack. That spoils the solution."""
        idle = self._idle
        self._idle = {
            row: idle.get(row, 0) + 1
            for row, activity in zip(self.rows, solution.activities.tolist(), strict=True)
            if row.is_dispensable and activity > row.limit + _ZERO
        }
        stale = {row for row, solves in self._idle.items() if solves > _PATIENCE} - self._needed
        if len(stale) > len(self.rows) / 10:
            self._delete_rows(stale)

    def _delete_rows(self, rows: set[SetRow]) -> None:
        if rows:
            marked = np.array([row in rows for row in self.rows])
            self._program.delete_rows(marked)
            self.rows = list(compress(self.rows, ~marked))
            self._is_feasible = False
