"""Column generation for one node, with smoothed duals."""

from dataclasses import dataclass, field

import numpy as np

from cspbench.arrays import Floats
from cspbench.fleet.columns.master import Master, RoundMix
from cspbench.fleet.columns.pricing.duals import Multipliers
from cspbench.fleet.columns.pricing.pricer import RoundPricer
from cspbench.fleet.columns.rows import SetRow
from cspbench.fleet.network import Round, RoundNetwork
from cspbench.fleet.progress import FleetProgress

ROUGH = 0.003  # a margin that saves the last of many iterations

_ROUNDS_AT_ONCE = 50
_MOST_SMOOTHING, _SHORT_ROUND = 0.9, 5  # Rounds of so few stops get none.


@dataclass(order=True)
class RoundNode:
    """`bound` holds for the plans that meet `branches` and are better than the best one."""

    bound: int
    number: int
    branches: tuple[SetRow, ...] = field(default=(), compare=False)
    rounds: tuple[Round, ...] = field(default=(), compare=False)  # that its parent used
    step: Multipliers | None = field(default=None, compare=False)  # if it is above the parent's
    is_visited: bool = field(default=False, compare=False)
    children: tuple["RoundNode", ...] = field(default=(), compare=False)  # at most, and at least


class RoundGenerator:
    """The LP's duals swing widely where rounds are long, so pricing sees a running mean of them."""

    def __init__(
        self, network: RoundNetwork, progress: FleetProgress, master: Master, pricer: RoundPricer
    ) -> None:
        self._network = network
        self._progress = progress
        self._master = master
        self._pricer = pricer
        self._mean: dict[SetRow, float] = {}
        self.pricings = 0
        self.value = 0.0  # of the last LP
        self.point = RoundMix([], np.zeros(0), np.zeros((0, len(network.stops)), np.float32))

    @property
    def labelling_effort(self) -> float:
        return self._pricer.labelling_effort

    def aim(self, margin: float) -> float:
        """Return the bound that gives up this share of the LP's value."""
        return min(self.value * (1 - margin), self._progress.cost - 0.5)

    def generate(self, node: RoundNode, margin: float, allowance: float = 0) -> bool:
        """Add rounds until none is found that could lower the LP by more than the margin.

        With an allowance of effort for each exact search, that is proved. The duals are scaled down
        to the aim, which makes pricing easier. Returns False if the LP or a search fails.
        """
        master = self._master
        while (solution := master.solve()) is not None:
            self.value, self.point = solution.objective, master.point(solution)
            if node.bound >= (aim := self.aim(margin)):
                return True
            master.shed_rounds(solution)
            added = self._add_rounds(node, self.point, solution.duals, aim, allowance)
            if not added or node.bound >= self._progress.cost:
                return added is not None
            master.shed_rows(solution)
        return False

    def estimate(self, pricings: int) -> float:
        """Return the LP's value after at most so many quick searches."""
        value, mean, unrecorded = 0.0, self._mean, RoundNode(0, 0)
        for left in range(pricings, -1, -1):
            if (solution := self._master.solve()) is None:
                break
            value, point = solution.objective, self._master.point(solution)
            aim = value * (1 - ROUGH)
            if not (
                left and aim > 0 and self._add_rounds(unrecorded, point, solution.duals, aim, 0)
            ):
                break
        self._mean = mean
        return value

    def _add_rounds(
        self, node: RoundNode, point: RoundMix, duals: Floats, aim: float, allowance: float
    ) -> int | None:
        """Price, and with less smoothing while that finds only rounds that the LP has."""
        rows, starts = self._master.rows, point.rounds or self._progress.rounds
        limits = np.array([row.limit for row in rows])
        longest = max(map(len, starts), default=0)
        weight = min(_MOST_SMOOTHING, 1 - (_SHORT_ROUND / max(longest, 1)) ** 2)
        while True:
            mean = np.array([self._mean.get(row, 0.0) for row in rows])
            weight = max(weight, 0) if mean @ limits > 0 else 0
            mixed = weight * mean + (1 - weight) * duals
            mixed *= aim / (mixed @ limits)
            self._mean = dict(zip(rows, mixed.tolist(), strict=True))
            self.pricings += 1
            if (priced := self._pricer.price(rows, mixed, starts, allowance)) is None:
                return None
            if (bound := priced.bound(self._network, self._progress.cost - 1)) > node.bound:
                node.step, node.bound = priced.multipliers, bound
            added = self._master.add_rounds(priced.rounds[:_ROUNDS_AT_ONCE])
            if added or not (weight and priced.rounds) or node.bound >= aim:
                return added
            weight = 2 * weight - 1
