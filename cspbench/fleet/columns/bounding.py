"""The bound of one node, by columns and cuts."""

from collections.abc import Callable
from dataclasses import dataclass, field

from cspbench.fleet.columns.cuts import Separator
from cspbench.fleet.columns.master import Master, Point
from cspbench.fleet.columns.pricing import Pricer, TooManyLabelsError
from cspbench.fleet.columns.rows import Row
from cspbench.fleet.network import Network, Round, most_rounds
from cspbench.fleet.progress import Progress

_FIRST_WIDTH, _WIDENING = 4, 6
_ROUNDS_AT_ONCE = 50


@dataclass(order=True)
class Node:
    """`bound` holds for the plans that meet `branches` and are better than the best one."""

    bound: int
    number: int
    branches: tuple[Row, ...] = field(default=(), compare=False)
    rounds: tuple[Round, ...] = field(default=(), compare=False)  # that its parent used


class Bounder:
    def __init__(self, network: Network, progress: Progress, halves_cost: bool) -> None:
        self._network = network
        self._progress = progress
        self._pricer = Pricer(network, progress, halves_cost)
        self.master = Master(network, progress)
        self.separator = Separator(network)
        self.pricings = self.cuts = 0
        self.value = 0.0  # of the last LP

    def raise_bound(self, node: Node, on_rise: Callable[[], None]) -> Point | None:
        """Return the LP's last point, unless the node is closed or cannot be solved."""
        master, progress, width = self.master, self._progress, _FIRST_WIDTH
        master.enter(node.branches)
        master.add_rounds(node.rounds)
        while node.bound < progress.cost and (solution := master.solve()) is not None:
            self.value, point = solution.objective, master.point(solution)
            try:
                priced = self._pricer.price(master.rows, solution.duals, width)
            except TooManyLabelsError:
                return None
            self.pricings += 1
            if priced.is_exact:
                total = priced.base + priced.least * most_rounds(self._network, progress.cost - 1)
                node.bound = max(node.bound, -(-total // priced.scale))
                on_rise()
            master.shed_rounds(solution)
            has_met = node.bound >= solution.objective
            if not has_met and master.add_rounds(priced.rounds[:_ROUNDS_AT_ONCE]):
                if len(priced.rounds) > _ROUNDS_AT_ONCE // 5:
                    width = max(width // _WIDENING, _FIRST_WIDTH)
                continue
            progress.offer(_disjoint(point))
            if solution.objective < progress.cost and (
                added := master.add_rows(self.separator.separate(point))
            ):
                self.cuts, width = self.cuts + added, _FIRST_WIDTH
            elif priced.is_exact or has_met:
                return point if node.bound < progress.cost else None
            else:
                width *= _WIDENING
        return None


def _disjoint(point: Point) -> list[Round]:
    """Take the most used rounds that share no stop. They are a plan if nothing is fractional."""
    rounds, taken = [], set[int]()
    for stops in point.rounds:
        if taken.isdisjoint(stops):
            rounds.append(stops)
            taken.update(stops)
    return rounds
