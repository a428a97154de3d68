"""The LP of a flow through the stops, which does not tell one round from another."""

from collections.abc import Iterator, Sequence
from itertools import compress, count, pairwise

import numpy as np
from scipy.sparse import csr_array, eye_array, hstack

from cspbench.arrays import Bools, Floats, Ints
from cspbench.fleet.arcs.cuts import ArcCut, separate, short_of_seats
from cspbench.fleet.columns.rows import every_stop
from cspbench.fleet.highs_model import HighsModel, HighsSolution
from cspbench.fleet.network import DEPOT, UNLIMITED, RoundNetwork, membership
from cspbench.fleet.progress import FleetProgress
from cspbench.fleet.seats.hall import HallSearch
from cspbench.problem.model import NO_ROAD

_FIRST_ROADS = 5  # from and to each stop
_FINEST_SCALE, _LARGEST_SUM = 1 << 16, 1 << 58
_EARLY_PASSES = 20
_ZERO = 1e-6


class ArcRelaxation:
    """Its columns are a dear stand-in for a whole plan, the visits to each stop, and some roads.

    Its rows are the ways into each stop, those out of it, the demands, and the cuts.
    """

    def __init__(self, network: RoundNetwork, progress: FleetProgress, fewest: int) -> None:
        self._network = network
        self._progress = progress
        self._hall = network.riders and HallSearch(network.riders, progress)
        self._fewest = 0
        self._tails = self._heads = np.zeros(0, np.int64)
        self._cuts: list[ArcCut] = []
        n, self._members = len(network.stops), membership(network)
        self._program = program = HighsModel(progress, progress.cost)
        program.add_rows(csr_array((2 * n, 0)), 0, 0)
        program.add_rows(csr_array((len(network.demands), 0)), network.demands, np.inf)
        program.add_columns([[0] * 2 * n + network.demands.tolist()], 2 * progress.cost)
        visits = hstack((-eye_array(n), -eye_array(n), self._members.T))
        program.add_columns(visits, 0, high=[network.vehicles, *[1] * (n - 1)])
        self._add_roads(self._first_roads())
        self._add_cuts([ArcCut(every_stop(network), 0, is_by_load=True)])
        self._need_rounds(fewest)

    def bounds(self) -> Iterator[int]:
        """Yield a bound after each solve, until no road or cut is left to add."""
        n, last_shed = len(self._network.stops), 0.0
        for passes in count():
            if (solution := self._program.solve()) is None:
                return
            bound, wanted = self._price(solution.duals)
            yield bound
            cuts, x = [], solution.values[1 + n :]
            if solution.values[0] < _ZERO:
                cuts = separate(self._network, self._progress, self._tails, self._heads, x)
                if self._hall:
                    cuts += short_of_seats(self._hall, n, self._tails, self._heads, x)
            # At first the LP falls as roads come. Later only a rise rules out going in circles.
            if passes < _EARLY_PASSES or solution.objective > last_shed * 1.0005:
                self._shed(solution)
                last_shed = solution.objective
            added = self._add_roads(wanted) + self._add_cuts(cuts)
            added += self._need_rounds(-(-bound // max(self._network.max_cost, 1)))
            if not added or bound >= self._progress.cost:
                return

    def _price(self, duals: Floats) -> tuple[int, Bools]:
        """Return the Lagrangian bound, and mark roads that would lower the LP.

        What is not relaxed is that a stop has one way in if it is visited, and else none.
        """
        network, n = self._network, len(self._network.stops)
        size = n * (float(np.abs(duals).sum()) * network.max_stops + self._progress.cost)
        size += n * float(network.costs.max() + network.fees.max())
        if (scale := int(min(_FINEST_SCALE, _LARGEST_SUM / size))) < 1:
            return 0, np.zeros((n, n), bool)
        whole = np.rint(duals * scale).astype(np.int64)
        into, out, of_sets, of_cuts = np.split(whole, [n, 2 * n, 2 * n + len(network.demands)])
        of_sets, of_cuts = np.maximum(of_sets, 0), np.maximum(of_cuts, 0)
        total = int(of_sets @ network.demands)
        of_visit = into + out - of_sets @ self._members
        reduced = (network.costs + network.fees) * scale - out[:, None] - into
        of_tail, of_head = np.zeros(n, np.int64), np.zeros(n, np.int64)
        for cut, dual in compress(zip(self._cuts, of_cuts.tolist(), strict=True), of_cuts):
            total += dual * cut.entries
            of_visit += dual * cut.is_by_load * cut.inside
            # A road enters a set if it ends there, unless it lies within; or so for the outside.
            is_small = 2 * np.count_nonzero(cut.inside) < n
            side = np.flatnonzero(cut.inside == is_small)
            (of_head if is_small else of_tail)[side] += dual * self._weight(cut)
            reduced[np.ix_(side, side)] += dual * self._weight(cut)
            self._progress.spend(3e-5 + len(side) ** 2 * 1e-8)
        reduced -= of_tail[:, None] + of_head
        reduced[network.costs == NO_ROAD] = UNLIMITED
        np.fill_diagonal(reduced, UNLIMITED)
        total += int(np.minimum(reduced[:, DEPOT] + of_visit[DEPOT], 0).sum())
        total += int(np.minimum(reduced.min(axis=0) + of_visit, 0)[1:].sum())
        reduced[self._tails, self._heads] = UNLIMITED
        self._progress.spend(n * n * 4e-8)
        return -(-total // scale), _least(reduced, 2) & (
            reduced < -scale * _ZERO * self._progress.cost
        )

    def _first_roads(self) -> Bools:
        costs = np.where(self._network.costs == NO_ROAD, UNLIMITED, self._network.costs)
        np.fill_diagonal(costs, UNLIMITED)
        marks = _least(costs, _FIRST_ROADS)
        if self._network.riders:
            marks[DEPOT] = marks[:, DEPOT] = True
        for stops in self._progress.rounds:
            for road in pairwise((DEPOT, *stops, DEPOT)):
                marks[road] = True
        return np.asarray(marks & (costs < UNLIMITED))

    def _add_roads(self, marks: Bools) -> int:
        network, n = self._network, len(self._network.stops)
        tails, heads = np.nonzero(marks)
        ends = csr_array(eye_array(n))
        sets = csr_array((len(tails), len(network.demands)))
        matrix = hstack((ends[heads], ends[tails], sets, self._entries(self._cuts, tails, heads).T))
        self._program.add_columns(matrix, network.costs[tails, heads] + network.fees[heads])
        self._tails, self._heads = np.append(self._tails, tails), np.append(self._heads, heads)
        return len(tails)

    def _add_cuts(self, cuts: Sequence[ArcCut]) -> int:
        if cuts:
            limits = np.array([[cut.entries] for cut in cuts])
            visits = csr_array([cut.inside & cut.is_by_load for cut in cuts], dtype=float)
            roads = self._entries(cuts, self._tails, self._heads)
            self._program.add_rows(
                hstack((csr_array(limits), -visits, roads)), limits[:, 0], np.inf
            )
            self._cuts += cuts
        return len(cuts)

    def _need_rounds(self, rounds: int) -> int:
        if rounds <= self._fewest:
            return 0
        self._fewest = rounds
        return self._add_cuts([ArcCut(every_stop(self._network), rounds)])

    def _shed(self, solution: HighsSolution) -> None:
        """Drop the cuts with slack, and the roads that are furthest from use."""
        n, first_cut = len(self._network.stops), len(solution.duals) - len(self._cuts)
        x, reduced = solution.values[1 + n :], solution.reduced_costs[1 + n :]
        is_slack = solution.activities[first_cut:] > [cut.entries + 1e-4 for cut in self._cuts]
        is_slack &= [not cut.inside[1:].all() for cut in self._cuts]
        self._program.delete_rows(np.append(np.zeros(first_cut, bool), is_slack))
        self._cuts = list(compress(self._cuts, ~is_slack))
        if len(x) > 10 * n:
            is_far = reduced > max(np.partition(reduced, 7 * n)[7 * n], _ZERO)
            self._program.delete_columns(np.append(np.zeros(1 + n, bool), is_far))
            self._tails, self._heads = self._tails[~is_far], self._heads[~is_far]

    def _entries(self, cuts: Sequence[ArcCut], tails: Ints, heads: Ints) -> csr_array:
        """Return what each road adds to each cut."""
        inside = np.array([cut.inside for cut in cuts], bool).reshape(-1, len(self._network.stops))
        weights = np.array([[self._weight(cut)] for cut in cuts], float).reshape(-1, 1)
        return csr_array(csr_array(inside[:, heads] & ~inside[:, tails]).multiply(weights))

    def _weight(self, cut: ArcCut) -> int:
        return self._network.max_stops if cut.is_by_load else 1


def _least(matrix: Ints, wanted: int) -> Bools:
    """Mark the least entries of each row and of each column."""
    marks, wanted = np.zeros(matrix.shape, bool), min(wanted, len(matrix))
    for axis in (0, 1):
        least = np.argpartition(matrix, wanted - 1, axis).take(range(wanted), axis)
        np.put_along_axis(marks, least, True, axis)
    return marks
