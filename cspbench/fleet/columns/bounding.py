"""The bound of one node, by columns and cuts."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cspbench.arrays import Bools
from cspbench.fleet.columns.cuts import RoundSeparator
from cspbench.fleet.columns.master import Master, RoundMix
from cspbench.fleet.columns.pricing import FULL_WIDTH, RoundPricer
from cspbench.fleet.columns.rows import SetRow
from cspbench.fleet.highs_model import HighsSolution
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

_ROUNDS_AT_ONCE = 50
_LIKELIEST_STOPS = 100
_WIDTHS = (4, 20, 120)
_ROUGH, _MILESTONE = 0.003, 0.02  # shares of the LP's value that are given up to end sooner
_EFFORT_BEFORE_MILESTONES = 0.5
_FARTHEST_TOP = 1.5  # of a gap, over its bound, so that a bound comes also without a good plan


@dataclass(order=True)
class RoundNode:
    """`bound` holds for the plans that meet `branches` and are better than the best one."""

    bound: int
    number: int
    branches: tuple[SetRow, ...] = field(default=(), compare=False)
    rounds: tuple[Round, ...] = field(default=(), compare=False)  # that its parent used
    # The sizes of the multipliers and their scale, if the bound is above the parent's.
    step: tuple[dict[SetRow, int], int] | None = field(default=None, compare=False)
    children: tuple["RoundNode", ...] = field(default=(), compare=False)  # at most, and at least


class RoundBounder:
    def __init__(self, network: RoundNetwork, progress: FleetProgress, halves_cost: bool) -> None:
        self._network = network
        self._progress = progress
        self._pricer = RoundPricer(network, progress, halves_cost)
        self.master = Master(network, progress)
        self.separator = RoundSeparator(network, progress)
        self._last_proved = 0.0
        self.pricings = self.cuts = 0
        self.value = 0.0  # of the last LP
        self.promise = 0.0  # and of the last one that the quick searches could not lower

    def raise_bound(self, node: RoundNode, on_rise: Callable[[], None]) -> RoundMix | None:
        """Return the LP's last point, unless the node is closed or cannot be solved."""
        self.master.enter(node.branches)
        self.master.add_rounds(node.rounds)
        while (point := self._generate(node, _ROUGH, is_proof=False)) is not None:
            self.promise = self.value
            cuts, is_milestone = self._separate(point), self._is_milestone(node)
            if is_milestone or not cuts:
                point = self._generate(node, _MILESTONE * is_milestone, is_proof=True)
                on_rise()
                if point is None:
                    break
                self._last_proved = self.value
                if not (cuts := self._separate(point)) and not is_milestone:
                    return point if self.value < self._progress.cost else None
            self.cuts += self.master.add_rows(cuts)
        return None

    def _is_milestone(self, node: RoundNode) -> bool:
        """Whether to prove the root's bound now, as exact pricing gets harder with each row.

        That is done each time that it would halve the gap.
        """
        progress, aim = self._progress, self.value * (1 - _MILESTONE)
        if node.branches or progress.effort < _EFFORT_BEFORE_MILESTONES:
            return False
        top = min(progress.cost, _FARTHEST_TOP * aim)
        return (self._last_proved + top) / 2 < aim < progress.cost

    def _separate(self, point: RoundMix) -> list[SetRow]:
        if self.value >= self._progress.cost:
            return []
        self._progress.offer(_disjoint(point))
        known = set(self.master.rows)
        return [row for row in self.separator.separate(point) if row not in known]

    def _generate(self, node: RoundNode, margin: float, is_proof: bool) -> RoundMix | None:
        """Add rounds until none is found that could lower the LP by more than the margin.

        The duals are scaled down to the bound that is aimed at, which makes pricing easier.
        """
        master, progress = self.master, self._progress
        while node.bound < progress.cost and (solution := master.solve()) is not None:
            self.value, point = solution.objective, master.point(solution)
            aim = min(self.value * (1 - margin), progress.cost - 0.5)
            if node.bound >= aim:
                return point
            duals, searches = solution.duals * aim / self.value, self._searches(solution, is_proof)
            master.shed_rounds(solution)
            for width, among in searches:
                priced = self._pricer.price(master.rows, duals, width, among)
                self.pricings += 1
                if priced is None:
                    return None
                bound = priced.bound(self._network, progress.cost - 1) if priced.is_exact else 0
                if bound > node.bound:
                    node.step, node.bound = (priced.sizes, priced.scale), bound
                if (added := master.add_rounds(priced.rounds[:_ROUNDS_AT_ONCE])) or priced.is_exact:
                    break
            if not added:
                return point if node.bound < progress.cost else None
            if self._network.riders:
                master.shed_rows(solution)
        return None

    def _searches(self, solution: HighsSolution, is_proof: bool) -> list[tuple[int, Bools | None]]:
        """Return the widths to price with, each with the stops to look at, the quickest first."""
        searches: list[tuple[int, Bools | None]] = [(_WIDTHS[0], None)]
        if len(self._network.stops) > 1.5 * _LIKELIEST_STOPS:
            likeliest = self.master.likeliest_stops(solution, _LIKELIEST_STOPS)
            searches.insert(0, (2 * _WIDTHS[0], likeliest))
        if is_proof:
            searches += [(width, None) for width in _WIDTHS[1:] if 6 * width < self._pricer.widest]
            searches.append((FULL_WIDTH, None))
        return searches


def _disjoint(point: RoundMix) -> list[Round]:
    """Take the most used rounds that share no stop. They are a plan if nothing is fractional."""
    rounds, taken = [], set[int]()
    for stops in point.rounds:
        if taken.isdisjoint(stops):
            rounds.append(stops)
            taken.update(stops)
    return rounds
